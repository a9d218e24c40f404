#include "cli/commands.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/help.h"
#include "cli/outputs.h"
#include "cli/progress.h"
#include "cli/trace_command.h"

typedef struct {
    ddelm_context *context;
    Arguments arguments;
    bool is_root;
    ddelm_problem *problem;
    ddelm_points *points;
    ddelm_solution *solution;
    ddelm_report *report;
    ddelm_status status; /* the last that was not DDELM_OK */
} Run;

/* Shares a step's status among the ranks, and prints its message once. */
static bool succeeds(Run *run, ddelm_status status)
{
    status = ddelm_context_agree(run->context, status);
    if (status == DDELM_OK)
        return true;
    if (run->is_root)
        fprintf(stderr, "%s\n", ddelm_context_message(run->context));
    run->status = status;
    return false;
}

static ddelm_status flush_stdout(const Run *run)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return DDELM_OK;
    char message[256];
    snprintf(message, sizeof message, "ddelm: cannot write to standard output: %s",
             strerror(errno));
    clearerr(stdout);
    return ddelm_context_fail(run->context, DDELM_FAILURE, message);
}

static void print_warnings(const ddelm_report *report)
{
    for (size_t i = 0; ddelm_report_warning(report, i); i++)
        fprintf(stderr, "warning: %s\n", ddelm_report_warning(report, i));
}

static bool print_report(Run *run, const ddelm_report *report)
{
    ddelm_status status = DDELM_OK;
    if (run->is_root) {
        print_warnings(report);
        fputs(run->arguments.json ? ddelm_report_json(report) : ddelm_report_text(report), stdout);
        status = flush_stdout(run);
    }
    return succeeds(run, status);
}

static ddelm_status read_inputs(Run *run)
{
    const Arguments *arguments = &run->arguments;
    ddelm_status status = ddelm_problem_read_with_options(
        run->context, arguments->input, arguments->overrides, arguments->override_count,
        arguments->settings, arguments->setting_count, &run->problem);
    if (status == DDELM_OK && arguments->points)
        status = ddelm_points_read(run->problem, arguments->points, &run->points);
    for (size_t i = 0; i < arguments->plot_count && status == DDELM_OK; i++)
        status = ddelm_problem_check_plot(run->problem, arguments->plots[i]);
    return status;
}

static ddelm_status solve_with_progress(Run *run)
{
    ddelm_context_set_tracing(run->context,
                              arguments_have_output(&run->arguments, DDELM_OUTPUT_TRACE) ||
                                  arguments_have_output(&run->arguments, DDELM_OUTPUT_GRAPH));
    ProgressLine line = progress_start(run->is_root);
    ddelm_context_set_progress(run->context, progress_show, &line);
    ddelm_status status = ddelm_solve(run->problem, &run->solution);
    ddelm_context_set_progress(run->context, NULL, NULL);
    progress_erase(&line);
    return status;
}

static void solve(Run *run)
{
    if (!succeeds(run, read_inputs(run)))
        return;
    succeeds(run, solve_with_progress(run));
    if (!run->solution)
        return;
    ddelm_status written =
        outputs_write(run->context, &run->arguments, run->is_root, run->solution, run->points);
    if (written != DDELM_OK)
        run->status = written;
    print_report(run, ddelm_solution_report(run->solution));
}

static ddelm_status read_stored(Run *run)
{
    const Arguments *arguments = &run->arguments;
    ddelm_status status = ddelm_solution_read(run->context, arguments->input, &run->solution);
    if (status == DDELM_OK && arguments->points)
        status = ddelm_solution_read_points(run->solution, arguments->points, &run->points);
    for (size_t i = 0; i < arguments->plot_count && status == DDELM_OK; i++)
        status = ddelm_solution_check_plot(run->solution, arguments->plots[i]);
    return status;
}

/* The root does all the work. */
static void eval(Run *run)
{
    const Arguments *arguments = &run->arguments;
    if (!succeeds(run, run->is_root ? read_stored(run) : DDELM_OK))
        return;
    const ddelm_report *report = run->is_root ? ddelm_solution_report(run->solution) : NULL;
    ddelm_status written = DDELM_OK;
    if (run->is_root)
        written = outputs_write(run->context, arguments, true, run->solution, run->points);
    run->status = ddelm_context_agree(run->context, written);
    if (arguments->json || arguments->output_count == 0)
        print_report(run, report);
    else if (run->is_root)
        print_warnings(report);
}

static void check(Run *run)
{
    if (succeeds(run, read_inputs(run)) &&
        succeeds(run, ddelm_problem_check(run->problem, &run->report)))
        print_report(run, run->report);
}

static void trace(Run *run)
{
    ddelm_status status = DDELM_OK;
    if (run->is_root)
        status = trace_command_run(run->context, &run->arguments, &run->report);
    if (succeeds(run, status))
        print_report(run, run->report);
}

static void info(Run *run)
{
    if (succeeds(run, ddelm_context_info(run->context, &run->report)))
        print_report(run, run->report);
}

static void dispatch(Run *run)
{
    static void (*const COMMANDS[COMMAND_COUNT])(Run *) = {
        [SOLVE] = solve, [CHECK] = check, [EVAL] = eval, [TRACE] = trace, [INFO] = info};
    Arguments *arguments = &run->arguments;
    if (arguments->help || arguments->version) {
        if (run->is_root && arguments->help)
            help_print(arguments->command);
        else if (run->is_root)
            printf("ddelm %s\n", ddelm_version());
        succeeds(run, flush_stdout(run));
    } else if (succeeds(run, outputs_check(run->context, arguments, run->is_root))) {
        COMMANDS[arguments->command](run);
    }
}

ddelm_status command_run(ddelm_context *context, int argc, char **argv)
{
    int rank;
    ddelm_status joined = ddelm_context_rank(context, &rank);
    if (joined != DDELM_OK) {
        fprintf(stderr, "%s\n", ddelm_context_message(context));
        return joined;
    }
    Run run = {.context = context, .is_root = rank == 0};
    if (succeeds(&run, arguments_parse(context, argc, argv, &run.arguments)))
        dispatch(&run);
    ddelm_report_destroy(run.report);
    ddelm_solution_destroy(run.solution);
    ddelm_points_destroy(run.points);
    ddelm_problem_destroy(run.problem);
    arguments_free(&run.arguments);
    return run.status;
}
