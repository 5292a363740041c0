/* The header that makes a shared object a plugin. Any file of a plugin may define passes:
 *
 *     SIRE_PASS(.name = "double-mark", .summary = "Drop a mark that stands on a mark",
 *               .takes = SIRE_STAGE_SIRE, .rewrite = drop_inner_mark);
 *
 * The fields are those of sire_pass, in <sire/pass.h>. C++ wants them in the order that they have
 * there. */
#ifndef SIRE_PLUGIN_H
#define SIRE_PLUGIN_H

#include <sire/cfg.h>
#include <sire/host.h>

SIRE_BEGIN_DECLARATIONS

/* ---- What SIRE_PASS is made of. A plugin uses none of this by name. ---- */

/* The linker gathers each SIRE_PASS into one section, and names its two ends. */
extern const sire_pass *const sire_passes_start[] __asm__("__start_sire_passes")
    __attribute__((weak, visibility("hidden")));
extern const sire_pass *const sire_passes_stop[] __asm__("__stop_sire_passes")
    __attribute__((weak, visibility("hidden")));

extern SIRE_API __attribute__((weak)) const sire_plugin sire_plugin_entry;
/* NOLINTNEXTLINE(misc-definitions-in-headers): weak, so that every file may hold it */
const sire_plugin sire_plugin_entry = {SIRE_ABI_VERSION, sire_passes_start, sire_passes_stop};

/* Nothing names a pass but its section, and that alone does not stop lld's --gc-sections. */
#if __has_attribute(retain)
#define SIRE_LISTED_IN(list) __attribute__((used, retain, section(list)))
#else
#define SIRE_LISTED_IN(list) __attribute__((used, section(list)))
#endif

#define SIRE_PASS(...) SIRE_PASS_NUMBERED(__COUNTER__, __VA_ARGS__)
#define SIRE_PASS_NUMBERED(number, ...) SIRE_PASS_DEFINITION(number, __VA_ARGS__)
#define SIRE_PASS_DEFINITION(number, ...)                                              \
    SIRE_DESCRIBE(sire_pass, sire_pass_##number, __VA_ARGS__)                          \
    static const sire_pass *const sire_listed_##number SIRE_LISTED_IN("sire_passes") = \
        &sire_pass_##number

/* Fields that are left out are zero, of which g++ would warn. */
#define SIRE_DESCRIBE(type, variable, ...)                                                        \
    _Pragma("GCC diagnostic push") _Pragma(                                                       \
        "GCC diagnostic ignored \"-Wmissing-field-initializers\"") static const type variable = { \
        .abi_version = SIRE_ABI_VERSION, .size = sizeof(type), __VA_ARGS__};                      \
    _Pragma("GCC diagnostic pop")

SIRE_END_DECLARATIONS

#endif
