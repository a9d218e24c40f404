#include "formula/definitions.h"

#include <string.h>

static size_t *find_slot(const Definitions *definitions, const char *name, size_t length)
{
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)name[i]) * 16777619U;
    for (size_t at = hash;; at++) {
        size_t *slot = &definitions->slots[at & (2 * definitions->capacity - 1)];
        if (*slot == 0)
            return slot;
        const char *held = definitions->names[*slot - 1];
        if (strncmp(held, name, length) == 0 && held[length] == '\0')
            return slot;
    }
}

bool definitions_find(const Definitions *definitions, const char *name, size_t length,
                      Formula *formula)
{
    size_t entry = definitions->count > 0 ? *find_slot(definitions, name, length) : 0;
    if (entry > 0)
        *formula = definitions->formulas[entry - 1];
    return entry > 0;
}

static void insert(Definitions *definitions, const char *name, Formula formula)
{
    definitions->names[definitions->count] = name;
    definitions->formulas[definitions->count] = formula;
    *find_slot(definitions, name, strlen(name)) = ++definitions->count;
}

static bool grow(Definitions *definitions)
{
    Definitions larger = {.capacity = definitions->capacity ? 2 * definitions->capacity : 16};
    larger.names = ARENA_NEW(&definitions->arena, const char *, larger.capacity);
    larger.formulas = ARENA_NEW(&definitions->arena, Formula, larger.capacity);
    larger.slots = ARENA_NEW(&definitions->arena, size_t, 2 * larger.capacity);
    if (!larger.names || !larger.formulas || !larger.slots)
        return false;
    for (size_t i = 0; i < definitions->count; i++)
        insert(&larger, definitions->names[i], definitions->formulas[i]);
    larger.arena = definitions->arena;
    *definitions = larger;
    return true;
}

bool definitions_add(Definitions *definitions, const char *name, Formula formula)
{
    const char *copy = arena_copy_string(&definitions->arena, name);
    if (!copy || (definitions->count == definitions->capacity && !grow(definitions)))
        return false;
    insert(definitions, copy, formula);
    return true;
}

void definitions_free(Definitions *definitions)
{
    arena_free(&definitions->arena);
    *definitions = (Definitions){0};
}
