/* What is made from a snapshot, besides pictures. Numbers are printed in the C locale. */
#ifndef DDELM_OUTPUT_OUTPUT_H
#define DDELM_OUTPUT_OUTPUT_H

#include "runtime/ranks.h"
#include "snapshot/snapshot.h"

/* An unstructured grid in VTK's XML format. */
bool vtu_write(const Snapshot *snapshot, const char *path, Error *error);

/* The same in pieces, from each rank's share of the solution. `path` ends in .pvtu. No old file is
 * replaced until all new ones are complete. Collective. */
bool pvtu_write(const Snapshot *snapshot, const Ranks *ranks, const char *path, Error *error);
/* Bad input if this rank could not write its piece. */
bool pvtu_check(const char *path, int rank, Error *error);

/* CSV, at those points of a regular grid that lie in the domain. */
bool grid_write(const Snapshot *snapshot, const char *path, Error *error);

#endif
