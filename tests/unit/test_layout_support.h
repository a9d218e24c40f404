/* Seeded layouts of all kinds, with every rank's in one process. */
#ifndef DDELM_TESTS_LAYOUT_SUPPORT_H
#define DDELM_TESTS_LAYOUT_SUPPORT_H

#include "layout/layout.h"
#include "test_core_support.h"

/* A box with unequal sides, in that many cells along each axis. */
const Decomposition *test_grid(int dimension, const int *counts);

typedef struct {
    int counts[MAX_DIMENSION], cells;
    Options options;
    Operators operators; /* only what a layout reads */
    const Collocation *collocation;
    int ranks, batch_size;
    Layout *layouts; /* by rank */
} World;

/* It may have more ranks than cells. */
const World *random_world(Random *random);

#endif
