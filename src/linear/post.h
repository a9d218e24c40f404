/* One message within the task graph. Each rank posts only its own, and StarPU-MPI orders them with
 * the tasks through the buffers' handles. A tag serves one message between two ranks. */
#ifndef DDELM_LINEAR_POST_H
#define DDELM_LINEAR_POST_H

#include "runtime/running.h"
#include "task/graph.h"

void send_buffer(Graph *graph, const Team *team, Buffer *buffer, int peer, int64_t tag);
void receive_buffer(Graph *graph, const Team *team, Buffer *buffer, int peer, int64_t tag);

#endif
