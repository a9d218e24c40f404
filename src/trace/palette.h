/* The codelets' colours, which are the same in every kind of file. */
#ifndef DDELM_TRACE_PALETTE_H
#define DDELM_TRACE_PALETTE_H

#include <stdbool.h>

#include "trace/trace.h"

typedef unsigned Colour; /* 0xRRGGBB */

/* It depends on nothing but the codelet. Only the coarse solve is red, and only the Δ products are
 * blue. */
Colour codelet_colour(const TraceCodelet *codelet);

typedef struct {
    double red, green, blue; /* from 0 to 1 */
} Channels;

Channels colour_channels(Colour colour);

/* Whether white text is easier to read on it than black. */
bool colour_is_dark(Colour colour);

#endif
