/* The parts of VTK's XML files. */
#ifndef DDELM_OUTPUT_VTU_H
#define DDELM_OUTPUT_VTU_H

#include <stdio.h>

#include "output/piece.h"

/* A whole .vtu file, of the leaves that the snapshot holds. */
bool vtu_print(FILE *stream, const Snapshot *snapshot, const int steps[MAX_LEVEL + 1],
               Error *error);

/* The start of a .pvtu file: all that comes before its list of pieces. */
bool vtu_print_declarations(FILE *stream, const Snapshot *snapshot, Error *error);

#endif
