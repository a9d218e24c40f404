/* The coarse values that are held, since the rows alone leave a level of u all but free. */
#ifndef DDELM_LAYOUT_ANCHORS_H
#define DDELM_LAYOUT_ANCHORS_H

#include "layout/layout.h"

/* Sets the layout's anchors, alike on all ranks. False if there is no memory. */
bool anchors_choose(Layout *layout, Arena *arena);

/* Writes each body's level into the coarse vector of a range of positions. */
void anchors_set_levels(const Layout *layout, Range range, const double *levels, double *coarse);

#endif
