/* The one header that a plugin includes. Any file of a plugin may define passes:
 *
 *     SIRE_PASS(.name = "double-mark", .summary = "Drop a mark that stands on a mark",
 *               .takes = SIRE_STAGE_SIRE, .rewrite = drop_inner_mark);
 *
 * The fields are those of sire_pass, in <sire/pass.h>. */
#ifndef SIRE_PLUGIN_H
#define SIRE_PLUGIN_H

#include <sire/cfg.h>
#include <sire/host.h>

/* The linker gathers each SIRE_PASS into one section, and names its two ends. */
extern const sire_pass *const sire_passes_start[] __asm__("__start_sire_passes")
    __attribute__((weak, visibility("hidden")));
extern const sire_pass *const sire_passes_stop[] __asm__("__stop_sire_passes")
    __attribute__((weak, visibility("hidden")));

/* NOLINTNEXTLINE(misc-definitions-in-headers): weak, so that every file may hold it */
SIRE_API __attribute__((weak))
const sire_plugin sire_plugin_entry = {SIRE_ABI_VERSION, sire_passes_start, sire_passes_stop};

#define SIRE_PASS(...) SIRE_PASS_NUMBERED(__COUNTER__, __VA_ARGS__)
#define SIRE_PASS_NUMBERED(number, ...) SIRE_PASS_DEFINITION(number, __VA_ARGS__)
#define SIRE_PASS_DEFINITION(number, ...)                                         \
    static const sire_pass sire_pass_##number = {                                 \
        .abi_version = SIRE_ABI_VERSION, .size = sizeof(sire_pass), __VA_ARGS__}; \
    static const sire_pass *const sire_listed_##number                            \
        __attribute__((used, section("sire_passes"))) = &sire_pass_##number

#endif
