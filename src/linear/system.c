/* The task graph of a solve. Nothing in it waits: each class goes from its assembly to its
 * responses as soon as its own buffers allow. */
#include "linear/system.h"

#include <stdlib.h>

#include "codelets/energy_tables.h"
#include "codelets/factor_tasks.h"
#include "codelets/load_tasks.h"
#include "linear/dry_run.h"
#include "linear/iterate.h"

static void submit_group(Graph *graph, const Group *group)
{
    if (group->tables) {
        insert_energy_factor(graph, group);
        return;
    }
    int panels = group->panel_count;
    for (int panel = 0; panel < panels; panel++)
        insert_assemble(graph, group, panel);
    for (int panel = 0; panel < panels; panel++) {
        insert_qr_panel(graph, group, panel);
        for (int later = panel + 1; later < panels; later++)
            insert_qr_update(graph, group, panel, later);
    }
    for (int panel = 0; panel < panels; panel++) {
        insert_reduce_panel(graph, group, panel);
        for (int later = panel + 1; later < panels; later++)
            insert_reduce_update(graph, group, panel, later);
        insert_reduce_interface(graph, group, panel);
    }
}

/* It sends no message. */
static void submit_factor_phase(Graph *graph, const System *system)
{
    const Interface *iface = system->iface;
    int next = 0;
    if (system->cache.tables && !system->has_local_factors)
        insert_energy_tables(graph, &system->space->layout, system->cache.tables);
    FOR_EACH_BATCH (batch, iface) {
        for (int s = 0; s < batch->slice_count; s++)
            for (; next <= batch->slices[s].group; next++)
                if (!system->has_local_factors && !batch->groups[next].is_cached)
                    submit_group(graph, &batch->groups[next]);
        insert_pack_operator(graph, batch,
                             system->space->has_coarse_problem
                                 ? iface->coarse.matrices.pieces.buffers[batch->index]
                                 : NULL);
    }
}

static bool factor(Executor *executor, System *system, Error *error)
{
    Graph *graph = executor->graph;
    system->iface =
        interface_create(&system->cache, system->operators, system->plan, executor->team);
    if (!executor_agree(executor, system->iface, error))
        return false;
    if (executor->team->is_dry_run)
        occupy_buffers(&system->cache, system->iface);
    int64_t before = graph->task_count;
    submit_factor_phase(graph, system);
    executor->factor_tasks = graph->task_count - before;
    /* A posted receive would make StarPU's MPI thread poll all through the factor phase, and no
     * other MPI call is allowed while one is pending. The coarse factorization waits for every rank
     * anyway. */
    bool is_alone = executor->team->ranks == 1;
    if (!is_alone && !executor_finish(executor, error))
        return false;
    if (system->space->has_coarse_problem)
        submit_coarse_factor(graph, &system->iface->coarse);
    if (is_alone)
        return true;
    bool is_factored = executor_finish(executor, error);
    coarse_graph_shed(&system->iface->coarse);
    return is_factored;
}

System *system_factor(Executor *executor, Space *space, const Operators *operators, LinearPlan plan,
                      const System *earlier, Error *error)
{
    executor_turn_to(executor, ACTIVITY_SOLVE);
    System *system = malloc(sizeof *system);
    if (system)
        *system = (System){space_share(space), operators, .plan = plan};
    bool is_ready =
        system &&
        (space_suits(space, operators) ||
         RAISE(error, DDELM_FAILURE,
               "the operators vary among subdomains that share a factorization")) &&
        factor_cache_create(&system->cache, space, operators,
                            earlier && earlier->has_local_factors ? &earlier->cache : NULL);
    if (executor_agree(executor, is_ready, error) && factor(executor, system, error))
        return system;
    system_destroy(system);
    return NULL;
}

static bool load_is_error(Load load)
{
    return load.residual || load.errors;
}

void submit_load(Graph *graph, const System *system, Load load, Field *solution)
{
    interface_reset(system->iface, load.levels);
    solution->level = load_is_error(load) ? 0 : load.data->level;
    FOR_EACH_SLICE (slice, system->space) {
        SliceLoad own = {load.data, load.source ? load.source->coefficients[slice->index] : NULL,
                         load.source ? load.source->level : 0, load.residual, load.errors};
        insert_project_data(graph, &system->iface->batches[slice->batch], slice, own,
                            solution->coefficients[slice->index]);
    }
}

void submit_recovery(Graph *graph, const System *system, Field *solution)
{
    FOR_EACH_SLICE (slice, system->space) {
        const CgBatch *cg = &system->iface->cg[slice->batch];
        insert_recover(graph, cg->batch, slice, cg->unknowns, solution->coefficients[slice->index]);
    }
}

static bool solve(Executor *executor, const System *system, Load load, Stopping stopping,
                  Field *solution, SolveReport *report, Error *error)
{
    Graph *graph = executor->graph;
    Cg cg = {executor, system->iface, .stopping = stopping};
    executor->iteration = 0;
    executor->residual = 1;
    if (graph->log)
        graph->log->hides_iterations = executor->is_estimating;
    submit_load(graph, system, load, solution);
    if (iterate(&cg, load_is_error(load) ? NULL : load.data->problem, report))
        submit_recovery(graph, system, solution);
    bool solved = executor_finish(executor, error);
    if (graph->log && !executor->is_estimating)
        graph->log->iteration_offset += cg.iterations;
    cg_free(&cg);
    return solved;
}

bool system_solve(Executor *executor, System *system, Load load, Stopping stopping, Field *solution,
                  SolveReport *report, Error *error)
{
    executor_turn_to(executor, ACTIVITY_SOLVE);
    free(report->history);
    *report = (SolveReport){0};
    bool solved = (system->iface || factor(executor, system, error)) &&
                  solve(executor, system, load, stopping, solution, report, error);
    if (solved) {
        executor->account.qr_flops +=
            system->has_local_factors ? 0 : factor_cache_qr_flops(&system->cache);
        system->has_local_factors = system->has_interface = true;
        coarse_graph_shed(&system->iface->coarse);
        report->coarse = coarse_graph_share(&system->iface->coarse);
    } else if (!system->has_interface) {
        system_shed(system);
    }
    executor_turn_to(executor, ACTIVITY_PLAN);
    return solved;
}

void system_shed(System *system)
{
    interface_destroy(system->iface);
    system->iface = NULL;
    system->has_interface = false;
}

void system_destroy(System *system)
{
    if (!system)
        return;
    system_shed(system);
    factor_cache_free(&system->cache);
    space_release(system->space);
    free(system);
}
