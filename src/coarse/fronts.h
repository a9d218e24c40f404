/* The coarse problem by nested dissection, in its augmented form
 *
 *     [ H  Dᵀ ] [ move ]     [ gradient ]
 *     [ D  -I ] [ flux ] = - [ its flux ]
 *
 * in which a cell couples only its own faces. A cut then needs one layer of faces, where the normal
 * equations H + DᵀD need three or four. Without pivoting this is safe only if each part of the
 * domain has a well-posed Dirichlet problem, which rules out resonances. */
#ifndef DDELM_COARSE_FRONTS_H
#define DDELM_COARSE_FRONTS_H

#include "coarse/dissection.h"
#include "coarse/operands.h"

typedef struct {
    const CoarseMap *map;
    Dissection dissection;
    /* Of each front. The factor's columns are scaled like Cholesky's, with -1 for a flux's pivot.
     */
    double **factors;
    double **contributions; /* from when a front is factored until its parent is */
    bool *is_singular;
    size_t entries;       /* of all factors */
    size_t *matrix_start; /* of each cell, in all the pieces together */
} Fronts;

/* False if there is no memory. Free it whatever the result. */
bool fronts_create(Fronts *fronts, const CoarseMap *map, const Layout *layout, Arena *arena);
/* It frees only the contribution blocks. */
void fronts_free(Fronts *fronts);

/* Factors a range of fronts, whose other descendants are done. Pieces are as for
 * coarse_factor, and only those with their cells need data. Threads may take disjoint
 * ranges. False if there is no memory. */
bool fronts_factor(const Fronts *fronts, Range range, const Piece *pieces, Arena *scratch);

#endif
