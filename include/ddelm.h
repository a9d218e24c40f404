/* ddelm: elliptic PDEs by domain-decomposed extreme learning machines.
 *
 * A function marked "collective" is called by every rank of the context's communicator, in the same
 * order, and returns the same status on each. The library never prints and never exits. */
#ifndef DDELM_H
#define DDELM_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* 0 to 3 are also the exit statuses of the command. */
typedef enum {
    DDELM_OK = 0,
    DDELM_FAILURE = 1,
    DDELM_BAD_INPUT = 2,
    DDELM_NOT_CONVERGED = 3, /* the solution is still returned, and its report says why */
    DDELM_CANCELLED = 4
} ddelm_status;

typedef struct ddelm_context ddelm_context;
typedef struct ddelm_problem ddelm_problem;
typedef struct ddelm_solution ddelm_solution;
typedef struct ddelm_points ddelm_points;
typedef struct ddelm_report ddelm_report;
typedef struct ddelm_trace ddelm_trace;

const char *ddelm_version(void);

/* The one of `names` that a misspelt `word` probably meant, or NULL. */
const char *ddelm_suggest(const char *word, const char *const *names, size_t count);

/* Contexts. A context holds the runtime, which starts when first needed. It uses MPI, StarPU and
 * StarPU-MPI as it finds them if the program has started them, and they must then outlive it. Use a
 * context from one thread at a time, and destroy it last. Solves of different contexts take turns.
 */

/* NULL if there is no memory. */
ddelm_context *ddelm_context_create(void);
/* Collective. */
void ddelm_context_destroy(ddelm_context *context);

/* The cause of the last status other than DDELM_OK, or of a context that is NULL. */
const char *ddelm_context_message(const ddelm_context *context);

/* Records a failure of the caller's own, for ddelm_context_agree to spread. Returns `status`. */
ddelm_status ddelm_context_fail(ddelm_context *context, ddelm_status status, const char *message);

/* Runs on the ranks of *communicator, an MPI_Comm, which is duplicated. Without this call the
 * context takes MPI_COMM_WORLD if a launcher such as mpirun started the process, and otherwise
 * leaves MPI alone. Collective; it comes before any other collective call. */
ddelm_status ddelm_context_set_communicator(ddelm_context *context, const void *communicator);

/* This process's rank. Collective. */
ddelm_status ddelm_context_rank(ddelm_context *context, int *rank);

/* Gives all ranks the status and the message of the lowest rank whose `status` is not DDELM_OK.
 * Use it after a call that is not collective, so that no rank goes on alone. Collective. */
ddelm_status ddelm_context_agree(ddelm_context *context, ddelm_status status);

typedef struct {
    const char *phase; /* "factor", "coarse" or "iterate" */
    double fraction;   /* of the factor phase's tasks that have ended */
    int iteration;
    double residual;
} ddelm_progress;

/* Called several times a second on the thread that called ddelm_solve. Nonzero cancels it. */
typedef int (*ddelm_progress_function)(const ddelm_progress *progress, void *user);
void ddelm_context_set_progress(ddelm_context *context, ddelm_progress_function function,
                                void *user);

/* Whether later solves record their tasks for ddelm_solution_write_trace. Off by default. */
void ddelm_context_set_tracing(ddelm_context *context, int enabled);

/* Version, workers, devices, topology, BLAS and vector instructions. Collective. */
ddelm_status ddelm_context_info(ddelm_context *context, ddelm_report **report);

/* Operators of your own. One is a sum of terms, each outer(coefficient * inner(u)), that equals the
 * key `source`. It is elliptic, and of order 2 or, in the plane, 4. */

typedef struct {
    const char *name; /* a key of `equation` and `materials` */
    double default_value;
} ddelm_coefficient;

/* A derivative lists its axes, as in "x" or "xxy"; "" is none. Terms along z vanish in the plane.
 */
typedef struct {
    const char *outer;
    const char *coefficient; /* a formula of the coefficients' names, x, y and z */
    const char *inner;
} ddelm_term;

typedef struct {
    const char *name; /* the `type` under `equation` */
    const ddelm_coefficient *coefficients;
    size_t coefficient_count;
    const ddelm_term *terms;
    size_t term_count;
} ddelm_operator;

/* Copies the definition, for all later problems of the context. */
ddelm_status ddelm_context_add_operator(ddelm_context *context, const ddelm_operator *definition);

/* Problems. Every rank states the same one. */

