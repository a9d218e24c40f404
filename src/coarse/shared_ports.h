/* The coarse rows that cells of several ranks share. Every rank finds the same list by itself. */
#ifndef DDELM_COARSE_SHARED_PORTS_H
#define DDELM_COARSE_SHARED_PORTS_H

#include "layout/layout.h"

typedef struct {
    int64_t key;
    bool is_flux;
    int rows;
    int depth; /* of the bisection that first parts its owners; the root's is 0 */
    int owner_count, owners[MAX_SHARERS];
} SharedPort;

/* In the order of their elimination: the deepest first, and fluxes before values. */
typedef struct {
    SharedPort *items;
    int count;
} SharedPorts;

/* False if there is no memory. */
bool shared_ports_find(SharedPorts *ports, const Layout *layout, Arena *arena);

bool port_has_owner_in(const SharedPort *port, Range ranks);

/* Half 0 or 1 of some ranks, as layout/partition.h bisects them. */
static inline Range half_of_ranks(Range ranks, int half)
{
    int middle = ranks.first + (ranks.end - ranks.first) / 2;
    return half ? (Range){middle, ranks.end} : (Range){ranks.first, middle};
}

#endif
