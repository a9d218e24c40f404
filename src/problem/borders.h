/* The straight lines and planes on which a problem's formulas jump or kink. */
#ifndef DDELM_PROBLEM_BORDERS_H
#define DDELM_PROBLEM_BORDERS_H

#include "formula/switches.h"
#include "problem/equation.h"

/* A coefficient of one material, with what it is between its borders. */
typedef struct {
    int region, key, component;
    Switches switches;
} Patchwork;

typedef struct {
    Border *items; /* without those that lie on a side of one of the domain's shapes */
    int count;
    bool is_complete; /* none was left out because there were too many */
    Patchwork *patchworks;
    int patchwork_count;
} Borders;

/* A mesh from a file has none. */
bool borders_find(Borders *borders, const Problem *problem, Arena *arena, Error *error);

#endif
