/* The formulas that the user has named. */
#ifndef DDELM_FORMULA_DEFINITIONS_H
#define DDELM_FORMULA_DEFINITIONS_H

#include "base/arena.h"
#include "formula/formula.h"

/* A hash table. Zero is an empty one. */
typedef struct {
    const char **names; /* in the order of their definition */
    Formula *formulas;
    size_t *slots; /* 1 + an index of `names`, or 0; twice their capacity */
    size_t count, capacity;
    Arena arena;
} Definitions;

bool definitions_find(const Definitions *definitions, const char *name, size_t length,
                      Formula *formula);

/* Copies `name`, which must be new. False if there is no memory. */
bool definitions_add(Definitions *definitions, const char *name, Formula formula);

void definitions_free(Definitions *definitions);

#endif
