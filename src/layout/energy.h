/* The energy fit's choices for a cell that is a box: Gauss points, and each face's Legendre moments
 * up to a total degree as its only interface rows. docs/energy.md derives the fit. */
#ifndef DDELM_LAYOUT_ENERGY_H
#define DDELM_LAYOUT_ENERGY_H

#include "layout/chart.h"
#include "layout/collocation.h"

/* Whether every block is a rectangle or a box. */
bool mesh_has_only_boxes(const Mesh *mesh);

/* As many as there are polynomials of that degree. */
int energy_neurons(int degree, int dimension);
/* The highest degree whose polynomials are no more than the neurons. */
int energy_degree(int neurons, int dimension);
/* Of the moments that tie a face to its neighbour, or to a side's value. */
int energy_face_degree(const SpacePlan *plan, int dimension, bool is_side);

/* Nitsche's, over the stiffness and the cell's width across the face. The polynomials through that
 * many points need no more to keep the energy positive. */
static inline double energy_penalty(int points)
{
    return 1.05 * points * (points + 1);
}

/* NULL if there is no memory. */
Collocation *collocation_energy(const Decomposition *decomposition, const SpacePlan *plan,
                                Arena *arena);

/* A cell's edges, along its own axes. */
typedef struct {
    double edge[MAX_DIMENSION];
    double measure;
} BoxSize;

BoxSize cell_box_size(const Decomposition *decomposition, int cell);

/* Over the product of the edges, where a facet's is 1. */
static inline double chart_share(const Chart *chart)
{
    return fabs(chart->dimension == 1 ? chart->span[0] : chart->span[0] * chart->span[1]);
}

#endif
