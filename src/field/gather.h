/* Makes a snapshot of a field: all of it on rank 0, or each rank's share. */
#ifndef DDELM_FIELD_GATHER_H
#define DDELM_FIELD_GATHER_H

#include "linear/field.h"
#include "runtime/running.h"
#include "snapshot/snapshot.h"

/* A snapshot of a solution of `problem`, which says nothing yet of how the solve went. NULL on an
 * error, which the ranks have yet to share, and on ranks that get none. No task may be pending.
 * Collective.
 */
Snapshot *field_snapshot(const Runtime *runtime, const Field *field, const Problem *problem,
                         SnapshotScope scope, Error *error);

#endif
