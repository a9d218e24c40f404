/* Rules on [0, 1], from which the points of cells and faces are made. */
#ifndef DDELM_LAYOUT_QUADRATURE_H
#define DDELM_LAYOUT_QUADRATURE_H

#include <stdbool.h>

#include "base/arena.h"

typedef struct {
    int count;
    double *node;   /* ascending */
    double *weight; /* of mean 1 */
} Rule;

bool rule_gauss(Rule *rule, int count, Arena *arena);
/* Equal weights, and both ends among the nodes. */
bool rule_uniform(Rule *rule, int count, Arena *arena);

/* The Legendre polynomial of that degree at t, orthonormal on [0, 1]. */
double legendre(int degree, double t);

/* The points of a tensor rule in that dimension; the first axis runs fastest. */
int rule_points(const Rule *rule, int dimension);

#endif
