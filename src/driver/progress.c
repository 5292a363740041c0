/* The line that shows how far a long input has been read. */
#include "driver.h"

#include <stdio.h>
#include <string.h>

static bool progress_is_shown;

void clear_progress(void)
{
    if (progress_is_shown)
        fputs("\r\033[K", stderr);
    progress_is_shown = false;
}

/* The cursor goes back to the start of the line, so that a trace overwrites it. */
void show_progress(const sire_source *source, size_t offset)
{
    static double next_time;
    double now = sire_seconds();
    if (next_time > 0 && now >= next_time) {
        const char *slash = strrchr(source->name, '/');
        fprintf(stderr, "\r\033[Kreading %.60s (%zu%%)\r", slash ? slash + 1 : source->name,
                100 * offset / (source->length + 1));
        progress_is_shown = true;
    }
    if (now >= next_time)
        next_time = now + (next_time > 0 ? 0.05 : 0.25);
}
