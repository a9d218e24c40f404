/* What is made from a snapshot, besides pictures. Numbers are printed in the C locale. */
#ifndef DDELM_OUTPUT_OUTPUT_H
#define DDELM_OUTPUT_OUTPUT_H

#include "snapshot/snapshot.h"

/* An unstructured grid in VTK's XML format. */
bool vtu_write(const Snapshot *snapshot, const char *path, Error *error);

/* CSV, at those points of a regular grid that lie in the domain. */
bool grid_write(const Snapshot *snapshot, const char *path, Error *error);

#endif
