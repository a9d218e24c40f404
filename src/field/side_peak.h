/* The highest of the values that a field's sides prescribe. There u is known without the field. */
#ifndef DDELM_FIELD_SIDE_PEAK_H
#define DDELM_FIELD_SIDE_PEAK_H

#include "linear/space.h"

/* Of sign × u. */
typedef struct {
    double height, at[MAX_DIMENSION];
    double uncertainty; /* INFINITY if there is no highest */
} Peak;

/* Its height is -INFINITY if no side prescribes u. False if there is no memory. */
bool find_side_peak(const Space *space, const Data *data, double sign, Peak *peak);

#endif