/* Each of `overrides` is "NAME=FORMULA", and replaces that entry of the file's `define`. */
ddelm_status ddelm_problem_read(ddelm_context *context, const char *path,
                                const char *const *overrides, size_t override_count,
                                ddelm_problem **problem);
/* The arguments of ddelm_problem_set_option. */
typedef struct {
    const char *name, *value;
} ddelm_setting;
/* The same, with options that hold during the reading, so that "max-seconds" ends a .geo file's
 * meshing. */
ddelm_status ddelm_problem_read_with_options(ddelm_context *context, const char *path,
                                             const char *const *overrides, size_t override_count,
                                             const ddelm_setting *settings, size_t setting_count,
                                             ddelm_problem **problem);
/* From the text of a whole problem file. */
ddelm_status ddelm_problem_parse(ddelm_context *context, const char *text, ddelm_problem **problem);
/* An empty one, for the setters. */
ddelm_status ddelm_problem_create(ddelm_context *context, ddelm_problem **problem);
void ddelm_problem_destroy(ddelm_problem *problem);

/* Setters. A key joins the problem file's keys with dots, as in "boundary.left.value". They may
 * come in any order, so the problem is checked as a whole only by the next call that needs it.
 * Existing solutions are not affected. */

/* `value` is what the file would have there: a formula, or YAML. NULL removes the key. */
ddelm_status ddelm_problem_set(ddelm_problem *problem, const char *key, const char *value);
ddelm_status ddelm_problem_set_number(ddelm_problem *problem, const char *key, double value);
/* For "domain.polygon", "probes" and the like. `points` holds `dimension` numbers a point. */
ddelm_status ddelm_problem_set_points(ddelm_problem *problem, const char *key, int dimension,
                                      size_t count, const double *points);

/* Fills in `results` for `count` points, and returns 0, or else the solve fails. Points, normals
 * and gradients hold `dimension` numbers each. `normals` is NULL unless the key is under
 * "boundary". Several threads call it at once. */
typedef int (*ddelm_function)(int dimension, size_t count, const double *points,
                              const double *normals, double *results, void *user);

/* A function in place of a formula. Under "define", formulas can use it by name. `gradient` may be
 * NULL: derivatives are then differences, which reach a little beyond the domain. The functions and
 * `user` must outlive the problem. */
ddelm_status ddelm_problem_set_function(ddelm_problem *problem, const char *key,
                                        ddelm_function values, ddelm_function gradient, void *user);

typedef struct {
    const char *name;
    const char *argument; /* a placeholder such as "NxM"; NULL for a switch, set by "true" */
    const char *help;
} ddelm_option;

/* Lists the solver's options. Past the last, `name` is NULL. */
ddelm_option ddelm_option_at(size_t index);

/* Sets an option by its name on the command line, without the dashes: ("subdomains", "16x16"). */
ddelm_status ddelm_problem_set_option(ddelm_problem *problem, const char *name, const char *value);

/* Validates the data, and reports how the problem was understood and how large it is. */
ddelm_status ddelm_problem_check(const ddelm_problem *problem, ddelm_report **report);

/* Solutions. */

/* Sets *solution on DDELM_OK and DDELM_NOT_CONVERGED. The problem must outlive it. Collective. */
ddelm_status ddelm_solve(const ddelm_problem *problem, ddelm_solution **solution);
/* Factor once, solve many: replaces the solution, and its report, by that of its problem as it now
 * is. Only sources, boundary data, `exact`, `probes` and `title` may have changed, and a
 * coefficient's function must give the values that it gave. It never refines and never factors a
 * subdomain.
 * With automatic sizes, it returns DDELM_NOT_CONVERGED and the new solution if that misses the
 * accuracy on the kept subdomains. Bad input or cancelling leaves the solution as it was.
 * Collective. */
ddelm_status ddelm_solve_again(ddelm_solution *solution);
void ddelm_solution_destroy(ddelm_solution *solution);

/* Opens a stored solution, which needs no problem and starts no runtime. It can be evaluated,
 * written and drawn; these calls are then not collective. */
ddelm_status ddelm_solution_read(ddelm_context *context, const char *path,
                                 ddelm_solution **solution);

/* The solution keeps its report, until it is solved again. */
const ddelm_report *ddelm_solution_report(const ddelm_solution *solution);

/* `points` and `gradients` hold `dimension` numbers a point; `gradients` may be NULL. Every rank
 * passes the same points and gets all the results. Collective. */
ddelm_status ddelm_solution_evaluate(const ddelm_solution *solution, int dimension, size_t count,
                                     const double *points, double *values, double *gradients);

