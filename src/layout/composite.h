/* A quadrature rule that is made for one formula on one cell or face. The formula's bounds say
 * where to halve it and where to cut it, so no part of the formula can fall between its nodes. */
#ifndef DDELM_LAYOUT_COMPOSITE_H
#define DDELM_LAYOUT_COMPOSITE_H

#include "layout/chart.h"
#include "problem/bounded.h"

/* Whether a Gauss rule of so many points along each axis meets all that there is of the formula.
 * `survey` is of its outline. */
bool sheet_is_plain(const Sheet *sheet, const Bounded *formula, Survey *survey, int points);
/* The same at no cost, from the bounds on the whole domain, which know less. */
bool sheet_is_surely_plain(const Sheet *sheet, const Bounded *formula, int points);

typedef struct {
    double t;      /* along its line */
    double weight; /* in the chart, which has the measure 1 */
    double stretch, value;
    bool follows_cut;
} Knot;

/* Knots along one axis. Lines that follow each other mostly share their outermost coordinate. */
typedef struct {
    int axis[MAX_DIMENSION]; /* its own, and then the outer ones */
    double t[MAX_DIMENSION];
    int first, end;
} KnotLine;

typedef struct {
    Knot *knots;
    KnotLine *lines;
    int knot_count, line_count;
    /* Integrals over the chart: of the size of the formula, and of what its bounds leave open. */
    double size, doubt;
} Composite;

typedef struct {
    int points;       /* the formula may be multiplied by polynomials of a degree below this */
    double tolerance; /* relative to the integral of its size */
} Demand;

/* Its cost is bounded whatever the demand. False if there is no memory. Free it either way. */
bool composite_create(Composite *rule, const Sheet *sheet, const Bounded *formula, Demand demand);
void composite_free(Composite *rule);

/* The variables at a knot of a line. */
void knot_place(const Sheet *sheet, const KnotLine *line, const Knot *knot,
                double variables[VARIABLE_COUNT]);

#endif
