/* Source texts: reading them, bringing them to one encoding, and finding lines in them. */
#include "context.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* With no byte-order mark, UTF-16 shows by the NULs in its first two ASCII characters. */
static const char *wide_encoding(const unsigned char *b, size_t length)
{
    if (length >= 4 && (memcmp(b, "\xff\xfe\0\0", 4) == 0 || memcmp(b, "\0\0\xfe\xff", 4) == 0))
        return "UTF-32";
    if (length >= 2 && (memcmp(b, "\xff\xfe", 2) == 0 || memcmp(b, "\xfe\xff", 2) == 0))
        return "UTF-16";
    if (length >= 4 && b[0] && !b[1] && b[2] && !b[3])
        return "UTF-16LE";
    return length >= 4 && !b[0] && b[1] && !b[2] && b[3] ? "UTF-16BE" : NULL;
}

static bool to_utf8(const char *encoding, sire_text *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1)
        return false;
    sire_text converted = {0};
    sire_text_reserve(&converted, 2 * text->length);
    char *from = text->bytes;
    char *to = converted.bytes;
    size_t room = 2 * text->length;
    bool whole = iconv(converter, &from, &text->length, &to, &room) != (size_t)-1;
    iconv_close(converter);
    converted.length = (size_t)(to - converted.bytes);
    free(text->bytes);
    *text = converted;
    return whole;
}

