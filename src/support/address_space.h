/* What the shell's limits leave us of the address space. */
#ifndef SUPPORT_ADDRESS_SPACE_H
#define SUPPORT_ADDRESS_SPACE_H

#include <stddef.h>
#include <stdint.h>
#include <sys/resource.h>

enum { HUGE_PAGE = 2 << 20 };

typedef struct {
    size_t bytes;     /* SIZE_MAX if there is no limit */
    const char *name; /* as the user would raise it; NULL if there is none */
} address_limit;

/* Our stack and heap are private mappings, so `ulimit -d` counts them just as `ulimit -v` does. */
static inline address_limit find_address_limit(void)
{
    struct rlimit all = {RLIM_INFINITY, RLIM_INFINITY};
    struct rlimit data = all;
    getrlimit(RLIMIT_AS, &all);
    getrlimit(RLIMIT_DATA, &data);
    if (data.rlim_cur < all.rlim_cur)
        return (address_limit){data.rlim_cur, "ulimit -d"};
    return (address_limit){all.rlim_cur, all.rlim_cur == RLIM_INFINITY ? NULL : "ulimit -v"};
}

/* What to raise for a mapping that got less than its setting asked for. */
static inline const char *address_limit_name(void)
{
    const char *name = find_address_limit().name;
    return name ? name : "the memory that the system gives this process";
}

#endif
