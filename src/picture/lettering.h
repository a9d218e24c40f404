/* Text in pictures. Sizes and places are in points. */
#ifndef DDELM_PICTURE_LETTERING_H
#define DDELM_PICTURE_LETTERING_H

#include <cairo.h>

typedef struct {
    double x, y;
} Spot;

/* The share of a text's width that lies before its spot. */
#define ALIGN_START 0.0
#define ALIGN_CENTRE 0.5
#define ALIGN_END 1.0

/* Turns hinting off, so that text has the same size in every format. */
void lettering_begin(cairo_t *cairo);

/* These take valid UTF-8 without control characters. The spot is half-way up a digit. */
double lettering_width(cairo_t *cairo, const char *text, double size);
void lettering_draw(cairo_t *cairo, const char *text, double size, Spot spot, double align);

/* Any bytes, centred, in as many lines of at most `width` as they need. The last is at `spot`. */
void lettering_draw_title(cairo_t *cairo, const char *title, double size, Spot spot, double width);

#endif
