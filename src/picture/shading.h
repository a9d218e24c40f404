/* The values on a section's pieces, as pixels and as contour lines. */
#ifndef DDELM_PICTURE_SHADING_H
#define DDELM_PICTURE_SHADING_H

#include "picture/section.h"

/* The plot area's pixels, row by row from the top. */
typedef struct {
    int width, height;
    double *values;
    bool *is_covered;
} Raster;

/* False if there is no memory. */
bool raster_fill(Raster *raster, const Section *section);

/* The size that this share of the covered area stays below. NaN without memory or finite values. */
double raster_quantile(const Raster *raster, double share, Arena *arena);

/* The result is to be destroyed. Values that are not finite are grey. */
cairo_surface_t *raster_colour(const Raster *raster, const ColourBar *bar);

/* Adds to the path the lines at round values of a linear scale; fewer where they would crowd. */
void trace_contours(cairo_t *cairo, const Section *section, const Scale *scale);

#endif
