/* The steps for what kernels/reduction.h does on a CPU. They can apply any reflectors, but make
 * only those whose `blocks` have at most DEVICE_TILE rows. */
#ifndef DDELM_CODELETS_OPENCL_REDUCTION_H
#define DDELM_CODELETS_OPENCL_REDUCTION_H

#include "codelets/opencl/dense.h"

void steps_qr_add_ridge(Steps *steps, View panel, double ridge);
void steps_qr_factor(Steps *steps, View panel, View blocks);
void steps_qr_apply(Steps *steps, View panel, View blocks, View columns);

typedef struct {
    View rows;
    int conditions;
    View blocks;
} SweepView;

void steps_sweep_factor(Steps *steps, SweepView sweep, View diagonal);
void steps_sweep_apply(Steps *steps, SweepView sweep, View top, View rows);

void steps_neumann_from_dirichlet(Steps *steps, View gram, View flux, View map);

#endif
