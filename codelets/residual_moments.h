/* A solution's residual as the load whose solution is its error. Only the low moments are kept: the
 * solve has already fitted the whole as well as it can, and only they act beyond their cell. */
#ifndef DDELM_CODELETS_RESIDUAL_MOMENTS_H
#define DDELM_CODELETS_RESIDUAL_MOMENTS_H

#include "codelets/batch.h"
#include "layout/rows.h"

typedef struct {
    const Collocation *collocation; /* with a row for each moment */
    Buffer *const *data; /* by slice: of the data less the rows, a column for each cell */
    const SharedVector *values, *fluxes; /* of each cell's own, with a part for each slice */
} ResidualMoments;

size_t residual_data_length(const Collocation *collocation, const Slice *slice);

/* Where a task stands in a slice's three arrays. */
typedef struct {
    const Collocation *collocation;
    double *data, *values, *fluxes;
} MomentCursor;

/* A run's part of each, with a column for each cell. Its blocks follow each other. */
typedef struct {
    Matrix data, values, fluxes;
} RunMoments;

/* Moves the cursor past the run. */
RunMoments moments_of_run(MomentCursor *cursor, const Layout *layout, Run run,
                          const CellRows *rows);

/* Both take the next block's rows off `moments`. Values are unscaled, with a column for each cell.
 * False if there is no memory. */
bool moments_store(RunMoments *moments, const Layout *layout, const RowBlock *block, Matrix values,
                   Arena *scratch);
bool moments_expand(RunMoments *moments, const Layout *layout, const RowBlock *block, Matrix values,
                    Arena *scratch);

#endif
