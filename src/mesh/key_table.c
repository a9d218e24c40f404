#include "mesh/key_table.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

Key key_of(const int *vertices, int count)
{
    Key key = {{-1, -1, -1, -1}};
    for (int i = 0; i < count; i++) {
        int at = i;
        for (; at > 0 && key.vertex[at - 1] < vertices[i]; at--)
            key.vertex[at] = key.vertex[at - 1];
        key.vertex[at] = vertices[i];
    }
    return key;
}

bool key_table_create(KeyTable *table, size_t capacity, Arena *arena)
{
    if (capacity > INT_MAX / 2)
        return false;
    size_t slots = 2;
    while (slots < capacity + capacity / 2 + 1)
        slots *= 2;
    *table = (KeyTable){.keys = arena_reserve(arena, capacity, sizeof(Key)),
                        .slots = ARENA_NEW(arena, int, slots),
                        .mask = slots - 1};
    return table->keys && table->slots;
}

static bool ends_search(const KeyTable *table, int slot, const Key *key)
{
    return slot == 0 || memcmp(&table->keys[slot - 1], key, sizeof *key) == 0;
}

/* A key first tries some slots beside those of its highest vertex's other keys, which are likely
 * to be in the cache. */
static int *slot_of(const KeyTable *table, Key key)
{
    enum { NEAR_SLOTS = 8, NEAR_TRIES = 3 };
    uint64_t hash = 0;
    for (int i = 0; i < KEY_LENGTH; i++) {
        hash = (hash + (uint32_t)key.vertex[i]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    for (uint64_t near = 0; near < NEAR_TRIES; near++) {
        uint64_t place = NEAR_SLOTS * (uint64_t)key.vertex[0] + (hash + near) % NEAR_SLOTS;
        if (ends_search(table, table->slots[place & table->mask], &key))
            return &table->slots[place & table->mask];
    }
    while (!ends_search(table, table->slots[hash & table->mask], &key))
        hash++;
    return &table->slots[hash & table->mask];
}

int key_table_add(KeyTable *table, Key key)
{
    int *slot = slot_of(table, key);
    if (*slot == 0) {
        table->keys[table->count] = key;
        *slot = ++table->count;
    }
    return *slot - 1;
}

int key_table_find(const KeyTable *table, Key key)
{
    return *slot_of(table, key) - 1;
}
