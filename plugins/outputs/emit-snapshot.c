/* -emit=snapshot: a folder with a file for each pin of the entry, and root.plan, which names it. */
#include <sire/plugin.h>

#include <stdlib.h>

typedef struct {
    sire_text *out;
    sire_context *context;
    sire_map written;    /* by the name of the file */
    const char *misread; /* the first file that does not read back */
} snapshot;

/* Each file comes after those that it names. */
static sire_ending put_pin(snapshot *s, sire_value pinned, char name[SIRE_HASH_TEXT_SIZE])
{
    uint8_t hash[SIRE_HASH_SIZE];
    sire_ending ending = sire_try_hash(pinned, hash);
    if (ending != SIRE_RETURNED)
        return ending;
    sire_hash_text(hash, name);
    char *file = sire_format("%s.plan", name);
    const char *kept = sire_word_of(s->context, file)->bytes;
    free(file);
    if (sire_map_get(&s->written, sire_key(kept)).number)
        return SIRE_RETURNED;
    sire_values inner = {0};
    sire_text text = {0};
    ending = sire_inner_pins(pinned, &inner);
    for (size_t i = 0; ending == SIRE_RETURNED && i < inner.count; i++)
        ending = put_pin(s, inner.items[i], (char[SIRE_HASH_TEXT_SIZE]){0});
    ending = ending == SIRE_RETURNED ? sire_pin_text(pinned, &text) : ending;
    if (!sire_map_at(&s->written, sire_key(kept))
             ->number++) /* a pin of a pin has that one's name */
        sire_add_to_folder(s->out, kept, &text);
    if (!s->misread && ending == SIRE_RETURNED && !sire_pin_reads_back(pinned))
        s->misread = kept;
    free(text.bytes);
    return ending;
}

static sire_status emit(sire_run *run, sire_text *out)
{
    sire_global *entry = sire_needs_target(run, "reaver") ? sire_entry_of(run) : NULL;
    if (!entry)
        return SIRE_BAD_USAGE;
    char name[SIRE_HASH_TEXT_SIZE] = "";
    snapshot s = {.out = out, .context = run->context};
    sire_value value = sire_known_value(entry);
    sire_ending ending =
        put_pin(&s, sire_kind_of(value) == SIRE_PIN ? value : sire_pin(value), name);
    if (ending != SIRE_RETURNED)
        sire_fail(run, entry->loc,
                  "a pin of this is too large to write out; pin the parts that it repeats");
    if (s.misread)
        sire_report(
            run->context, SIRE_WARNING, entry->loc,
            "this snapshot will not read back as it is: %s has a string with an escape, or a "
            "law whose name is no symbol. -emit=plan keeps both",
            s.misread);
    sire_text root = {0};
    sire_text_printf(&root, "@%s\n", name);
    sire_add_to_folder(out, "root.plan", &root);
    free(root.bytes);
    sire_map_free(&s.written);
    return SIRE_OK;
}

SIRE_PASS(.name = "emit-snapshot",
          .summary = "A folder with a file for each pin, for the target reaver",
          .takes = SIRE_VALUE_STAGES, .emit = emit, .writes = SIRE_WRITES_FOLDER);
