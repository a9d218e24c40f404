/* A dry run computes nothing, and would so touch next to none of its memory. */
#ifndef DDELM_LINEAR_DRY_RUN_H
#define DDELM_LINEAR_DRY_RUN_H

#include "linear/interface.h"

/* Fills the buffers as the tasks would, so that the peak memory is a real run's. Before any task.
 */
void occupy_buffers(const FactorCache *cache, const Interface *iface);

#endif
