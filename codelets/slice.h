/* The unit in which tasks load, recover and measure cells. */
#ifndef DDELM_CODELETS_SLICE_H
#define DDELM_CODELETS_SLICE_H

#include "kernels/matrix.h"
#include "layout/layout.h"
#include "task/task.h"

/* Cells of one batch, whose classes are in one group. */
typedef struct {
    const Layout *layout;
    int index, batch, group;
    Range cells;
} Slice;

static inline int slice_size(const Slice *slice)
{
    return slice->cells.end - slice->cells.first;
}

/* A slice's buffer of coefficients has a column for each cell. Until they are recovered, it holds
 * Qᵀ of the cells' data. */
size_t slice_coefficients_length(const Slice *slice);
Matrix task_coefficients(const Task *task, const Slice *slice, Buffer *coefficients, Run run);

/* After those, an energy fit keeps the outward fluxes that it has passed, which balance exactly:
 * their integrals against each inner face's polynomials, and then their samples on the sides, times
 * the sides' measures. Of a side's, only the moments that tie it count. */
Matrix task_passed_fluxes(const Task *task, const Slice *slice, Buffer *coefficients, Run run);

/* Its buffer of loads has [w; -d] of each cell: the cell's response to its data. */
size_t slice_loads_length(const Slice *slice);
Matrix task_loads(const Task *task, const Slice *slice, Buffer *loads, Run run);

#endif
