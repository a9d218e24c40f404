/* A plot area with its axes, headings and colour bar. Lengths are in points, from the area's upper
 * left corner. */
#ifndef DDELM_PICTURE_FIGURE_H
#define DDELM_PICTURE_FIGURE_H

#include <stdio.h>

#include "base/error.h"
#include "picture/colours.h"
#include "picture/lettering.h"
#include "picture/page.h"
#include "picture/scale.h"

enum { PIXELS_PER_POINT = 3, REMARK_BYTES = 192 };
enum { INK = 0x1A1A1A, FAINT_INK = 0x555555 };
#define LABEL_SIZE 9.0

typedef struct {
    Scale scale; /* of kind SCALE_COUNT, it has one colour for each whole number */
    ColourMap colours;
    bool has_less, has_more;  /* some values lie past that end */
    const char *const *names; /* of the whole numbers from 1 on, in any bytes; or NULL */
} ColourBar;

typedef struct Figure Figure;
struct Figure {
    double width, height;
    Scale x, y;
    bool has_grid, has_bar;
    ColourBar bar;
    const char *title; /* any bytes, or NULL */
    char remark[REMARK_BYTES], warning[REMARK_BYTES];
    /* Draws within the plot area. */
    void (*paint)(cairo_t *cairo, const Figure *figure);
    const void *content;
};

static inline Spot figure_spot(const Figure *figure, double x, double y)
{
    return (Spot){figure->width * scale_fraction(&figure->x, x),
                  figure->height * (1 - scale_fraction(&figure->y, y))};
}

/* Adds a clause to the line under the title. Its hyphens become minus signs. */
PRINTF_LIKE(2) void figure_remark(Figure *figure, const char *format, ...);

Colour bar_colour(const ColourBar *bar, double value);

/* On a page that fits it tightly. */
bool figure_write(const Figure *figure, Format format, FILE *stream, Error *error);

#endif
