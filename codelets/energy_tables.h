/* The shared network's features in the unit cell, made orthonormal on the Gauss points. All their
 * derivatives and traces are those of the polynomials through the samples. So the sums integrate by
 * parts exactly, however much rounding has gone into the last features. */
#ifndef DDELM_CODELETS_ENERGY_TABLES_H
#define DDELM_CODELETS_ENERGY_TABLES_H

#include "codelets/factors.h"
#include "layout/energy.h"

/* Each has a column for each neuron, and samples as kernels/tensor.h has them. */
typedef struct {
    Matrix values, triangle; /* the QR factorization of the features' samples */
    Matrix slopes[MAX_DIMENSION], grams[MAX_DIMENSION];
    Matrix traces[MAX_FACETS], outflows[MAX_FACETS]; /* the values and the outward slopes */
    /* Of whole facets: their moments up to the degree of a side. */
    Matrix trace_moments[MAX_FACETS], outflow_moments[MAX_FACETS];
    /* And the lower triangle of what an inner face there adds to the form of a unit cell. */
    Matrix face_forms[MAX_FACETS];
    size_t size;
} EnergyTables;

/* With NULL storage it gives only the shapes and the size. */
EnergyTables energy_tables_at(const Layout *layout, double *storage);

/* A class's scales. */
typedef struct {
    double *of_data;
    double *conductances; /* of the cell, along each axis */
    double *penalties;    /* of each row on a side; 0 unless that has a value */
} EnergyScales;

static inline EnergyScales task_energy_scales(const Task *task, const Group *group, int class_index)
{
    double *scales = task_row_scales(task, group, class_index);
    double *conductances = scales + group->layout->classes[class_index].data_rows;
    return (EnergyScales){scales, conductances, conductances + MAX_DIMENSION};
}

/* The step between samples along an axis. */
static inline int sample_stride(const Layout *layout, int axis)
{
    return rule_points(&layout->collocation->inside_rule, axis);
}

/* The outward component at a facet, from the samples of a vector's component along its axis. Its
 * data are NULL if there is no memory. */
Matrix facet_outflow(const Layout *layout, int facet, Matrix samples, Arena *arena);

/* The map from a facet's samples to the moments of a face on it, by ascending total degree. Its
 * data are NULL if there is no memory. */
Matrix face_moment_map(const Rule *rule, const Chart *chart, int degree, Arena *arena);

/* Before they are made orthonormal. False if there is no memory. */
bool sample_features(const SpacePlan *plan, const Rule *rule, int dimension, Matrix samples,
                     Arena *arena);

void insert_energy_tables(Graph *graph, const Layout *layout, Buffer *tables);

#endif
