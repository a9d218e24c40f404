/* What both sparse solvers take and give. */
#ifndef DDELM_COARSE_OPERANDS_H
#define DDELM_COARSE_OPERANDS_H

#include "coarse/coarse_map.h"

/* An array that is handed over in parts, which end between cells. */
typedef struct {
    double *data;
    size_t length;
} Piece;

/* The state that passes from one solve to the next is [gradient; flux; move]. */
size_t coarse_state_length(const CoarseMap *map);

/* Of a factorization, and of its factor. */
typedef struct {
    double flops, bytes;
} CoarseCost;

/* Of the latest solve. */
typedef struct {
    double shift;       /* the share by which the diagonal was raised, or 0 */
    double load_sum;    /* of absolute values */
    double move_square; /* each value counts once for each of its cells */
} CoarseOutcome;

double coarse_move_square(const CoarseMap *map, const double *state);

#endif
