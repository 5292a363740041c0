/* Compiles and links only while every fact of abi.def holds. */
#include <sire/cfg.h>
#include <sire/host.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): types and paths of fields cannot have them */
#define SAME_TYPE(a, ...) __builtin_types_compatible_p(__typeof__(a), __VA_ARGS__)
#define VALUE(name, value) _Static_assert((name) == (value), "changed: " #name);
#define TYPE(name, ...) _Static_assert(SAME_TYPE(name, __VA_ARGS__), "changed: " #name);
#define FUNCTION(name, ...) \
    TYPE(name, __VA_ARGS__) __attribute__((used)) static __typeof__(name) *const use_##name = name;
#define FIELD(record, path, offset, ...)                                 \
    _Static_assert(offsetof(record, path) == (offset) &&                 \
                       SAME_TYPE((record *) { 0 } -> path, __VA_ARGS__), \
                   "changed: " #record "." #path);
/* NOLINTEND(bugprone-macro-parentheses) */

#include "abi.def"

int main(void)
{
    return 0;
}
