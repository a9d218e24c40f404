/* The values that sides prescribe, at points of a mesh's facets and as limits towards them. */
#ifndef DDELM_PROBLEM_SIDE_VALUES_H
#define DDELM_PROBLEM_SIDE_VALUES_H

#include "problem/data.h"

typedef struct {
    const Mesh *mesh;
    int block, facet;
    const RightHandSide *datum; /* NULL unless the facet is on a side that prescribes u */
} DirichletFacet;

DirichletFacet held_facet(const Operators *operators, const Data *data, const Mesh *mesh, int block,
                          int facet);

/* Unchecked, at reference points of MAX_DIMENSION numbers each. NULL if there is no memory. */
double *held_values(const DirichletFacet *held, const double *references, int count, Arena *arena);

/* The least distance that the mesh's coordinates resolve well. */
double mesh_resolution(const Mesh *mesh);
/* The same as a step along one of the block's reference axes. */
double held_resolution(const DirichletFacet *held, int axis);

typedef struct {
    double value;
    double doubt; /* 0 if the datum is continuous there, and INFINITY if it has a pole */
} Limit;

/* Of the datum at a reference point that is approached within the facet, from the side to which
 * `direction` points. What a formula gives on its very jump says nothing of u. False if there is
 * no memory. */
bool held_limit(const DirichletFacet *held, const double *reference, const double *direction,
                Arena *arena, Limit *limit);

#endif
