/* What measures an energy fit with one Gauss rule, in every cell alike. Samples and maps are as
 * kernels/tensor.h has them. */
#ifndef DDELM_CODELETS_ENERGY_GAUGE_H
#define DDELM_CODELETS_ENERGY_GAUGE_H

#include "codelets/measure_tasks.h"
#include "layout/energy.h"

struct Gauge {
    const Rule *rule;
    int dimension;
    int tied_degrees[2]; /* of an inner face, and of a side with a value */
    bool finds_errors;   /* as well as the integrals */
    Matrix features;
    const double *roots, *facet_roots; /* of the weights */
    Matrix slopes, slopes_back, modes, modes_back, waves, ends[2];
    double *wave_squares, *end_squares; /* of each wave: its number, and its value at an end */
};

/* NULL if there is no memory. */
Gauge *gauge_create(const SpacePlan *plan, const Rule *rule, int dimension, Arena *arena);

/* These have NULL data if there is no memory, or if their input has. */

/* From a cell's samples to those on a facet. */
Matrix gauge_trace(const Gauge *gauge, int facet, Matrix samples, Arena *arena);
/* From those to the Legendre modes of a face on it, with the face's first axis fastest. */
Matrix gauge_face_modes(const Gauge *gauge, const Chart *chart, Matrix samples, Arena *arena);
/* The transpose of that, for moments by ascending total degree. */
Matrix gauge_spread(const Gauge *gauge, const Chart *chart, Matrix moments, Arena *arena);

/* Adds the transpose of the trace, times a factor. */
void gauge_add_facet(const Gauge *gauge, int facet, double factor, Matrix on_facet, Matrix samples);

#endif
