/* The sizes of a space, over all ranks. */
#ifndef DDELM_LINEAR_COUNTS_H
#define DDELM_LINEAR_COUNTS_H

#include "linear/space.h"
#include "runtime/ranks.h"

typedef struct {
    int levels; /* how often the smallest subdomains were halved from the mesh's blocks */
    int64_t subdomains, neurons, factorizations, interface_unknowns, coarse_unknowns;
    double iteration_bytes; /* that an iteration reads of the classes' blocks */
} Counts;

/* Collective. */
Counts space_counts(const Space *space, const Ranks *ranks);

#endif
