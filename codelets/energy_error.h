/* The error of an energy fit, mode by mode. A mode's wave number tells how much of u a residual
 * stands for, so this holds in a cell of any proportions, and shows across which axis to cut it. */
#ifndef DDELM_CODELETS_ENERGY_ERROR_H
#define DDELM_CODELETS_ENERGY_ERROR_H

#include "codelets/energy_gauge.h"

/* A run of equal cells. Their coefficients are means. */
typedef struct {
    const Gauge *gauge;
    BoxSize size;
    CellMeasures *cells;
    Arena *arena;
    bool is_uniform; /* in its stiffness */
    double stiffness, reaction, transfer[MAX_DIMENSION];
    /* By axis, summed over the neighbours across it: their stiffness, and that times their depth.
     */
    double beside[MAX_DIMENSION], sheets_beside[MAX_DIMENSION];
    Frame frame;
} CellErrors;

/* Each of these adds to the cells' measures. False means no memory. */

/* The solution of each cell's own problem with free faces, whose source has these samples. */
bool cell_errors_add_residual(const CellErrors *errors, Matrix residual);

/* A jump of u across a face, or from a side's value, by its modes, which it overwrites.
 * `stiffness` is that of the softer cell. */
bool cell_errors_add_jump(const CellErrors *errors, const Chart *chart, double stiffness,
                          bool is_side, Matrix modes);

/* What the points miss of a block's formulas in one cell, as the mean square of its rows. */
void cell_errors_add_unseen(const CellErrors *errors, const RowBlock *block, const Chart *chart,
                            unsigned variables, int cell, double mean_square);
/* A misfit that comes from a formula of these `variables`, as formula_variables gives them. */
void cell_errors_add_misfit(const CellErrors *errors, unsigned variables, int cell, double misfit);

#endif
