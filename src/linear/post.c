#include "linear/post.h"

#include <starpu_mpi.h>

#include "base/clock.h"

static void finish(void *graph)
{
    graph_remove_pending(graph, PHASE_OTHER);
}

static void finish_and_log(void *argument)
{
    LogMessage *message = argument;
    message->finished = clock_seconds();
    finish(message->owner);
}

/* The detached requests, because StarPU 1.3.10 frees the others too early. */
void send_buffer(Graph *graph, const Team *team, Buffer *buffer, int peer, int64_t tag)
{
    graph->message_count++;
    if (team->is_dry_run)
        return;
    if (graph->log)
        task_log_send(graph->log, buffer, peer, tag);
    graph_add_pending(graph, PHASE_OTHER);
    starpu_mpi_isend_detached(buffer->handle, peer, tag, team->comm, finish, graph);
}

void receive_buffer(Graph *graph, const Team *team, Buffer *buffer, int peer, int64_t tag)
{
    graph->message_count++;
    if (team->is_dry_run)
        return;
    LogMessage *message = graph->log ? task_log_receive(graph->log, buffer, peer, tag) : NULL;
    if (message)
        message->owner = graph;
    graph_add_pending(graph, PHASE_OTHER);
    starpu_mpi_irecv_detached(buffer->handle, peer, tag, team->comm,
                              message ? finish_and_log : finish, message ? (void *)message : graph);
}
