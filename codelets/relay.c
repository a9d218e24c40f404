/* The tasks that fill and empty messages. */
#include "codelets/interface_tasks.h"

#include <string.h>

typedef struct {
    const SharedVector *vector;
    int peer;
} Halo;

static bool halo_pack(const Task *task, const void *arguments)
{
    const Halo *halo = arguments;
    return task_gather(task, halo->vector, &halo->vector->exchange->peers[halo->peer].outgoing,
                       task_data(task, halo->vector->outgoing[halo->peer]));
}

typedef struct {
    Pieces pieces;
    Buffer *whole;
    bool joins;
} Relay;

static bool relay(const Task *task, const void *arguments)
{
    const Relay *a = arguments;
    double *whole = task_data(task, a->whole);
    for (int i = 0; i < a->pieces.count; i++) {
        double *piece = task_data(task, a->pieces.buffers[i]);
        size_t length = a->pieces.buffers[i]->length;
        memcpy(a->joins ? whole : piece, a->joins ? piece : whole, length * sizeof(double));
        whole += length;
    }
    return true;
}

static Codelet halo_codelet = CODELET(halo_codelet, "halo_pack", .cpu = halo_pack);
static Codelet join_codelet = CODELET(join_codelet, "relay_join", .cpu = relay);
static Codelet split_codelet = CODELET(split_codelet, "relay_split", .cpu = relay);

static TaskLabel message_label(const Buffer *message)
{
    return (TaskLabel){PRIORITY_COARSE, TRACE_NONE, (double)message->length};
}

void insert_halo_pack(Graph *graph, const SharedVector *vector, int peer)
{
    task_reads_gather(graph, vector, &vector->exchange->peers[peer].outgoing);
    task_writes(graph, vector->outgoing[peer]);
    task_submit(graph, &halo_codelet, message_label(vector->outgoing[peer]), &(Halo){vector, peer},
                sizeof(Halo));
}

void insert_relay_join(Graph *graph, Pieces pieces, Buffer *whole)
{
    task_reads_all(graph, pieces.buffers, pieces.count);
    task_writes(graph, whole);
    task_submit(graph, &join_codelet, message_label(whole), &(Relay){pieces, whole, true},
                sizeof(Relay));
}

void insert_relay_split(Graph *graph, Buffer *whole, Pieces pieces)
{
    task_reads(graph, whole);
    task_writes_all(graph, pieces.buffers, pieces.count);
    task_submit(graph, &split_codelet, message_label(whole), &(Relay){pieces, whole, false},
                sizeof(Relay));
}
