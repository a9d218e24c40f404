/* A leaf or one of its contacts as the image of a unit interval, square or cube. */
#ifndef DDELM_LAYOUT_CHART_H
#define DDELM_LAYOUT_CHART_H

#include "formula/outline.h"
#include "layout/decomposition.h"

/* Where a patch lies in its leaf's unit square or cube: start + Σ t[i] span[i] e_axis[i]. */
typedef struct {
    int dimension;
    int axis[MAX_DIMENSION];
    double start[MAX_DIMENSION], span[MAX_DIMENSION];
    int facet; /* of a face */
} Chart;

Chart whole_chart(int dimension);
Chart contact_chart(const Contact *contact, int dimension);
/* Of a cell that is not joined for INSIDE, or of one of its faces. */
Chart cell_chart(const Decomposition *decomposition, int cell, int face);
/* Which of its neighbour's facets has that face of such a cell. */
int cell_facet_across(const Decomposition *decomposition, int cell, int face);
/* The patch's measure per unit of the chart, and a face's outward normal. */
double chart_stretch(const Chart *chart, int dimension, const Mapped *mapped, double *normal);

typedef struct {
    double variables[VARIABLE_COUNT];
    double tangent[MAX_DIMENSION][MAX_DIMENSION]; /* [chart][space] */
    double stretch;
} ChartPoint;

/* A chart with its leaf. */
typedef struct {
    const Decomposition *decomposition;
    int leaf;
    Chart chart;
    bool is_affine, is_curved;
    Enclosure block;
    ChartPoint middle;
    double length[MAX_DIMENSION];   /* of each axis */
    double rounding[MAX_DIMENSION]; /* a few roundings of a point, along each axis of the chart */
} Sheet;

/* The sheets that make up a face, or the cell for INSIDE. */
int cell_sheet_count(const Decomposition *decomposition, int cell, int face);
Sheet cell_sheet(const Decomposition *decomposition, int cell, int face, int index);
/* One of no leaf, on a box that holds a joined cell. It may reach out of the domain. */
Sheet cell_envelope(const Decomposition *decomposition, int cell);
/* The variables at a point of the chart. Returns the stretch there. */
double sheet_place(const Sheet *sheet, const double *t, double variables[VARIABLE_COUNT]);

/* A part of a chart. Along an axis it may have no width. */
typedef struct {
    Interval along[MAX_DIMENSION];
} Tile;

#define WHOLE_TILE ((Tile){{{0, 1}, {0, 1}, {0, 1}}})

/* It stops a few roundings short of the sheet's edges, so that a jump on one does not count. */
Box sheet_box(const Sheet *sheet, const Tile *tile, double reach);

#endif
