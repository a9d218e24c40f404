/* Each kind of plot fills in a figure, whose content lives in the arena. */
#ifndef DDELM_PICTURE_DRAWINGS_H
#define DDELM_PICTURE_DRAWINGS_H

#include <math.h>

#include "picture/figure.h"
#include "picture/plot.h"

typedef struct {
    const Snapshot *snapshot;
    Plot plot;
    Arena arena;
    Figure figure;
} Drawing;

/* The solution, its error, its gradient or its subdomains, over the domain. */
bool draw_map(Drawing *drawing, Error *error);
bool draw_convergence(Drawing *drawing, Error *error);
bool draw_cut(Drawing *drawing, Error *error);

/* Relative differences in u that are too small to be more than its error. */
static inline double solution_noise(const Snapshot *snapshot)
{
    return fmin(1e-7, fmax(1e-12, 100 * snapshot->estimate));
}

#endif
