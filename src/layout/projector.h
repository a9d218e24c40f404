/* Whether the points of a cell or face can miss a part of a formula, and its projection if so. */
#ifndef DDELM_LAYOUT_PROJECTOR_H
#define DDELM_LAYOUT_PROJECTOR_H

#include "layout/projection.h"

/* One formula, for any number of cells. */
typedef struct {
    const Bounded *formula;
    const Rule *gauss; /* of the points */
    /* What is gentle in the whole domain for this many times the points counts as plain. */
    int leniency;
    double tolerance;    /* of the integrals */
    Survey *survey;      /* NULL at first */
    Remainder remainder; /* of the last cell, if that was projected */
} Projector;

typedef enum { PLAIN, PROJECTED, NO_MEMORY_TO_PROJECT } Projection;

/* On a face, or in the cell for INSIDE. `values` are the formula's at the points, or NULL; a
 * projection replaces them. */
Projection projector_run(Projector *projector, const Decomposition *decomposition, int cell,
                         int face, double *values, Arena *arena);

/* From the bounds on the whole domain, in a cell and on all its faces. */
bool cell_is_surely_plain(const Decomposition *decomposition, int cell, const Bounded *formula,
                          int points);

#endif
