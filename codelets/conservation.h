/* Least squares lets a cell lose a little of what it should conserve, which acts as a point source
 * on the whole domain. A heavy row cannot prevent that: R is singular to rounding, so a fit of
 * rough data meets such a row with noise. So the mean fluxes are corrected after the reduction, by
 * the least change that closes the balance
 *
 *     mean fluxes through the inner faces + data = sink,
 *
 * where the data are the integrals of the source and of the sides' data. The sink is the sweep's
 * last output: what the reaction, the flow and the sides' transfer take. */
#ifndef DDELM_CODELETS_CONSERVATION_H
#define DDELM_CODELETS_CONSERVATION_H

#include "codelets/factors.h"
#include "layout/network.h"
#include "layout/rows.h"

/* A flow's velocity at a cell's points, axis by axis. False on an error. */
bool flow_velocity(double *velocity[MAX_DIMENSION], const CellRows *rows,
                   const Decomposition *cells, Arena *arena, Error *error);

/* How far a side's condition gives the flux, from 0 for a value to 1. An error in u spoils the
 * condition by the transfer, and the network's derivative by the stiffness over the cell's width.
 */
double condition_share(const Stencil *stencil, const RowBlock *block, int point);

/* Writes the terms of a class's balance into its zeroed `scales`, from its evaluated rows. */
bool conservation_assemble(const Task *task, const Group *group, const CellClass *class,
                           const CellRows *rows, const Network *network, double *scales);

typedef struct {
    double *of_data;   /* each scaled data row's weight */
    double *of_fluxes; /* each flux row's */
    double *sink;      /* of each neuron */
    /* The part of the defect that the fluxes take, over the square of their weights. */
    double *closure;
} BalanceTerms;

/* The tasks of these must read the group's scales. */
BalanceTerms task_balance_terms(const Task *task, const Group *group, int class_index);
void conservation_set_sink(const Task *task, const Group *group, int class_index,
                           const Panel *panel);
/* The data's term, for each column of scaled data rows. */
void conservation_add_data(const Task *task, const Group *group, int class_index, Matrix data,
                           Matrix outputs);
/* `outputs` are the sweep's rows after the last panel. */
void conservation_close(const Task *task, const Group *group, int class_index, Matrix outputs);

#endif
