/* Holds large tabs and sets, which are trees, against the same ones written out as plain values. */
#include "notation.h"
#include "unit.h"

enum { KEYS = 1500, ROUNDS = 12, CHANGES = 400, STEPS = 1000000 };

typedef struct {
    uint64_t items[KEYS]; /* 0 for a key that is not there */
    sire_value tab, set;
} tables;

static tables in_view;

static sire_value find(const char *name)
{
    return strcmp(name, "tab") == 0   ? in_view.tab
           : strcmp(name, "set") == 0 ? in_view.set
                                      : find_stand_in(name);
}

static sire_value value_of(const char *text)
{
    sire_outcome outcome = run_notation(text, find, STEPS);
    ck_assert_msg(outcome.ending == SIRE_RETURNED, "%.60s: %s", text, notation_of(outcome));
    return outcome.value;
}

/* Keys ascend with their numbers: words, then large nats, then rows. */
static char *key_text(uint64_t key)
{
    return sire_format(key < KEYS - 200   ? "%u"
                       : key < KEYS - 100 ? "%u00000000000000000000"
                                          : "[%u]",
                       (unsigned)key);
}

static void change(uint64_t key, uint64_t item)
{
    char *k = key_text(key);
    in_view.items[key] = item;
    in_view.set = value_of(sire_format(item ? "setIns %s set" : "setDel %s set", k));
    in_view.tab = value_of(item ? sire_format("tabIns %s %u tab", k, (unsigned)item)
                                : sire_format("tabAlter (const 0) %s tab", k));
}

static tables written_out(void)
{
    sire_text tab = {0};
    sire_text set = {0};
    for (uint64_t key = 0; key < KEYS; key++) {
        if (in_view.items[key]) {
            sire_text_printf(&tab, " %s=%u", key_text(key), (unsigned)in_view.items[key]);
            sire_text_printf(&set, " %s", key_text(key));
        }
    }
    return (tables){.tab = value_of(sire_format("#[%s]", sire_text_string(&tab))),
                    .set = value_of(sire_format("%%[%s]", sire_text_string(&set)))};
}

static void check_against_plain(const tables *trees)
{
    /* The last ones take the values apart, and so list their keys. */
    static const char *const uses[] = {"_TabLen tab",
                                       "_TabIsEmpty tab",
                                       "setLen set",
                                       "setMin set",
                                       "tabMinKey tab",
                                       "_TabHas $ tab",
                                       "setHas $ set",
                                       "tabIdx $ tab",
                                       "_TabLookup $ tab",
                                       "tabSwitch $ 9 tab",
                                       "tabElemIdx 40 tab",
                                       "tabAlter (const (0 5)) $ tab",
                                       "setWeld %[$] set",
                                       "setSub set %[$]",
                                       "setIntersect set %[$]",
                                       "tabWeld #[$=5] tab",
                                       "tabWeld tab #[$=5]",
                                       "tabUnionWith sub #[$=5000] tab",
                                       "tabUnionWith sub tab #[$=5]",
                                       "tabSplitLT $ tab",
                                       "setSplitLT $ set",
                                       "setTake 50 set",
                                       "tabToPairs tab",
                                       "tabMap inc tab",
                                       "_TabKeys tab",
                                       "cdr tab",
                                       "car tab",
                                       "id set",
                                       "<tab>"};
    in_view = *trees;
    tables plain = written_out();
    for (size_t i = 0; i < SIRE_COUNT(uses); i++) {
        int before = (int)strcspn(uses[i], "$");
        const char *use =
            uses[i][before]
                ? sire_format("%.*s%s%s", before, uses[i],
                              key_text(random_below(strstr(uses[i], "Split") ? KEYS - 200 : KEYS)),
                              uses[i] + before + 1)
                : uses[i];
        in_view = plain;
        sire_value wanted = value_of(use);
        in_view = *trees;
        ck_assert_msg(sire_compare(value_of(use), wanted) == 0, "%s differs", use);
    }
}

START_TEST(every_version_is_the_plain_value)
{
    tables versions[ROUNDS];
    in_view.tab = value_of("#[]");
    in_view.set = value_of("%[]");
    for (size_t round = 0; round < ROUNDS; round++) {
        /* It grows, and then shrinks. */
        for (size_t i = 0; i < CHANGES; i++)
            change(random_below(KEYS), random_below(ROUNDS) > round ? 1 + random_below(999) : 0);
        versions[round] = in_view;
        if (round % 3 == 0)
            check_against_plain(&versions[round]);
    }
    for (uint64_t key = 0; key < KEYS; key++)
        change(key, 0);
    ck_assert_str_eq(notation_of(run_notation("[tab set]", find, STEPS)), "[#[] %[]]");
    for (size_t round = 0; round < ROUNDS; round++)
        check_against_plain(&versions[round]);
}
END_TEST

void add_table_tests(TCase *tests)
{
    tcase_add_test(tests, every_version_is_the_plain_value);
}
