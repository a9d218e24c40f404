/* Finds the peaks, layers and patches of the data that are narrow enough to fall between points. It
 * reads the formulas, and so cannot see into a callback. */
#ifndef DDELM_PROBLEM_DETAILS_H
#define DDELM_PROBLEM_DETAILS_H

#include "problem/data.h"

typedef struct {
    const char *key; /* of the problem file */
    double at[MAX_DIMENSION], width;
    /* What it changes u by nearby. A coefficient's is relative, and that of the whole domain. */
    double effect;
    bool is_coefficient;
} Detail;

typedef struct {
    Detail *items;
    int count;
} Details;

/* It searches each block of `mesh`, which covers the domain. */
bool details_find(Details *details, const Operators *operators, const Data *data, const Mesh *mesh,
                  Arena *arena, Error *error);

#endif
