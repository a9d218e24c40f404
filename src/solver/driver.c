#include "solver/driver.h"

#include "base/clock.h"

static const double REPORT_INTERVAL = 0.1;

bool driver_create(Driver *driver, const Runtime *runtime, const Observer *observer, Error *error)
{
    *driver = (Driver){.graph = graph_create(observer->tracing),
                       .team = runtime_team(runtime),
                       .ranks = runtime_real_ranks(runtime),
                       .observer = *observer,
                       .residual = 1};
    if (!driver->graph)
        return RAISE_NO_MEMORY(error);
    driver->graph->devices = driver->team->devices->set;
    atomic_store(&driver->graph->failed, driver->team->is_dry_run);
    return true;
}

void driver_destroy(Driver *driver)
{
    graph_destroy(driver->graph);
    driver->graph = NULL;
}

static void report(Driver *driver)
{
    double now = clock_seconds();
    if (!driver->observer.progress || now - driver->last_report < REPORT_INTERVAL)
        return;
    driver->last_report = now;
    int64_t left = graph_pending(driver->graph, PHASE_FACTOR);
    bool in_coarse = graph_pending(driver->graph, PHASE_COARSE) > 0;
    ddelm_progress progress = {.phase = left > 0    ? "factor"
                                        : in_coarse ? "coarse"
                                                    : "iterate",
                               .fraction =
                                   left > 0 ? 1 - (double)left / (double)driver->factor_tasks : 1,
                               .iteration = driver->iteration,
                               .residual = driver->residual};
    if (driver->observer.progress(&progress, driver->observer.user)) {
        Error error = {0};
        error_set(&error, DDELM_CANCELLED, "the solve was cancelled");
        graph_fail(driver->graph, &error);
    }
}

void driver_wait(Driver *driver, GraphCondition *condition, const void *argument)
{
    do {
        report(driver);
        if (driver->deadline > 0 && clock_seconds() > driver->deadline)
            graph_fail(driver->graph, &(Error){DDELM_NOT_CONVERGED, "the time ran out"});
    } while (!graph_wait(driver->graph, condition, argument, REPORT_INTERVAL));
}

bool driver_finish(Driver *driver, Error *error)
{
    driver_wait(driver, NULL, NULL);
    devices_end_graph(driver->team->devices, driver->ranks);
    graph_check(driver->graph, error);
    return ranks_agree(driver->ranks, error);
}
