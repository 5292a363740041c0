/* A folder of files as one text: for each, its name and its length on a line each, and its bytes.
 */
#include <sire/system.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

void sire_add_to_folder(sire_text *folder, const char *name, const sire_text *content)
{
    sire_text_printf(folder, "%s\n%zu\n", name, content->length);
    sire_text_add(folder, content->bytes, content->length);
}

/* Gives the path of the next file, to be freed; or NULL if the text has no such file there. */
static char *take_file(const char *directory, const char **at, const char *end, sire_text *content)
{
    const char *name = *at;
    const char *name_end = memchr(name, '\n', (size_t)(end - name));
    const char *length_end =
        name_end ? memchr(name_end + 1, '\n', (size_t)(end - name_end - 1)) : NULL;
    if (!length_end || name[0] == '.' || memchr(name, '/', (size_t)(name_end - name)))
        return NULL;
    *content =
        (sire_text){.bytes = (char *)length_end + 1, .length = strtoull(name_end + 1, NULL, 10)};
    if (content->length > (size_t)(end - content->bytes))
        return NULL;
    *at = content->bytes + content->length;
    return sire_format("%s/%.*s", directory, (int)(name_end - name), name);
}

/* Every file is checked before the first is written. */
bool sire_write_folder(sire_context *context, const char *directory, const sire_text *folder)
{
    if (mkdir(directory, 0777) != 0 && !sire_is_directory(directory)) {
        sire_report(context, SIRE_ERROR, 0, "cannot make the folder '%s': %s", directory,
                    strerror(errno));
        return false;
    }
    bool is_sound = true;
    for (int writes = 0; writes <= 1; writes++) {
        for (const char *at = folder->bytes;
             is_sound && at && at < folder->bytes + folder->length;) {
            sire_text content;
            char *path = take_file(directory, &at, folder->bytes + folder->length, &content);
            if (!path)
                sire_report(context, SIRE_ERROR, 0, "the output is no list of plain file names");
            is_sound = path && (writes ? sire_write_output(context, path, &content, 0)
                                       : sire_check_output(context, path, 0) == SIRE_OK);
            free(path);
        }
    }
    return is_sound;
}
