/* The sections of a stored solution. */
#ifndef DDELM_SNAPSHOT_SECTIONS_H
#define DDELM_SNAPSHOT_SECTIONS_H

#include "snapshot/cursor.h"
#include "snapshot/snapshot.h"

/* Fills an empty snapshot, whose arena is the cursor's, from all that lies before the checksum. */
bool sections_parse(Cursor *file, int format, Snapshot *snapshot);

#endif
