/* One stretch of a run in a chart: its phases, its rows and its axis. One pixel is one column of a
 * lane. */
#ifndef DDELM_TRACE_PANEL_H
#define DDELM_TRACE_PANEL_H

#include "trace/figures.h"
#include "trace/rows.h"
#include "trace/sketch.h"

enum { CHART_MARGIN = 16, CHART_FONT = 13, CHART_INK = 0x111111, CHART_FAINT_INK = 0x555555 };
enum { POINTER_SIZE = 9 };

typedef struct {
    Sketch *sketch;
    const Figures *figures;
    const Rows *rows;
    const char *caption;
    Window window;
    Window boxed; /* or zero */
    double left;  /* of the lanes */
    double top;
} Panel;

/* The room that the rows' labels need before the lanes. */
double panel_left(const Rows *rows);

/* Returns its lower edge. */
double panel_draw(Panel panel);

#endif