/* In a file that has LFs, a CR on its own is no line break: it may be a byte in a comment. */
static void tidy(sire_text *text)
{
    size_t from = text->length >= 3 && memcmp(text->bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if (from == 0 && !memchr(text->bytes, '\r', text->length))
        return;
    char lone_cr = memchr(text->bytes, '\n', text->length) ? '\r' : '\n';
    size_t to = 0;
    for (; from < text->length; from++) {
        char c = text->bytes[from];
        if (c != '\r')
            text->bytes[to++] = c;
        else if (from + 1 < text->length && text->bytes[from + 1] != '\n')
            text->bytes[to++] = lone_cr;
    }
    text->length = to;
}

static source_record *adopt(sire_context *context, const char *name, sire_text *text)
{
    sire_text_reserve(text, 1);
    const char *encoding = wide_encoding((const unsigned char *)text->bytes, text->length);
    const char *problem = NULL;
    if (encoding && !to_utf8(encoding, text))
        problem = "starts as UTF-16 or UTF-32, but is not valid in that encoding";
    else if (text->length >= UINT32_MAX - context->next_loc)
        problem = "brings the input to more than 4 GiB";
    if (problem) {
        sire_report(context, SIRE_ERROR, 0, "'%s' %s", name, problem);
        free(text->bytes);
        return NULL;
    }
    tidy(text);
    sire_text_reserve(text, 2);
    memset(text->bytes + text->length, 0, 2);
    source_record *record = sire_arena_alloc(&context->arena, sizeof *record);
    record->source = (sire_source){
        .name = sire_word_of(context, name)->bytes,
        .text = text->bytes,
        .length = text->length,
        .start = context->next_loc,
    };
    context->next_loc += (sire_loc)text->length + 1;
    SIRE_PUSH(&context->sources, record);
    return record;
}

const sire_source *sire_add_source(sire_context *context, const char *name, const void *bytes,
                                   size_t length)
{
    sire_text text = {0};
    sire_text_add(&text, bytes, length);
    source_record *record = adopt(context, name, &text);
    return record ? &record->source : NULL;
}

void sire_add_input_file(sire_context *context, const char *path)
{
    const sire_word *word = sire_word_of(context, path);
    if (!sire_map_at(&context->is_input_file, sire_key(word))->number++)
        SIRE_PUSH(&context->input_files, word->bytes);
}

const char *sire_input_file_at(const sire_context *context, size_t index)
{
    return index < context->input_files.count ? context->input_files.items[index] : NULL;
}

bool sire_read_bytes(sire_context *context, const char *path, sire_loc from, sire_text *out)
{
    int error = sire_read_file(path, out);
    if (!error)
        sire_add_input_file(context, path);
    if (error)
        sire_report(context, SIRE_ERROR, from, "cannot read '%s': %s", path,
                    error == EFBIG ? "it is larger than 1 GiB" : strerror(error));
    return !error;
}

const sire_source *sire_add_file(sire_context *context, const char *path, const void *bytes,
                                 size_t length)
{
    bool is_file = strcmp(path, "-") != 0;
    const sire_source *source = sire_add_source(context, is_file ? path : "<stdin>", bytes, length);
    if (source)
        ((sire_source *)source)->is_file = is_file;
    return source;
}

const sire_source *sire_read_source(sire_context *context, const char *path, sire_loc from)
{
    sire_text text = {0};
    const sire_source *source = sire_read_bytes(context, path, from, &text)
                                    ? sire_add_file(context, path, text.bytes, text.length)
                                    : NULL;
    if (source)
        ((sire_source *)source)->is_imported = from != 0;
    free(text.bytes);
    return source;
}

const sire_source *sire_source_at(const sire_context *context, size_t index)
{
    return index < context->sources.count ? &context->sources.items[index]->source : NULL;
}

void sire_add_include_dir(sire_context *context, const char *directory)
{
    SIRE_PUSH(&context->include_dirs, sire_format("%s", directory));
}

static char *existing(char *path)
{
    if (access(path, F_OK) == 0)
        return path;
    free(path);
    return NULL;
}

char *sire_find_import(sire_context *context, const sire_source *importer, const char *name,
                       sire_loc from)
{
    const char *slash = name[0] == '/' ? NULL : strrchr(importer->name, '/');
    int length = slash ? (int)(slash + 1 - importer->name) : 0;
    const char *here = length == 0 && strcmp(name, "-") == 0 ? "./" : "";
    char *path = existing(sire_format("%s%.*s%s", here, length, importer->name, name));
    for (size_t i = 0; !path && name[0] != '/' && i <= context->include_dirs.count; i++) {
        bool last = i == context->include_dirs.count;
        const char *library = last && context->library ? context->library : "";
        path = existing(sire_format("%s/%s%s%s",
                                    last ? sire_find_paths()->data : context->include_dirs.items[i],
                                    library, *library ? "/" : "", name));
    }
    if (!path)
        sire_report(context, SIRE_ERROR, from,
                    "cannot find '%s' beside this file or in a directory given with -I", name);
    return path;
}

static source_record *record_at(const sire_context *context, sire_loc loc)
{
    size_t low = 0;
    for (size_t end = context->sources.count; end - low > 1;) {
        size_t middle = (low + end) / 2;
        *(context->sources.items[middle]->source.start <= loc ? &low : &end) = middle;
    }
    return context->sources.items[low];
}

bool sire_is_imported(const sire_context *context, sire_loc loc)
{
    return loc != 0 && loc < context->next_loc && record_at(context, loc)->source.is_imported;
}

sire_position sire_locate(const sire_context *context, sire_loc loc)
{
    if (loc == 0 || loc >= context->next_loc)
        return (sire_position){0};
    source_record *record = record_at(context, loc);
    const sire_source *source = &record->source;
    if (record->line_starts.count == 0)
        for (uint32_t i = 0; i <= source->length; i++)
            if (i == 0 || source->text[i - 1] == '\n')
                SIRE_PUSH(&record->line_starts, i);
    uint32_t offset = loc - source->start;
    size_t line = 0;
    for (size_t end = record->line_starts.count; end - line > 1;) {
        size_t middle = (line + end) / 2;
        *(record->line_starts.items[middle] <= offset ? &line : &end) = middle;
    }
    sire_position position = {source, line + 1, 1};
    for (uint32_t i = record->line_starts.items[line]; i < offset; i++)
        position.column += (source->text[i] & 0xC0) != 0x80;
    return position;
}
