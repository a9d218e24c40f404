/* What a picture shows, from the text of --plot. */
#ifndef DDELM_PICTURE_PLOT_H
#define DDELM_PICTURE_PLOT_H

#include "picture/picture.h"

typedef enum {
    PLOT_SOLUTION,
    PLOT_ERROR,
    PLOT_GRADIENT,
    PLOT_SUBDOMAINS,
    PLOT_CONVERGENCE,
    PLOT_CUT
} PlotKind;

typedef struct {
    PlotKind kind;
    int normal; /* in 3D, a map shows the plane where this coordinate is `position` */
    double position;
    double from[MAX_DIMENSION], to[MAX_DIMENSION]; /* a cut */
    double enters, leaves; /* the part of it, within [0, 1], that is in the domain's box */
} Plot;

#define PLOT_PLACE ((Place){.source = "--plot"})
#define AXIS_NAMES "xyz"

bool plot_parse(const char *text, Motif motif, Plot *plot, Error *error);

#endif
