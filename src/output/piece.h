/* A solution on a lattice of points in one leaf. */
#ifndef DDELM_OUTPUT_PIECE_H
#define DDELM_OUTPUT_PIECE_H

#include "snapshot/snapshot.h"

enum { MOST_STEPS = 512 };

/* The first reference axis runs fastest, and a vector has `dimension` components. */
typedef struct {
    const Snapshot *snapshot;
    int leaf, steps; /* along each axis */
    size_t count;
    double *points, *values, *gradients;
    Arena *scratch;
} Piece;

/* Resets `scratch`, and leaves the piece there. False if there is no memory. */
bool piece_sample(const Snapshot *snapshot, int leaf, int steps, Arena *scratch, Piece *piece);

void piece_centre(const Piece *piece, double centre[MAX_DIMENSION]);

/* A first look at the leaves that a snapshot holds. All its numbers are maxima, so that those of
 * several shares are easily joined. */
typedef struct {
    double minus_lowest, highest;
    double value_sag[MAX_LEVEL + 1], shape_sag[MAX_LEVEL + 1];
} Survey;

/* False if there is no memory. */
bool piece_survey(const Snapshot *snapshot, Survey *survey);

/* The steps for each level of the forest with which flat elements look like the solution. Equal
 * neighbours get equal steps, and so meet without cracks. */
void piece_choose_steps(const Snapshot *snapshot, const Survey *survey, int steps[MAX_LEVEL + 1]);

/* The points of a lattice with `along` of them on each axis. */
static inline size_t lattice_size(int dimension, int along)
{
    return area(along, along) * (size_t)(dimension == 3 ? along : 1);
}

#endif
