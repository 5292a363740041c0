/* Reads what -profile=FILE.calls has written. Each line is a count and the place of a call. Then
 * comes the place of the function that it ran, or the length of the row that it selected from. */
#include <sire/profile.h>

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

/* A place is known by the number of its word. */
struct sire_counts {
    sire_context *context;
    sire_map by_call, by_callee;
    sire_map by_selection, by_length;
    sire_map commonest_lengths; /* by the place of a selection */
};

static uint64_t pair_key(uint32_t place, uint32_t seen)
{
    return (uint64_t)place << 32 | seen;
}

/* 0 if the line has no place next. */
static uint32_t read_place(const sire_counts *counts, const char **at)
{
    const char *start = *at + strspn(*at, BLANKS);
    size_t length = strcspn(start, BLANKS "\n");
    bool is_place = start > *at && memchr(start, ':', length);
    *at = is_place ? start + length : start;
    return is_place ? sire_intern(counts->context, start, length)->id : 0;
}

/* One that is too large is read as the largest. */
static bool read_number(const char **at, uint64_t *number)
{
    char *end = NULL;
    if (!isdigit((unsigned char)**at))
        return false;
    *number = strtoull(*at, &end, 10);
    *at = end;
    return true;
}

static void add_length(sire_counts *counts, uint32_t place, uint32_t length, uint64_t count)
{
    uint64_t seen = sire_map_at(&counts->by_length, pair_key(place, length))->number += count;
    sire_slot *commonest = sire_map_at(&counts->commonest_lengths, place);
    sire_map_at(&counts->by_selection, place)->number += count;
    if (seen >
        sire_map_get(&counts->by_length, pair_key(place, (uint32_t)commonest->number)).number)
        commonest->number = length;
}

/* Leaves `at` where the line ends, or where it is wrong. */
static bool read_line(sire_counts *counts, const char **at)
{
    uint64_t count = 0;
    uint64_t length = 0;
    uint32_t call = read_number(at, &count) ? read_place(counts, at) : 0;
    uint32_t function = call ? read_place(counts, at) : 0;
    if (!call || (!function && !read_number(at, &length)))
        return false;
    *at += strspn(*at, BLANKS);
    if (**at && **at != '\n')
        return false;
    if (function) {
        sire_map_at(&counts->by_call, call)->number += count;
        sire_map_at(&counts->by_callee, pair_key(call, function))->number += count;
    } else {
        add_length(counts, call, length < UINT32_MAX ? (uint32_t)length : UINT32_MAX, count);
    }
    return true;
}

static bool read_lines(sire_counts *counts, const sire_source *source)
{
    const char *end = source->text + source->length;
    for (const char *at = source->text; (at += strspn(at, BLANKS "\n")) < end;) {
        if (*at == ';') {
            at += strcspn(at, "\n");
        } else if (!read_line(counts, &at)) {
            sire_report(counts->context, SIRE_ERROR, source->start + (sire_loc)(at - source->text),
                        "expected a count and two places, or a count, a place and a length, as "
                        "-profile=FILE.calls writes them");
            return false;
        }
    }
    return true;
}

sire_counts *sire_read_counts(sire_context *context, const char *path)
{
    const sire_source *source = sire_read_source(context, path, 0);
    sire_counts *counts = sire_alloc(1, sizeof *counts);
    counts->context = context;
    if (source && read_lines(counts, source))
        return counts;
    sire_free_counts(counts);
    return NULL;
}

void sire_free_counts(sire_counts *counts)
{
    if (!counts)
        return;
    sire_map_free(&counts->by_call);
    sire_map_free(&counts->by_callee);
    sire_map_free(&counts->by_selection);
    sire_map_free(&counts->by_length);
    sire_map_free(&counts->commonest_lengths);
    free(counts);
}

static uint32_t number_of(const sire_counts *counts, sire_loc loc)
{
    sire_text place = {0};
    sire_print_profile_place(counts->context, loc, &place);
    uint32_t number = sire_intern(counts->context, place.bytes, place.length)->id;
    free(place.bytes);
    return number;
}

uint64_t sire_count_of_call(const sire_counts *counts, sire_loc call)
{
    return sire_map_get(&counts->by_call, number_of(counts, call)).number;
}

uint64_t sire_count_of_callee(const sire_counts *counts, sire_loc call, sire_loc function)
{
    return sire_map_get(&counts->by_callee,
                        pair_key(number_of(counts, call), number_of(counts, function)))
        .number;
}

sire_lengths sire_lengths_at(const sire_counts *counts, sire_loc selection)
{
    uint32_t place = number_of(counts, selection);
    uint32_t length = (uint32_t)sire_map_get(&counts->commonest_lengths, place).number;
    return (sire_lengths){sire_map_get(&counts->by_selection, place).number,
                          sire_map_get(&counts->by_length, pair_key(place, length)).number, length};
}
