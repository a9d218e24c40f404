/* Seeded layouts of all kinds, with every rank's in one process. */
#ifndef DDELM_TESTS_LAYOUT_SUPPORT_H
#define DDELM_TESTS_LAYOUT_SUPPORT_H

#include "coarse/normal_equations.h"
#include "test_core_support.h"

/* A box with unequal sides, in that many cells along each axis. */
const Decomposition *test_grid(int dimension, const int *counts);

typedef struct {
    int counts[MAX_DIMENSION], cells;
    SpacePlan plan;
    Operators operators; /* only what a layout reads */
    const Collocation *collocation;
    int ranks, batch_size;
    Layout *layouts; /* by rank */
} World;

/* It may have more ranks than cells. */
const World *random_world(Random *random);
/* With up to so many ranks, and cells along an axis of the plane. */
const World *random_world_of_up_to(Random *random, int ranks, int longest);

/* Of the cells of all ranks, without pins. */
bool whole_coarse_map(CoarseMap *map, const World *world);

/* Random vectors or matrices of the map's cells. They are cut between cells at random, which leaves
 * some pieces empty. */
void random_pieces(Random *random, const CoarseMap *map, bool of_matrices, Piece *pieces,
                   int count);

#endif
