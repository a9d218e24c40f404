/* Cuts a space into the units of its tasks. None of them depends on the number of workers, but
 * groups are larger if devices are asked for. */
#ifndef DDELM_LINEAR_GRAIN_H
#define DDELM_LINEAR_GRAIN_H

#include "linear/space.h"

/* Cells in a batch, the unit of an iteration. It needs no layout yet. */
int grain_batch_size(const Space *space, int ranks);

/* These return false if there is no memory. Classes that share a group of `earlier`, which may be
 * NULL, share one again. */
bool grain_make_groups(Space *space, const Space *earlier);
bool grain_make_slices(Space *space, const Data *data);

#endif
