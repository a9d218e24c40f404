/* Pictures of a solution. */
#ifndef DDELM_PICTURE_PICTURE_H
#define DDELM_PICTURE_PICTURE_H

#include "snapshot/snapshot.h"
#include "trace/sketch.h"

/* What is known of a solution before it is computed. */
typedef struct {
    int dimension;
    const double *lower, *upper;
    bool has_exact;
} Motif;

/* Whether `plot`, the text of --plot or NULL for the solution itself, can be drawn. */
bool picture_check(const char *plot, Motif motif, Error *error);

/* The extensions that picture_write knows, such as ".png"; NULL past the last. */
const char *picture_extension(size_t index);

bool picture_write(const Snapshot *snapshot, const char *plot, const char *path, Error *error);

bool sketch_write_png(const Sketch *sketch, const char *path, Error *error);

#endif
