/* A body is a part of the domain that conducts far better than whatever holds it: a stiff
 * inclusion, or a block that is barely cooled. Its level of u shows only in fluxes that least
 * squares cannot tell from rounding, so the solver finds that level from the body's balance. */
#ifndef DDELM_PROBLEM_BODIES_H
#define DDELM_PROBLEM_BODIES_H

#include "mesh/mesh.h"

enum { NO_BODY = -1 };

/* Typical values in a region, all in the units of its stiffness. */
typedef struct {
    double stiffness;
    double reaction;   /* the coefficient of u itself */
    double *transfers; /* by side; infinite where u is given */
} Conductance;

typedef struct {
    int count;
    /* A block in each body. If nothing holds the domain, one more follows for its stiffest part. */
    const int *pinned_blocks;
    int pin_count;
    const int *of_block;             /* the innermost; NULL if the one body is the whole domain */
    const Conductance *conductances; /* by region */
    double looseness; /* the largest stiffness over its coupling, even if there are no bodies */
} Bodies;

/* Finds none unless they are worth their further solves. False if there is no memory. */
bool bodies_find(Bodies *bodies, const Mesh *mesh, const Conductance *conductances, Arena *arena);

static inline int body_of_block(const Bodies *bodies, int block)
{
    return bodies->of_block ? bodies->of_block[block] : 0;
}

#endif
