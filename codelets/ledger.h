/* What enters and leaves a run of cells, and the fluxes through its sides that follow. Each call
 * takes the first field's rows, with a column for each cell. */
#ifndef DDELM_CODELETS_LEDGER_H
#define DDELM_CODELETS_LEDGER_H

#include "codelets/measure_tasks.h"

typedef struct {
    int side;
    double measure;  /* of the part where the condition does not give the flux */
    double openness; /* from 0, where it does everywhere, to 1 for a value */
} Outlet;

/* Start with the first three set and the rest zero. */
typedef struct {
    const Operators *operators;
    Measures *measures;
    double *
        losses; /* by cell: its source, less the reaction and the flow, plus its network's fluxes */
    double
        outer; /* the sum of those, with the sides' fluxes as reported and without the inner ones */
    double residual;     /* the integral of the data less the interior rows */
    double inner_fluxes; /* of the last condition */
    double corrections;  /* by which the sides' fluxes differ from the networks' */
    Outlet outlets[MAX_FACES];
    int outlet_count;
} Ledger;

/* `derivatives` are those of the block's terms, and `rows` their scaled sum. */
void ledger_add_interior(Ledger *ledger, const RowBlock *block, Matrix derivatives, Matrix rows,
                         const double *source);
void ledger_add_flow(Ledger *ledger, const Patch *patch, const double *velocity, Matrix derivative);
/* `fluxes` are the networks', and `excess` is the side's scaled rows less their `data`. */
void ledger_add_side(Ledger *ledger, const Stencil *stencil, const RowBlock *block, Matrix fluxes,
                     Matrix excess, const double *data);
/* `fluxes` are scaled. */
void ledger_add_interface(Ledger *ledger, const RowBlock *block, Matrix fluxes);
/* Adds what is left to the measures. */
void ledger_close(Ledger *ledger);

#endif
