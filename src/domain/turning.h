/* A plane domain in coordinates that follow its sides. */
#ifndef DDELM_DOMAIN_TURNING_H
#define DDELM_DOMAIN_TURNING_H

#include "domain/domain.h"

/* Turns it about the origin, but only if its shapes and borders then suit a grid. */
void domain_turn_to_axes(Domain *domain, Arena *arena);

static inline bool domain_is_turned(const Domain *domain)
{
    return domain->heading[0] != 0 || domain->heading[1] != 0;
}

/* From the domain's coordinates to the user's. */
void domain_turn_back(const Domain *domain, double *point);

#endif
