/* Closes in on a peak within a leaf or on one of its facets, by ever finer lattices. */
#ifndef DDELM_FIELD_CLIMB_H
#define DDELM_FIELD_CLIMB_H

#include <stdbool.h>

#include "base/numbers.h"

enum { WHOLE_LEAF = -1 };

typedef struct {
    int leaf, facet;
    double height;                     /* the best so far */
    double unit[MAX_DIMENSION], reach; /* where, in the leaf's unit square or cube; and how sure */
} Climber;

/* The points around a climber, `steps` + 1 along each axis that it may move on. */
typedef struct {
    int dimension, steps;
} Stride;

/* In the middle of the leaf or facet, with all of it in reach. */
Climber climber_start(int leaf, int facet, double height);

int stride_points(Stride stride, int facet);
void climber_point(const Climber *climber, Stride stride, int index, double unit[MAX_DIMENSION]);

/* The index of the highest of the lattice's `heights`; the middle wins a tie, and NaN loses. */
int highest_point(const Climber *climber, Stride stride, const double *heights);
/* Whether no neighbour of a whole leaf's lattice point is higher. */
bool is_summit(Stride stride, const double *heights, int index);
void climber_move(Climber *climber, Stride stride, const double *heights, int index);

/* Sorts them from the highest down. */
void climbers_sort(Climber *climbers, int count);

#endif
