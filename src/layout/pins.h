/* The coarse values that are pinned, since the rows alone leave a level of u free, or all but free.
 */
#ifndef DDELM_LAYOUT_PINS_H
#define DDELM_LAYOUT_PINS_H

#include "layout/layout.h"

typedef struct {
    int64_t *ports; /* the keys of those whose first value is pinned; the bodies' come first */
    int count, body_count;
} Pins;

/* All ranks choose alike. False if there is no memory. */
bool pins_choose(Pins *pins, const Collocation *collocation, const Operators *operators,
                 Arena *arena);

/* Writes each body's level into the coarse vector of a range of positions. */
void pins_set_levels(const Pins *pins, const Layout *layout, Range range, const double *levels,
                     double *coarse);

#endif
