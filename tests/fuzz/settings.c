/* Fuzzes the reader of INI files. The settings are never applied, since they could load code. */
#include "harness.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length)
{
    (void)context; /* settings would pile up in it */
    sire_context *own = new_quiet_context();
    int file = memfd_create("settings", 0);
    require(sire_write_all(file, bytes, length) == 0, "the sample can be written");
    char *path = sire_format("/proc/self/fd/%d", file);
    sire_text printed = {0};
    if (sire_read_settings(own, path))
        sire_print_settings(own, &printed);
    free(printed.bytes);
    free(path);
    close(file);
    sire_free_context(own);
}
