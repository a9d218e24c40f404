/* Closes in on a peak within a cell or on one of its facets, by ever finer lattices. */
#ifndef DDELM_FIELD_CLIMB_H
#define DDELM_FIELD_CLIMB_H

#include <stdbool.h>

#include "base/numbers.h"

enum { WHOLE_CELL = -1 };

typedef struct {
    int cell, facet;
    double height;                     /* the best so far */
    double unit[MAX_DIMENSION], reach; /* where, in the cell's unit square or cube; and how sure */
} Climber;

/* The points around a climber, `steps` + 1 along each axis that it may move on. */
typedef struct {
    int dimension, steps;
} Stride;

/* In the middle of the cell or facet, with all of it in reach. */
Climber climber_start(int cell, int facet, double height);

int stride_points(Stride stride, int facet);
void climber_point(const Climber *climber, Stride stride, int index, double unit[MAX_DIMENSION]);

/* The index of the highest of the lattice's `heights`; the middle wins a tie, and NaN loses. */
int highest_point(const Climber *climber, Stride stride, const double *heights);
/* Whether no neighbour of a whole cell's lattice point is higher. */
bool is_summit(Stride stride, const double *heights, int index);
void climber_move(Climber *climber, Stride stride, const double *heights, int index);

/* Sorts them from the highest down. */
void climbers_sort(Climber *climbers, int count);

#endif
