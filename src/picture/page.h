/* A white page in any of the formats. */
#ifndef DDELM_PICTURE_PAGE_H
#define DDELM_PICTURE_PAGE_H

#include <cairo.h>
#include <stdio.h>

#include "base/error.h"
#include "trace/palette.h"

enum { PAPER = 0xFFFFFF };

typedef enum { FORMAT_PNG, FORMAT_PDF, FORMAT_SVG, FORMAT_COUNT } Format;

typedef struct {
    cairo_rectangle_t area; /* in whole points */
    int pixels_per_point;   /* of a PNG file */
    void (*paint)(cairo_t *cairo, const void *content);
    const void *content;
} Page;

bool page_write(const Page *page, Format format, FILE *stream, Error *error);

void set_colour(cairo_t *cairo, Colour colour);

#endif
