/* Where the rows at a face's points go among the interface rows of a cell. */
#ifndef DDELM_LAYOUT_PLACEMENT_H
#define DDELM_LAYOUT_PLACEMENT_H

#include "layout/layout.h"
#include "layout/rows.h"

enum { MAX_PLACEMENTS = 2 * PORT_PARTS };

/* Rows from `first_row` on are factor * mixing * the block's rows. The Dirichlet problem's rows are
 * in the order of RowKind; the Neumann problem's are coarse values, fine fluxes, fine values. */
typedef struct {
    bool is_neumann;
    int first_row, rows;
    const double *mixing;
    double factor;
} Placement;

/* For an evaluated continuity or flux block of the class's cell. Returns how many there are. */
int place_block(const Layout *layout, const CellClass *class, const RowBlock *block,
                Placement placements[MAX_PLACEMENTS]);

#endif
