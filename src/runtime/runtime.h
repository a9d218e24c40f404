/* StarPU and MPI: their start, their end, and what the ranks say to each other between graphs. */
#ifndef DDELM_RUNTIME_RUNTIME_H
#define DDELM_RUNTIME_RUNTIME_H

#include "runtime/info.h"

typedef struct Runtime Runtime;

/* Starts nothing yet. NULL if there is no memory. */
Runtime *runtime_create(void);
/* Collective. */
void runtime_destroy(Runtime *runtime);

/* Finds the ranks: those of *communicator (an MPI_Comm), or with NULL those of a launcher, if there
 * is one. Once joined, NULL does nothing and a communicator is an error. Collective. */
bool runtime_join(Runtime *runtime, const void *communicator, Error *error);
/* Joins, and starts the workers, unless that is done. Collective. */
bool runtime_start(Runtime *runtime, Error *error);

/* Of a joined runtime. */
int runtime_rank(const Runtime *runtime);
/* Gives every rank the error of the lowest rank that has one; true if none has. Collective. */
bool runtime_agree(Runtime *runtime, Error *error);

/* Of a started runtime. */
const RuntimeInfo *runtime_info(const Runtime *runtime);

#endif
