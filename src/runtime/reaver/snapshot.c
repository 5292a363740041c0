/* Snapshots: a folder with a file for each pin, and root.plan, whose last line names the root.
 *
 * Each file appears whole, by a rename, and only after those that it names. So a process that is
 * killed at any moment leaves the last root that it saved complete. */
#include "reaver.h"

#include "../formats/hash.h"
#include "document.h"

#include <sire/system.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FOLDER "snap"

enum { PATH_SIZE = SIRE_HASH_TEXT_SIZE + 32 };

/* Repeats are left in. Hashing the pin has shown that its content is not too large to walk. */
static void collect_pins(value v, sire_values *out)
{
    plan_check_stack();
    if (kind_of(v) == SIRE_PIN) {
        sire_values_push(out, v);
        return;
    }
    if (kind_of(v) == SIRE_LAW)
        collect_pins(as_law(v)->name, out);
    for (size_t i = 0; sire_part_of(v, i); i++)
        collect_pins(sire_part_of(v, i), out);
}

static void put_file_of(value pinned, sire_text *out)
{
    sire_text latin1 = {0};
    lay_out_pin(as_pin(pinned)->item, &latin1);
    append_as_utf8(out, latin1.bytes, latin1.length);
    free(latin1.bytes);
}

/* Frees the text. */
static void replace_file(const char *path, sire_text *text)
{
    char temporary[PATH_SIZE];
    snprintf(temporary, sizeof temporary, FOLDER "/.%d.new", (int)getpid());
    unlink(temporary);
    int file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    int error = file < 0 ? errno : sire_write_all(file, text->bytes, text->length);
    if (file >= 0 && close(file) != 0 && !error)
        error = errno;
    if (!error && rename(temporary, path) != 0)
        error = errno;
    free(text->bytes);
    if (!error)
        return;
    unlink(temporary);
    plan_refuse("could not save '%s': %s", path, strerror(error));
}

static void save_pin(value pinned)
{
    char name[SIRE_HASH_TEXT_SIZE];
    char path[PATH_SIZE];
    sire_hash_text(plan_pin_hash(pinned), name);
    snprintf(path, sizeof path, FOLDER "/%s.plan", name);
    struct stat status;
    if (stat(path, &status) == 0 && status.st_size > 0) /* a loss of power can leave it empty */
        return;
    sire_values inner = {0};
    collect_pins(as_pin(pinned)->item, &inner);
    for (size_t i = 0; i < inner.count; i++)
        save_pin(inner.items[i]);
    sire_text text = {0};
    put_file_of(pinned, &text);
    replace_file(path, &text);
}

void save_snapshot(value pinned)
{
    char name[SIRE_HASH_TEXT_SIZE];
    sire_text roots = {0};
    mkdir(FOLDER, 0777);
    save_pin(pinned);
    int error = sire_read_file(FOLDER "/root.plan", &roots);
    if (error && error != ENOENT)
        plan_refuse("could not read '" FOLDER "/root.plan': %s", strerror(error));
    sire_hash_text(plan_pin_hash(pinned), name);
    bool ends_line = roots.length == 0 || roots.bytes[roots.length - 1] == '\n';
    sire_text_printf(&roots, "%s@%s\n", ends_line ? "" : "\n", name);
    replace_file(FOLDER "/root.plan", &roots);
}

typedef struct {
    value pinned;
    sire_text *text;
    sire_values *inner;
} request;

static value serve(void *data)
{
    const request *asked = data;
    plan_pin_hash(asked->pinned);
    if (asked->text)
        put_file_of(asked->pinned, asked->text);
    else
        collect_pins(as_pin(asked->pinned)->item, asked->inner);
    return asked->pinned;
}

sire_ending sire_pin_text(sire_value pinned, sire_text *out)
{
    return plan_guard(serve, &(request){pinned, .text = out}, UINT64_MAX).ending;
}

sire_ending sire_inner_pins(sire_value pinned, sire_values *out)
{
    return plan_guard(serve, &(request){pinned, .inner = out}, UINT64_MAX).ending;
}

static value check_text(void *pinned)
{
    return word(make_document(as_pin((value)pinned)->item).reads_back);
}

bool sire_pin_reads_back(sire_value pinned)
{
    return plan_guard(check_text, pinned, UINT64_MAX).value == word(1);
}
