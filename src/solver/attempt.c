#include "solver/attempt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "layout/anchors.h"
#include "solver/discretization.h"
#include "solver/footprint.h"
#include "solver/groups.h"
#include "solver/iterate.h"

bool attempt_fits(const Driver *driver, const Operators *operators, Sizes *sizes,
                  double available_bytes, Error *error)
{
    const Team *team = driver->team;
    const double *weights = rank_weights(&sizes->options, team);
    double total = 0;
    for (int rank = 0; rank < team->ranks; rank++)
        total += weights[rank];
    /* A dry run touches next to none of its memory. */
    Budget budget = {weights[team->rank] / total, team->rank == 0 && !team->is_dry_run,
                     (int)team->capacities[team->rank], available_bytes};
    footprint_check(operators, sizes, budget, error);
    return ranks_agree(driver->ranks, error);
}

/* The longest times of any rank. The phases overlap a little, as nothing separates them. */
static void time_phases(const Driver *driver, Attempt *attempt)
{
    double end[PHASE_COUNT] = {0}, coarse = 0;
    for (WorkerState *worker = driver->graph->workers;
         worker < driver->graph->workers + STARPU_NMAXWORKERS; worker++) {
        for (int phase = 0; phase < PHASE_COUNT; phase++)
            end[phase] = fmax(fmax(end[phase], worker->phase_end[phase]), attempt->start);
        coarse += worker->phase_seconds[PHASE_COARSE];
        worker->phase_seconds[PHASE_COARSE] = 0;
    }
    double times[] = {end[PHASE_FACTOR] - attempt->start, coarse,
                      fmax(end[PHASE_FACTOR], end[PHASE_COARSE]) - attempt->start,
                      attempt->end - attempt->start};
    ranks_max(driver->ranks, times, COUNT_OF(times));
    attempt->statistics.factor_seconds = times[0];
    attempt->statistics.coarse_seconds = times[1];
    attempt->statistics.iterate_seconds = times[3] - times[2];
}

static bool keep_statistics(const Driver *driver, Attempt *attempt, Error *error)
{
    Model *model = &attempt->model;
    Statistics *statistics = &attempt->statistics;
    const Layout *layout = &model->layout;
    double tallies[TALLY_COUNT];
    tally_layout(layout, tallies);
    ranks_sum(driver->ranks, tallies, TALLY_COUNT);
    set_counts(&model->sizes, layout, tallies);
    statistics->sizes = model->sizes;
    double work[] = {groups_qr_flops(model), iteration_bytes(layout)};
    ranks_sum(driver->ranks, work, COUNT_OF(work));
    statistics->qr_flops = work[0];
    statistics->iteration_bytes = work[1];
    statistics->estimate = statistics->integral = NAN;
    time_phases(driver, attempt);

    int *counts = POOL_NEW(&model->pool, int, layout->ranks);
    double *history = POOL_NEW(&model->pool, double, statistics->iterations + 1);
    if (counts && history) {
        for (int rank = 0; rank < layout->ranks; rank++)
            counts[rank] = layout->rank_first[rank + 1] - layout->rank_first[rank];
        memcpy(history, statistics->history,
               ((size_t)statistics->iterations + 1) * sizeof *history);
        statistics->subdomains_per_rank = counts;
        statistics->history = history;
    } else {
        (void)RAISE_NO_MEMORY(error);
    }
    return ranks_agree(driver->ranks, error);
}

static bool run_graph(Cg *cg, Interface *iface, Attempt *attempt, Error *error)
{
    Driver *driver = cg->driver;
    int64_t before = driver->graph->task_count;
    submit_factors(cg->iface);
    driver->factor_tasks = driver->graph->task_count - before;
    driver->iteration = 0;
    driver->residual = 1;
    /* A posted receive would make StarPU's MPI thread poll all through the factor phase. The coarse
     * factorization waits for every rank anyway, and bad data on one must not reach it. */
    if (driver->team->ranks > 1 && !driver_finish(driver, error))
        return false;
    submit_coarse_factor(iface);
    if (iterate(cg, &attempt->statistics))
        submit_recovery(cg->iface);
    bool solved = driver_finish(driver, error);
    attempt->end = clock_seconds();
    if (driver->graph->log)
        driver->graph->log->iteration_offset += cg->iterations;
    return solved && keep_statistics(driver, attempt, error);
}

static CoarseFactor *inherited_coarse_factor(const Sizes *sizes, const Attempt *donor)
{
    bool is_same = donor && donor->model.sizes.decomposition == sizes->decomposition &&
                   sizes_share_factors(sizes, &donor->model.sizes);
    return is_same ? donor->coarse_factor : NULL;
}

Attempt *attempt_solve(Driver *driver, const Operators *operators, const Sizes *sizes,
                       const Attempt *donor, Error *error)
{
    return attempt_solve_at(driver, operators, sizes, donor, NULL, error);
}

Attempt *attempt_solve_at(Driver *driver, const Operators *operators, const Sizes *sizes,
                          const Attempt *donor, const double *levels, Error *error)
{
    Attempt *attempt = calloc(1, sizeof *attempt);
    Interface iface = {0};
    Cg cg = {.driver = driver, .iface = &iface};
    bool ready = attempt || RAISE_NO_MEMORY(error);
    if (ready) {
        attempt->start = clock_seconds();
        ready = model_create(&attempt->model, operators, sizes, donor ? &donor->model : NULL,
                             driver->team, error) &&
                interface_create(&iface, &attempt->model, inherited_coarse_factor(sizes, donor),
                                 driver->team, driver->graph, error);
    }
    for (int b = 0; ready && levels && b < attempt->model.batch_count; b++)
        anchors_set_levels(&attempt->model.layout, attempt->model.batches[b].cells, levels,
                           iface.cg[b].unknowns.coarse->home);
    bool solved =
        ranks_agree(driver->ranks, error) && ready && run_graph(&cg, &iface, attempt, error);
    if (solved) {
        attempt->coarse_factor = iface.coarse_factor;
        iface.coarse_factor = NULL;
    }
    interface_free(&iface);
    cg_free(&cg);
    if (solved &&
        (driver->team->is_dry_run ||
         survey_solution(driver, &attempt->model, &attempt->statistics, &attempt->findings, error)))
        return attempt;
    attempt_destroy(attempt);
    return NULL;
}

void attempt_drop_coarse_factor(Attempt *attempt)
{
    coarse_factor_release(attempt->coarse_factor);
    attempt->coarse_factor = NULL;
}

void attempt_destroy(Attempt *attempt)
{
    if (!attempt)
        return;
    attempt_drop_coarse_factor(attempt);
    model_free(&attempt->model);
    free(attempt);
}

Attempt *attempt_absorb(Attempt *kept, Attempt *dropped)
{
    kept->statistics.factor_seconds += dropped->statistics.factor_seconds;
    kept->statistics.coarse_seconds += dropped->statistics.coarse_seconds;
    kept->statistics.iterate_seconds += dropped->statistics.iterate_seconds;
    kept->statistics.qr_flops += dropped->statistics.qr_flops;
    kept->end = fmax(kept->end, dropped->end);
    attempt_destroy(dropped);
    return kept;
}
