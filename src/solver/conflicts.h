/* Where the prescribed values jump: between two sides that meet, or within one. */
#ifndef DDELM_SOLVER_CONFLICTS_H
#define DDELM_SOLVER_CONFLICTS_H

#include "mesh/ridges.h"
#include "problem/data.h"
#include "runtime/info.h"

typedef struct {
    const Operators *operators;
    const Data *data;
    const Mesh *mesh;
    Ridges ridges;
    double least_jump; /* a smaller one counts as rounding */
} Boundary;

/* These return false if there is no memory. */

/* Flags each side whose value conflicts with another side's, and warns of the largest conflict.
 * The flux density beside a jump is ±1/r. Where both signs fall on one side they cancel: however
 * the jump is smoothed, the side's net flux has the same limit. So only these sides have none. */
bool find_conflicts(const Boundary *boundary, bool *conflicting, Warnings *warnings);

/* Whether the values jump across a ridge, that far along it. */
bool jumps_at_ridge(const Boundary *boundary, const Ridge *ridge, double along, bool *jumps);
/* Whether they jump at a reference point inside a block's facet. */
bool jumps_in_facet(const Boundary *boundary, int block, int facet, const double *reference,
                    bool *jumps);

#endif
