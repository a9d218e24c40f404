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
    bool has_convection;
    bool is_symmetric, is_coercive; /* as the equation declares, if the coefficients allow it */
    /* The problem is symmetric, coercive and of second order, with values on all sides and a
     * contrast below 100. A misfit then causes an error of about its own size. */
    bool is_coercive_dirichlet;
    bool is_dirichlet_box; /* such a problem on a rectangle or box without holes, regions or borders
                            */
    bool is_plate_with_corners; /* that may be re-entrant */
    bool has_smooth_data;       /* in such a box, so that only corners and edges can be singular */
} Traits;

/* Also sets the operators' null space, weights and bodies, which live in `arena`. It refuses a
 * coefficient that is not positive somewhere on the lattice: the collocation points alone would
 * miss one that vanishes at a corner or along a line. */
bool traits_find(Traits *traits, Operators *operators, const Data *data, const Mesh *mesh,
                 Arena *arena, Error *error);

/* Renews what depends on the data. */
void traits_follow_data(Traits *traits, const Operators *operators, const Data *data);

#endif
