#include "task/graph.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

Graph *graph_create(bool tracing)
{
    Graph *graph = aligned_alloc(_Alignof(Graph), sizeof *graph);
    TaskLog *log = tracing ? task_log_create() : NULL;
    if (!graph || (tracing && !log)) {
        free(graph);
        task_log_destroy(log);
        return NULL;
    }
    memset(graph, 0, sizeof *graph);
    graph->iteration = TRACE_NONE;
    graph->log = log;
    atomic_init(&graph->failed, false);
    atomic_init(&graph->last_iteration, INT_MAX);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&graph->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&graph->mutex, NULL);
    return graph;
}

void graph_destroy(Graph *graph)
{
    if (!graph)
        return;
    for (int worker = 0; worker < STARPU_NMAXWORKERS; worker++)
        arena_free(&graph->workers[worker].scratch);
    task_log_destroy(graph->log);
    pthread_cond_destroy(&graph->changed);
    pthread_mutex_destroy(&graph->mutex);
    free(graph->accesses);
    free(graph);
}

void graph_fail(Graph *graph, const Error *error)
{
    pthread_mutex_lock(&graph->mutex);
    error_set(&graph->error, error->status, "%s", error->message);
    atomic_store(&graph->failed, true);
    pthread_mutex_unlock(&graph->mutex);
}

void graph_fail_for_memory(Graph *graph)
{
    Error error = {0};
    (void)RAISE_NO_MEMORY(&error);
    graph_fail(graph, &error);
}

void graph_recover(Graph *graph)
{
    graph->error = (Error){0};
    atomic_store(&graph->failed, false);
}

bool graph_check(Graph *graph, Error *error)
{
    pthread_mutex_lock(&graph->mutex);
    bool sound = graph->error.status == DDELM_OK;
    if (!sound)
        error_set(error, graph->error.status, "%s", graph->error.message);
    pthread_mutex_unlock(&graph->mutex);
    return sound;
}

void graph_set_iteration(Graph *graph, int iteration)
{
    /* These marks are for StarPU's own traces. */
    if (graph->iteration != TRACE_NONE)
        starpu_iteration_pop();
    if (iteration != TRACE_NONE)
        starpu_iteration_push((unsigned long)iteration);
    graph->iteration = iteration;
}

void graph_add_pending(Graph *graph, Phase phase)
{
    pthread_mutex_lock(&graph->mutex);
    graph->pending++;
    graph->pending_in_phase[phase]++;
    pthread_mutex_unlock(&graph->mutex);
}

void graph_remove_pending(Graph *graph, Phase phase)
{
    pthread_mutex_lock(&graph->mutex);
    graph->pending--;
    if (--graph->pending_in_phase[phase] == 0)
        pthread_cond_broadcast(&graph->changed);
    pthread_mutex_unlock(&graph->mutex);
}

int64_t graph_pending(Graph *graph, Phase phase)
{
    pthread_mutex_lock(&graph->mutex);
    int64_t pending = graph->pending_in_phase[phase];
    pthread_mutex_unlock(&graph->mutex);
    return pending;
}

bool graph_wait(Graph *graph, GraphCondition *condition, const void *argument, double seconds)
{
    double whole, fraction = modf(clock_seconds() + seconds, &whole);
    struct timespec deadline = {(time_t)whole, (long)(fraction * 1e9)};
    bool in_time = true;
    pthread_mutex_lock(&graph->mutex);
    while (in_time && graph->pending > 0 && !(condition && condition(graph, argument)))
        in_time = pthread_cond_timedwait(&graph->changed, &graph->mutex, &deadline) == 0;
    pthread_mutex_unlock(&graph->mutex);
    return in_time;
}
