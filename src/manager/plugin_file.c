/* What can be told of a plugin from its file, before the loader runs any of it. */
#include "host.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *bytes;
    size_t size;
} elf_file;

/* False if the file does not hold that many bytes there. */
static bool read_at(const elf_file *file, uint64_t offset, void *into, size_t size)
{
    if (offset > file->size || size > file->size - offset)
        return false;
    memcpy(into, file->bytes + offset, size);
    return true;
}

static bool read_section(const elf_file *file, const Elf64_Ehdr *header, size_t index,
                         Elf64_Shdr *section)
{
    return index < header->e_shnum &&
           read_at(file, header->e_shoff + index * sizeof *section, section, sizeof *section);
}

static bool find_entry(const elf_file *file, const Elf64_Ehdr *header, Elf64_Sym *symbol)
{
    Elf64_Shdr symbols = {0};
    Elf64_Shdr names;
    for (size_t i = 0; symbols.sh_type != SHT_DYNSYM; i++)
        if (!read_section(file, header, i, &symbols))
            return false;
    if (!read_section(file, header, symbols.sh_link, &names))
        return false;
    for (uint64_t at = 0;
         at < symbols.sh_size && read_at(file, symbols.sh_offset + at, symbol, sizeof *symbol);
         at += sizeof *symbol) {
        char name[sizeof PLUGIN_ENTRY];
        if (read_at(file, names.sh_offset + symbol->st_name, name, sizeof name) &&
            memcmp(name, PLUGIN_ENTRY, sizeof name) == 0)
            return true;
    }
    return false;
}

static const char *inspect(const elf_file *file, uint32_t *abi_version)
{
    Elf64_Ehdr header;
    Elf64_Sym entry;
    Elf64_Shdr section;
    if (!read_at(file, 0, &header, sizeof header) || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
        header.e_type != ET_DYN)
        return "it is not a shared object";
    if (header.e_ident[EI_CLASS] != ELFCLASS64)
        return "it is not built for a 64-bit machine";
    if (header.e_shoff > file->size)
        return "the file is cut short";
    if (find_entry(file, &header, &entry) &&
        read_section(file, &header, entry.st_shndx, &section) && section.sh_type == SHT_PROGBITS)
        read_at(file, section.sh_offset + entry.st_value - section.sh_addr, abi_version,
                sizeof *abi_version);
    return NULL;
}

const char *inspect_plugin_file(const char *path, uint32_t *abi_version)
{
    struct stat status;
    if (!path[0])
        return "the path is empty";
    if (stat(path, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? "it is a directory" : "it is not a regular file";
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return strerror(errno);
    void *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    close(descriptor);
    if (bytes == MAP_FAILED)
        return status.st_size ? strerror(errno) : "it is not a shared object";
    const char *problem = inspect(&(elf_file){bytes, (size_t)status.st_size}, abi_version);
    munmap(bytes, (size_t)status.st_size);
    return problem;
}
