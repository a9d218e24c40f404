/* What a problem's coefficients are like, from a lattice over its domain. */
#ifndef DDELM_PROBLEM_TRAITS_H
#define DDELM_PROBLEM_TRAITS_H

#include "problem/data.h"

typedef struct {
    const Key *resonant; /* a coefficient that is negative and may cause a resonance, or NULL */
    double wave_number;  /* the largest that it gives */
    double least_stiffness;
    double contrast; /* of the stiffness, largest over smallest */
    double
        junction_contrast; /* the part of it that can strengthen a singularity: see junctions.h */
    double row_contrast;   /* the largest weight of a region */
    double biot;           /* the largest `transfer`, over the stiffness across the domain */
    bool has_convection;
    bool is_symmetric, is_coercive; /* as the equation declares, if the coefficients allow it */
    double peclet;                  /* of the flow's largest component, across the whole domain */
    /* It is coercive and of second order, and any flow is too slow to change that. */
    bool is_diffusive;
    bool is_plate_with_corners; /* that may be re-entrant */
} Traits;

/* Also sets the operators' null space, weights and bodies, which live in `arena`. It refuses a
 * coefficient that is not positive somewhere on the lattice: the collocation points alone would
 * miss one that vanishes at a corner or along a line. */
bool traits_find(Traits *traits, Operators *operators, const Mesh *mesh, Arena *arena,
                 Error *error);

#endif
