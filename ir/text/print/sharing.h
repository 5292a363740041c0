/* Printing values in linear size. The printer first shows every constant to sharing_note(). A part
 * that then turns out to repeat is printed once, under a name. Parts count as the same by their
 * structure, so the text does not depend on how the values were made. */
#ifndef IR_TEXT_SHARING_H
#define IR_TEXT_SHARING_H

#include "../../records.h"

typedef struct {
    const sire_program *program; /* whose names are taken; NULL to invent none */
    sire_context *context;
    sire_arena arena;
    sire_map by_address, by_content;
    SIRE_VECTOR(struct part *) pending;
    name_table last_numbers;
} sharing;

typedef SIRE_VECTOR(struct part *) part_list;

/* Appends the outermost parts of the value to `parts`. */
void sharing_note(sharing *s, sire_value value, part_list *parts);
/* Prints a #[shared] item. */
typedef void part_definer(void *data, const sire_word *word, uint32_t number, sire_value value);
/* Defines each repeated part inside `part` that has no name yet. `owner` is the value that the item
 * at hand is about to name, or NULL. */
void sharing_define(sharing *s, struct part *part, sire_value owner, part_definer *define,
                    void *data);
/* Whether the value has a name, which is appended unless `out` is NULL. */
bool sharing_spell(const sharing *s, sire_value value, sire_text *out);
/* From here on the value prints as this global's name. */
void sharing_name(sharing *s, sire_value value, const sire_global *global);
/* Gives up, with false, once the text is longer than `limit`. */
bool sharing_print(const sharing *s, sire_value value, sire_text *out, size_t limit);
void sharing_free(sharing *s);

#endif
