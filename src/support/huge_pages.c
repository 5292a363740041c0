/* Page faults are a large share of a big compilation, and glibc asks for huge pages only when the
 * environment tells it to. */
#include "address_space.h"

#include <sire/system.h>

#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    RESERVE = 256 << 20,
    USUAL_PAD = 128 << 10,
    LARGEST_IN_HEAP = 32 << 20,
    SMALL_PAGES = 512 << 10 /* so that a short run clears no huge page */
};

void sire_prefer_huge_pages(void)
{
    if (find_address_limit().name)
        return;
    mallopt(M_MMAP_THRESHOLD, LARGEST_IN_HEAP);
    mallopt(M_TRIM_THRESHOLD, 2 * RESERVE);
    mallopt(M_TOP_PAD, RESERVE);
    uintptr_t start = (uintptr_t)sbrk(0);
    uintptr_t huge = (start + SMALL_PAGES + HUGE_PAGE - 1) & -(uintptr_t)HUGE_PAGE;
    /* This grows the heap, and uses up the addresses before the small pages without touching them.
     */
    static void *volatile skipped;
    skipped = malloc(huge - start - SMALL_PAGES + USUAL_PAD);
    uintptr_t end = (uintptr_t)sbrk(0);
    if (skipped && end > huge)
        madvise((void *)huge, end - huge, MADV_HUGEPAGE);
    mallopt(M_TOP_PAD, USUAL_PAD);
}
