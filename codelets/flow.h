/* What a flow adds to the estimate. Where cells cannot resolve the layer at an outlet, least
 * squares spreads the layer's rise over small jumps far upstream, which the error's solve fails to
 * undo in just the same way. */
#ifndef DDELM_CODELETS_FLOW_H
#define DDELM_CODELETS_FLOW_H

#include "codelets/measure_tasks.h"

/* The flow out through a face, at each of its points. */
typedef struct {
    Patch patch;
    double *outflow;
    double peclet; /* the largest outflow, in either direction, times the cell's width over the
                      stiffness */
} FaceFlow;

/* False on an error. */
bool face_flow(FaceFlow *flow, const Task *task, const Measurement *measurement, int cell,
               int face);

/* `jumps` are the neighbour's values less the cell's, times the roots of their weights. The cell
 * has `points` along an axis. */
void add_drift(Measures *measures, const FaceFlow *flow, const double *jumps, int points);

#endif
