#include "codelets/cg_tasks.h"

#include <limits.h>
#include <math.h>

#include "base/clock.h"

typedef struct {
    Pieces sums;
    Buffer *result;
    CgDecision decision;
    CgGoal goal;
    int iteration;
    CoarseSolver coarse;
} Arguments;

static CgSums add_up(const Task *task, Pieces sums)
{
    CgSums total = {0};
    for (int i = 0; i < sums.count; i++) {
        const CgSums *part = task_data(task, sums.buffers[i]);
        total.product += part->product;
        total.failures += part->failures;
        total.residual_sum += part->residual_sum;
        total.unknowns_square += part->unknowns_square;
        total.loads_square += part->loads_square;
        total.coarse.shift = fmax(total.coarse.shift, part->coarse.shift);
        total.coarse.load_sum += part->coarse.load_sum;
        total.coarse.move_square += part->coarse.move_square;
    }
    total.failures += atomic_load(&task->graph->failed);
    return total;
}

static bool cg_sum(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    *(CgSums *)task_data(task, a->result) = add_up(task, a->sums);
    return true;
}

static bool note_outcome(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    *(CgSums *)task_data(task, a->result) =
        (CgSums){.coarse = coarse_outcome(a->coarse.problem, task_data(task, a->coarse.state))};
    return true;
}

static void take_step(CgState *state, double curvature)
{
    state->alpha = state->residual_square / curvature;
    if (!(state->alpha > 0 && state->alpha < INFINITY))
        state->verdict = CG_BROKE_DOWN;
}

static void check(CgState *state, double residual_square, const Arguments *a)
{
    state->beta = residual_square / state->residual_square;
    state->residual_square = residual_square;
    state->iteration = a->iteration;
    if (sqrt(residual_square) <= a->goal.residual)
        state->verdict = CG_CONVERGED;
    else if (a->goal.deadline > 0 && clock_seconds() > a->goal.deadline)
        state->verdict = CG_OUT_OF_TIME;
}

static bool cg_decide(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    CgState *state = task_data(task, a->result);
    if (a->decision != CG_BEGIN && state->verdict != CG_RUNNING)
        return true;
    CgSums sums = add_up(task, a->sums);
    if (sums.failures != 0)
        state->verdict = CG_FAILED;
    else if (a->decision == CG_BEGIN)
        *state =
            (CgState){.sums = sums, .residual_square = sums.product, .iteration = state->iteration};
    else if (a->decision == CG_STEP)
        take_step(state, sums.product);
    else
        check(state, sums.product, a);
    return true;
}

typedef struct {
    Buffer *state;
    Mailbox *mailbox;
} Monitor;

static bool cg_monitor(const Task *task, const void *arguments)
{
    const Monitor *a = arguments;
    const CgState *state = task_data(task, a->state);
    Graph *graph = task->graph;
    /* The iterations that were submitted ahead of the verdict need not run. */
    atomic_store(&graph->last_iteration, state->verdict == CG_RUNNING ? INT_MAX : state->iteration);
    pthread_mutex_lock(&graph->mutex);
    a->mailbox->states[a->mailbox->posted++ % MAILBOX_CAPACITY] = *state;
    pthread_cond_broadcast(&graph->changed);
    pthread_mutex_unlock(&graph->mutex);
    return true;
}

static Codelet outcome_codelet = CODELET(outcome_codelet, "coarse_outcome", .cpu = note_outcome);
static Codelet sum_codelet = CODELET(sum_codelet, "cg_sum", .cpu = cg_sum, .always_runs = true);
static Codelet decide_codelet =
    CODELET(decide_codelet, "cg_decide", .cpu = cg_decide, .always_runs = true);
static Codelet monitor_codelet =
    CODELET(monitor_codelet, "cg_monitor", .cpu = cg_monitor, .always_runs = true);

static const TaskLabel scalar_label = {PRIORITY_COARSE, TRACE_NONE, 1};

void insert_coarse_outcome(Graph *graph, CoarseSolver coarse, Buffer *sums)
{
    task_reads(graph, coarse.state);
    task_writes(graph, sums);
    task_submit(graph, &outcome_codelet,
                (TaskLabel){PRIORITY_COARSE, TRACE_NONE, (double)coarse.state->length},
                &(Arguments){.result = sums, .coarse = coarse}, sizeof(Arguments));
}

void insert_cg_sum(Graph *graph, Pieces sums, Buffer *total)
{
    task_reads_all(graph, sums.buffers, sums.count);
    task_writes(graph, total);
    task_submit(graph, &sum_codelet, scalar_label, &(Arguments){.sums = sums, .result = total},
                sizeof(Arguments));
}

void insert_cg_decide(Graph *graph, CgDecision decision, CgGoal goal, Pieces sums, Buffer *state)
{
    task_reads_all(graph, sums.buffers, sums.count);
    task_updates(graph, state);
    task_submit(graph, &decide_codelet, scalar_label,
                &(Arguments){sums, state, decision, goal, .iteration = graph->iteration},
                sizeof(Arguments));
}

void insert_cg_monitor(Graph *graph, Buffer *state, Mailbox *mailbox)
{
    task_reads(graph, state);
    task_submit(graph, &monitor_codelet, scalar_label, &(Monitor){state, mailbox}, sizeof(Monitor));
}
