/* Hash maps with open addressing. */
#include <sire/support.h>

#include <stdlib.h>
#include <string.h>

struct sire_map_entry {
    uint64_t key;
    sire_slot slot;
};

static struct sire_map_entry *probe(const sire_map *map, uint64_t key)
{
    size_t mask = map->capacity - 1;
    size_t at = (size_t)((key * 0x9E3779B97F4A7C15U) >> 32) & mask;
    while (map->entries[at].key && map->entries[at].key != key)
        at = (at + 1) & mask;
    return &map->entries[at];
}

static void grow(sire_map *map)
{
    sire_map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 16;
    map->entries = sire_alloc(map->capacity, sizeof *map->entries);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *probe(map, old.entries[i].key) = old.entries[i];
    free(old.entries);
}

sire_slot *sire_map_at(sire_map *map, uint64_t key)
{
    if (2 * map->count >= map->capacity)
        grow(map);
    struct sire_map_entry *entry = probe(map, key);
    if (!entry->key) {
        entry->key = key;
        map->count++;
    }
    return &entry->slot;
}

sire_slot sire_map_get(const sire_map *map, uint64_t key)
{
    return map->count ? probe(map, key)->slot : (sire_slot){0};
}

void sire_map_free(sire_map *map)
{
    free(map->entries);
    *map = (sire_map){0};
}

uint64_t sire_mix_bytes(uint64_t hash, const void *bytes, size_t length)
{
    const unsigned char *next = bytes;
    uint64_t word = 0;
    hash += length;
    for (; length >= sizeof word; length -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        hash = sire_mix(hash, word);
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | *next++;
    return sire_mix(hash, word);
}