/* Files. Rank 0 writes them, and an old file is replaced only by a complete new one. */

/* Reads the points of a CSV file, and checks that they lie in the problem's domain. */
ddelm_status ddelm_points_read(const ddelm_problem *problem, const char *path,
                               ddelm_points **points);
/* The same for the domain of a solution. */
ddelm_status ddelm_solution_read_points(const ddelm_solution *solution, const char *path,
                                        ddelm_points **points);
void ddelm_points_destroy(ddelm_points *points);

typedef enum {
    DDELM_OUTPUT_SOLUTION, /* .csv, .vtu, .pvtu, .ddelm, or a picture */
    DDELM_OUTPUT_HISTORY,  /* .csv */
    DDELM_OUTPUT_TRACE,    /* .json or .paje */
    DDELM_OUTPUT_GRAPH,    /* .dot */
    DDELM_OUTPUT_CHART,    /* .svg or .png */
    DDELM_OUTPUT_TABLE,    /* .csv: the solution's values */
    DDELM_OUTPUT_PICTURE   /* .png, .pdf or .svg */
} ddelm_output;

/* Whether the extension of `path` suits that output. A pipe or a device needs none for CSV. */
ddelm_status ddelm_check_format(ddelm_context *context, ddelm_output output, const char *path);

/* Whether `path` could be written now: ask before a long solve. Collective. */
ddelm_status ddelm_check_writable(ddelm_context *context, const char *path);

/* By extension: .vtu; .pvtu, for which each rank writes its own piece; .ddelm, the stored solution;
 * a picture of u; or .csv, with u and its gradient at `points`, or on a grid if that is NULL.
 * Collective. */
ddelm_status ddelm_solution_write(const ddelm_solution *solution, const char *path,
                                  const ddelm_points *points);

/* A picture, by extension: .png, .pdf or .svg. `plot` is the text of --plot, or NULL. Collective.
 */
ddelm_status ddelm_solution_draw(const ddelm_solution *solution, const char *path,
                                 const char *plot);
/* Whether the problem's solution could be drawn so: ask before a long solve. */
ddelm_status ddelm_problem_check_plot(const ddelm_problem *problem, const char *plot);
/* The same for a solution. */
ddelm_status ddelm_solution_check_plot(const ddelm_solution *solution, const char *plot);

/* The residual of each iteration, as CSV. Collective. */
ddelm_status ddelm_solution_write_history(const ddelm_solution *solution, const char *path);

/* The recorded tasks, by extension: .json (Chrome), .paje, or .dot (the graph). Collective. */
ddelm_status ddelm_solution_write_trace(const ddelm_solution *solution, const char *path);

/* Traces. None of these calls is collective. */

/* Opens a .json trace. */
ddelm_status ddelm_trace_read(ddelm_context *context, const char *path, ddelm_trace **trace);
void ddelm_trace_destroy(ddelm_trace *trace);

/* Confines later reports and charts to a part of the run, in seconds since the solve began. It
 * replaces an earlier window, unless it is refused. */
ddelm_status ddelm_trace_set_window(ddelm_trace *trace, double start, double end);

/* A summary or, unless `other` is NULL, a comparison. Unless `workers` is 0, it also predicts the
 * makespan with that many CPU workers on each rank. */
ddelm_status ddelm_trace_report(const ddelm_trace *trace, const ddelm_trace *other, int workers,
                                ddelm_report **report);

/* A Gantt chart, by extension: .svg or .png. `other` may be NULL. */
ddelm_status ddelm_trace_draw(const ddelm_trace *trace, const ddelm_trace *other, const char *path);

/* Reads a trace, draws it unless `chart_path` is NULL, and summarises it. */
ddelm_status ddelm_trace_summarize(ddelm_context *context, const char *path, const char *chart_path,
                                   ddelm_report **report);

/* Reports. The strings live as long as the report; text and JSON end in a newline. */

const char *ddelm_report_text(const ddelm_report *report);
const char *ddelm_report_json(const ddelm_report *report);
/* A field by its path, such as "error.l2" or "probes.0.u". True is 1 and false is 0. NaN if it is
 * absent or no number. */
double ddelm_report_number(const ddelm_report *report, const char *path);
/* NULL past the last warning. */
const char *ddelm_report_warning(const ddelm_report *report, size_t index);
void ddelm_report_destroy(ddelm_report *report);

#ifdef __cplusplus
}
#endif

#endif
