#include "linear/cg.h"

#include <math.h>
#include <stdlib.h>

#include "base/clock.h"

/* Iterations in the graph at once. */
enum { LOOKAHEAD = 3 };

/* CG's residual can rest on a plateau for as long as it took to get there, and this much longer.
 * The methods that need thousands of iterations also rest for thousands. */
static int patience(const SpacePlan *plan)
{
    return plan->scheme == SCHEME_PAPER || plan->method == METHOD_DDELM ? 10000 : 2000;
}

static void submit_decision(Cg *cg, CgDecision decision, double target)
{
    const Interface *iface = cg->iface;
    submit_sum(cg->executor->graph, iface->team, &iface->sums);
    if (iface->team->rank == 0)
        insert_cg_decide(cg->executor->graph, decision, (CgGoal){target, cg->stopping.deadline},
                         iface->sums.pieces, iface->state);
    submit_broadcast(cg->executor->graph, iface->team, iface->state);
    if (decision != CG_STEP) {
        insert_cg_monitor(cg->executor->graph, iface->state, &cg->mailbox);
        cg->requested++;
    }
}

static void submit_to_batches(const Cg *cg, void (*insert)(Graph *, const CgBatch *))
{
    FOR_EACH_BATCH (batch, cg->iface)
        insert(cg->executor->graph, &cg->iface->cg[batch->index]);
}

static void submit_iteration(Cg *cg, int iteration, double target)
{
    Graph *graph = cg->executor->graph;
    cg->tasks -= graph->task_count;
    cg->messages -= graph->message_count;
    cg->submission_seconds -= clock_thread_seconds();

    graph_set_iteration(graph, iteration);
    submit_to_batches(cg, insert_cg_direction);
    submit_operator(graph, cg->iface);
    submit_to_batches(cg, insert_cg_dot);
    submit_decision(cg, CG_STEP, target);
    submit_to_batches(cg, insert_cg_update);
    submit_decision(cg, CG_CHECK, target);
    graph_set_iteration(graph, TRACE_NONE);

    cg->submitted++;
    cg->tasks += graph->task_count;
    cg->messages += graph->message_count;
    cg->submission_seconds += clock_thread_seconds();
}

static bool has_mail(const Graph *graph, const void *argument)
{
    (void)graph;
    const Cg *cg = argument;
    return cg->mailbox.posted > cg->read;
}

static void read_state(Cg *cg)
{
    Graph *graph = cg->executor->graph;
    executor_wait(cg->executor, has_mail, cg);
    pthread_mutex_lock(&graph->mutex);
    /* A dry run has no states, and goes on as if it never converged. */
    if (cg->iface->team->is_dry_run)
        cg->state = (CgState){.residual_square = 1, .iteration = cg->iterations + 1};
    else if (has_mail(graph, cg))
        cg->state = cg->mailbox.states[cg->read % MAILBOX_CAPACITY];
    else
        cg->state.verdict = CG_FAILED;
    cg->read++;
    pthread_mutex_unlock(&graph->mutex);
}

/* Without memory the graph fails, and the ranks stop together. */
static void record(Cg *cg, double residual)
{
    if (cg->iterations >= cg->capacity) {
        int capacity = 2 * cg->iterations + 256;
        double *history = realloc(cg->history, (size_t)capacity * sizeof *history);
        cg->history = history ? history : cg->history;
        CgStep *steps = realloc(cg->steps, (size_t)capacity * sizeof *steps);
        cg->steps = steps ? steps : cg->steps;
        if (!history || !steps) {
            graph_fail_for_memory(cg->executor->graph);
            return;
        }
        cg->capacity = capacity;
    }
    cg->executor->iteration = cg->iterations;
    cg->executor->residual = cg->residual = cg->history[cg->iterations] = residual;
    if (cg->iterations > 0)
        cg->steps[cg->iterations - 1] = (CgStep){cg->state.alpha, cg->state.beta};
}

static double relative(double square, double norm)
{
    return norm > 0 ? sqrt(square) / norm : 0;
}

/* If u vanishes on every interface, the unknowns are noise, and only the data show u's size. */
static double solution_size(const CgSums *sums)
{
    const double share_of_loads = 1e-3;
    return fmax(sqrt(sums->unknowns_square), share_of_loads * sqrt(sums->loads_square));
}

bool cg_restart(Cg *cg)
{
    bool is_first = cg->requested == 0;
    submit_gradient(cg->executor->graph, cg->iface);
    submit_to_batches(cg, insert_cg_restart);
    if (cg->iface->coarse.solver.problem)
        insert_coarse_outcome(cg->executor->graph, cg->iface->coarse.solver,
                              cg->iface->sums.pieces.buffers[cg->iface->space->layout.batch_count]);
    submit_decision(cg, CG_BEGIN, 0);
    /* The states of iterations that were submitted in vain come first. */
    while (cg->read < cg->requested)
        read_state(cg);
    if (is_first)
        cg->initial = sqrt(cg->state.residual_square);
    if (cg->iface->space->is_direct) {
        cg->iterations += !is_first;
        record(cg, relative(cg->state.sums.coarse.move_square, solution_size(&cg->state.sums)));
    } else if (is_first) {
        record(cg, relative(cg->state.residual_square, cg->initial));
    }
    return cg->state.verdict != CG_FAILED;
}

CgEnd cg_run(Cg *cg, double target)
{
    int limit = cg->stopping.max_iterations;
    int first = cg->iterations, submitted = first, last_gain = first;
    double best = cg->state.residual_square;
    bool stalled = false;
    if (sqrt(best) <= target)
        return END_CONVERGED;
    while (cg->state.verdict == CG_RUNNING && cg->iterations < limit) {
        while (submitted < limit && submitted < cg->iterations + LOOKAHEAD)
            submit_iteration(cg, ++submitted, target);
        read_state(cg);
        if (cg->state.iteration > cg->iterations) {
            cg->iterations++;
            record(cg, relative(cg->state.residual_square, cg->initial));
        }
        if (cg->state.residual_square < best / 4) {
            best = cg->state.residual_square;
            last_gain = cg->iterations;
        }
        if (cg->iterations - last_gain > patience(&cg->iface->space->plan) + (last_gain - first)) {
            stalled = true;
            limit = submitted;
        }
    }
    if (cg->executor->graph->log)
        task_log_end_iterations(cg->executor->graph->log, cg->iterations);
    switch (cg->state.verdict) {
    case CG_RUNNING:
        return stalled ? END_STALLED : END_LIMIT;
    case CG_CONVERGED:
        return END_CONVERGED;
    case CG_OUT_OF_TIME:
        return END_OUT_OF_TIME;
    case CG_BROKE_DOWN:
        return END_BROKE_DOWN;
    default:
        return END_FAILED;
    }
}

void cg_free(Cg *cg)
{
    free(cg->history);
    free(cg->steps);
    cg->history = NULL;
    cg->steps = NULL;
}
