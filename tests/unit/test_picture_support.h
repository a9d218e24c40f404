/* Snapshots whose fields are known, and the pixels of their pictures. */
#ifndef DDELM_TESTS_PICTURE_SUPPORT_H
#define DDELM_TESTS_PICTURE_SUPPORT_H

#include <cairo.h>

#include "picture/colours.h"
#include "picture/picture.h"

/* The ring between the radii 1 and 2; in 3D, the pipe from z = 0 to 3. Its half with y < 0 is
 * region 1, and the leaves at one place of the inner rim are split twice. */
const Forest *ring_forest(int dimension, Arena *arena);

/* u = constant + slope . point. It is freed with the arena. */
Snapshot linear_snapshot(const Forest *forest, double constant, const double *slope, Arena *arena);

typedef struct {
    cairo_surface_t *image;
    int left, right, top, bottom; /* the box of the colours, without the colour bar */
} Pixels;

/* Of a PNG file whose colour bar, if any, is on the right. */
Pixels pixels_read(const char *path);
Colour pixel_colour(const Pixels *pixels, int column, int row);
/* At these shares of the box, from its lower left corner. */
Colour pixel_at(const Pixels *pixels, double across, double up);
/* The colour's place in the map, from 0 to 1; NaN for one that is not in it, such as a line's. */
double colour_place(ColourMap map, Colour colour);

#endif
