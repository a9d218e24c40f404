/* Shares a host's cores out among its ranks. */
#ifndef DDELM_RUNTIME_CORES_H
#define DDELM_RUNTIME_CORES_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int count;      /* of this rank's cores */
    bool is_shared; /* there are too few cores, so other ranks run on them too */
    int unused;     /* cores of the host that no rank's binding allows */
} CoreShare;

/* Row r of `allowed` says which of the host's cores rank r's binding allows. Sets `mine` likewise.
 * Every rank works out the same division, in which no two share a core while another that they may
 * use is free. False if there is no memory. */
bool cores_divide(const uint8_t *allowed, int ranks, int cores, int rank, uint8_t *mine,
                  CoreShare *share);

#endif
