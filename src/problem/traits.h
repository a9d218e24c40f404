/* What a problem's coefficients are like, from a lattice over its domain. */
#ifndef DDELM_PROBLEM_TRAITS_H
#define DDELM_PROBLEM_TRAITS_H

#include "problem/operators.h"

typedef struct {
    const Key *resonant;  /* a coefficient that is negative and may cause a resonance, or NULL */
    double wave_number;   /* the largest that it gives */
    double contrast;      /* of the stiffness, largest over smallest */
    double row_contrast;  /* the largest weight of a region */
    bool is_built_in;     /* only those equations say which of their coefficients can resonate */
    bool conserves;       /* the sources must leave through the sides: there is no flow */
    bool has_smooth_data; /* so that only the shape of the domain can cause a singularity */
    /* It is of second order, every side fixes u, and there is no resonance or flow: a misfit then
     * causes an error of about its own size. */
    bool is_benign;
} Traits;

/* Also sets the operators' `floats`, weights and bodies, which live in `arena`. It refuses a
 * coefficient that is not positive somewhere on the lattice: the collocation points alone would
 * miss one that vanishes at a corner or along a line. */
bool traits_find(Traits *traits, Operators *operators, const Mesh *mesh, Arena *arena,
                 Error *error);

#endif
