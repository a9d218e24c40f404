/* Brings a field together on rank 0. */
#ifndef DDELM_FIELD_GATHER_H
#define DDELM_FIELD_GATHER_H

#include "linear/field.h"
#include "runtime/running.h"
#include "snapshot/snapshot.h"

/* A snapshot of a solution of `problem`, which says nothing yet of how the solve went. NULL on an
 * error, which the ranks have yet to share, and on other ranks. No task may be pending. Collective.
 */
Snapshot *field_gather(const Runtime *runtime, const Field *field, const Problem *problem,
                       Error *error);

#endif
