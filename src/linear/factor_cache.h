/* The storage of a system's local factorizations. A class that an earlier system has factored, with
 * the same operators, keeps that factorization where it is. */
#ifndef DDELM_LINEAR_FACTOR_CACHE_H
#define DDELM_LINEAR_FACTOR_CACHE_H

#include "codelets/factors.h"
#include "linear/space.h"

typedef struct Store Store;

typedef struct {
    const Space *space;
    uint64_t key; /* of the operators */
    Pool pool;
    Group *groups;  /* those of the space */
    Store **stores; /* of each group */
    int count;
    Buffer *tables; /* of the energy fit, or NULL */
} FactorCache;

/* `earlier` is filled, or NULL. False if there is no memory. Free it whatever the result. */
bool factor_cache_create(FactorCache *cache, const Space *space, const Operators *operators,
                         const FactorCache *earlier);
void factor_cache_free(FactorCache *cache);

/* To factor the groups that are not cached: 2mn² - 2n³/3 for each class's m rows and n neurons. */
double factor_cache_qr_flops(const FactorCache *cache);

#endif
