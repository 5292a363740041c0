/* Reads a profile of calls. Each line is a count, the place of a call, and that of a function. */
#include "counts.h"

#include <sire/profile.h>

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

static uint64_t pair_key(uint32_t call, uint32_t function)
{
    return (uint64_t)call << 32 | function;
}

/* The number of its word, or 0 if the line has no more. */
static uint32_t read_place(const call_counts *counts, const char **at)
{
    const char *start = *at + strspn(*at, BLANKS);
    size_t length = strcspn(start, BLANKS "\n");
    bool is_place = start > *at && memchr(start, ':', length);
    *at = is_place ? start + length : start;
    return is_place ? sire_intern(counts->context, start, length)->id : 0;
}

/* Leaves `at` where the line ends, or where it is wrong. */
static bool read_line(call_counts *counts, const char **at)
{
    char *end = NULL;
    if (!isdigit((unsigned char)**at))
        return false;
    uint64_t count = strtoull(*at, &end, 10);
    *at = end;
    uint32_t call = read_place(counts, at);
    uint32_t function = call ? read_place(counts, at) : 0;
    *at += strspn(*at, BLANKS);
    if (!function || (**at && **at != '\n'))
        return false;
    sire_map_at(&counts->by_call, call)->number += count;
    sire_map_at(&counts->by_pair, pair_key(call, function))->number += count;
    return true;
}

bool read_counts(call_counts *counts, const char *path)
{
    const sire_source *source = sire_read_source(counts->context, path, 0);
    if (!source)
        return false;
    const char *end = source->text + source->length;
    for (const char *at = source->text; (at += strspn(at, BLANKS "\n")) < end;) {
        if (*at == ';') {
            at += strcspn(at, "\n");
        } else if (!read_line(counts, &at)) {
            sire_report(counts->context, SIRE_ERROR, source->start + (sire_loc)(at - source->text),
                        "expected a count and two places, as -profile=FILE.calls writes them");
            return false;
        }
    }
    return true;
}

static uint32_t number_of(const call_counts *counts, sire_loc loc)
{
    sire_text place = {0};
    sire_print_profile_place(counts->context, loc, &place);
    uint32_t number = sire_intern(counts->context, place.bytes, place.length)->id;
    free(place.bytes);
    return number;
}

uint64_t count_of_call(const call_counts *counts, sire_loc call)
{
    return sire_map_get(&counts->by_call, number_of(counts, call)).number;
}

uint64_t count_of_pair(const call_counts *counts, sire_loc call, sire_loc function)
{
    return sire_map_get(&counts->by_pair,
                        pair_key(number_of(counts, call), number_of(counts, function)))
        .number;
}

void free_counts(call_counts *counts)
{
    sire_map_free(&counts->by_call);
    sire_map_free(&counts->by_pair);
}
