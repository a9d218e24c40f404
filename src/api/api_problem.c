#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/objects.h"
#include "input/user_text.h"

/* For one that comes from no file. */
static const char NAME[] = "problem";

static const struct {
    const char *argument, *help;
} USAGE[OPTION_COUNT] = {
    [OPTION_ACCURACY] = {"E", "relative L2 error wanted (default 1e-8)"},
    [OPTION_SUBDOMAINS] = {"NxM", "subdomains along each axis; one number for all"},
    [OPTION_SIZE] = {"H", "the subdomains' width, in place of --subdomains"},
    [OPTION_NEURONS] = {"M", "neurons per subdomain"},
    [OPTION_POINTS] = {"Q", "collocation points per direction in a subdomain"},
    [OPTION_METHOD] = {"NAME", "interface solver: auto (default), ddelm, cs, nn or direct"},
    [OPTION_SCHEME] = {"NAME", "balanced (default) or paper"},
    [OPTION_BASIS] = {"NAME", "shared (default) or independent (the paper's default)"},
    [OPTION_FIT] = {"NAME", "what a network minimises: auto (default), rows or energy"},
    [OPTION_TOLERANCE] = {"T", "relative residual at which the iteration stops"},
    [OPTION_MAX_ITERATIONS] = {"N", "give up after this many iterations"},
    [OPTION_MAX_SECONDS] = {"S", "bound on meshing and refinement (default 300)"},
    [OPTION_SEED] = {"N", "seed of the random weights"},
    [OPTION_COARSE_DEGREE] = {"D", "balanced scheme: highest degree of the coarse moments"},
    [OPTION_SPARSE_SOLVER] = {"NAME", "auto, cholmod or fronts: for the coarse or direct problem"},
    [OPTION_WEIGHT_RANGE] = {"R", "range of the random weights, per subdomain width"},
    [OPTION_RIDGE] = {"R", "relative penalty on the size of the coefficients"},
    [OPTION_INTERIOR_WEIGHT] = {"W", "balanced scheme: factor of interior rows (default 16)"},
    [OPTION_THETA] = {"T", "paper scheme: theta, from 0 to 1"},
    [OPTION_NO_CORNER_HAT] = {NULL, "paper scheme: no change of variables at corners"},
    [OPTION_NO_CORNER_MEAN] = {NULL, "paper scheme: no mean flux at corners"},
    [OPTION_NO_OVERLAP] = {NULL, "let no other task run beside the coarse solve"},
    [OPTION_RANK_WEIGHTS] = {"A,B,...", "relative capacity of the MPI ranks, such as 3,1"},
};

ddelm_option ddelm_option_at(size_t index)
{
    if (index >= OPTION_COUNT)
        return (ddelm_option){0};
    return (ddelm_option){option_name((Option)index), USAGE[index].argument, USAGE[index].help};
}

Problem *call_problem(Call *call, const ddelm_problem *problem)
{
    return statement_problem(problem->statement, &call->error);
}

/* What comes with a file, as on a command line. */
typedef struct {
    const char *const *overrides;
    size_t override_count;
    const ddelm_setting *settings;
    size_t setting_count;
} Changes;

static bool read_changed(Statement *statement, Changes changes, Error *error)
{
    for (size_t i = 0; i < changes.setting_count; i++)
        if (!statement_set_option(statement, changes.settings[i].name, changes.settings[i].value,
                                  error))
            return false;
    return statement_read(statement, changes.overrides, changes.override_count, error);
}

/* Takes over `text`, and ends the call. */
static ddelm_status create(Call *call, const char *name, char *text, Changes changes,
                           ddelm_problem **problem)
{
    bool has_text = text != NULL;
    Statement *statement =
        call->error.status != DDELM_OK
            ? NULL
            : statement_create(name, text, &call->context->operators, &call->error);
    bool sound = statement && (!has_text || read_changed(statement, changes, &call->error));
    *problem = sound ? malloc(sizeof **problem) : NULL;
    if (*problem) {
        **problem = (ddelm_problem){call->context, statement};
    } else {
        (void)RAISE_NO_MEMORY(&call->error);
        statement_destroy(statement);
    }
    return call_end(call);
}

ddelm_status ddelm_problem_read_with_options(ddelm_context *context, const char *path,
                                             const char *const *overrides, size_t override_count,
                                             const ddelm_setting *settings, size_t setting_count,
                                             ddelm_problem **problem)
{
    Call call = call_begin(context);
    char *text = text_read(path, MAX_PROBLEM_BYTES, &call.error);
    return create(&call, path, text, (Changes){overrides, override_count, settings, setting_count},
                  problem);
}

ddelm_status ddelm_problem_read(ddelm_context *context, const char *path,
                                const char *const *overrides, size_t override_count,
                                ddelm_problem **problem)
{
    return ddelm_problem_read_with_options(context, path, overrides, override_count, NULL, 0,
                                           problem);
}

ddelm_status ddelm_problem_parse(ddelm_context *context, const char *text, ddelm_problem **problem)
{
    Call call = call_begin(context);
    return create(&call, NAME, problem_text(NAME, text, &call.error), (Changes){0}, problem);
}

ddelm_status ddelm_problem_create(ddelm_context *context, ddelm_problem **problem)
{
    Call call = call_begin(context);
    return create(&call, NAME, NULL, (Changes){0}, problem);
}

void ddelm_problem_destroy(ddelm_problem *problem)
{
    if (problem)
        statement_destroy(problem->statement);
    free(problem);
}

ddelm_status ddelm_problem_set(ddelm_problem *problem, const char *key, const char *value)
{
    Call call = call_begin(problem->context);
    statement_set(problem->statement, key, value, &call.error);
    return call_end(&call);
}

/* A list of `count` points, or with dimension 0 a lone number. */
static char *numbers_text(const char *key, int dimension, size_t count, const double *numbers,
                          Error *error)
{
    char *text = NULL;
    size_t size, width = (size_t)max_int(dimension, 1);
    FILE *stream = open_memstream(&text, &size);
    if (!stream) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    fputs(dimension ? "[" : "", stream);
    for (size_t i = 0; i < count * width; i++) {
        if (!isfinite(numbers[i]))
            error_set_at(error, (Place){.source = key}, "the number at index %zu is not finite", i);
        /* One point a line, so that a message's line counts them. */
        const char *before = !dimension ? "" : i % width ? ", " : i ? "],\n[" : "[";
        fprintf(stream, "%s%.17g", before, numbers[i]);
    }
    fputs(!dimension ? "" : count ? "]]" : "]", stream);
    if (fclose(stream) != 0)
        (void)RAISE_NO_MEMORY(error);
    return text;
}

static ddelm_status set_numbers(Call *call, ddelm_problem *problem, const char *key, int dimension,
                                size_t count, const double *numbers)
{
    char *text = numbers_text(key, dimension, count, numbers, &call->error);
    if (call->error.status == DDELM_OK)
        statement_set(problem->statement, key, text, &call->error);
    free(text);
    return call_end(call);
}

ddelm_status ddelm_problem_set_number(ddelm_problem *problem, const char *key, double value)
{
    Call call = call_begin(problem->context);
    return set_numbers(&call, problem, key, 0, 1, &value);
}

ddelm_status ddelm_problem_set_points(ddelm_problem *problem, const char *key, int dimension,
                                      size_t count, const double *points)
{
    Call call = call_begin(problem->context);
    if (dimension == 2 || dimension == 3)
        return set_numbers(&call, problem, key, dimension, count, points);
    error_set_at(&call.error, (Place){.source = key}, "points have dimension 2 or 3, not %d",
                 dimension);
    return call_end(&call);
}

ddelm_status ddelm_problem_set_function(ddelm_problem *problem, const char *key,
                                        ddelm_function values, ddelm_function gradient, void *user)
{
    Call call = call_begin(problem->context);
    if (values)
        statement_set_function(problem->statement, key,
                               (FormulaCallback){values, gradient, .user = user}, &call.error);
    else
        error_set_at(&call.error, (Place){.source = key}, "the function for the values is NULL");
    return call_end(&call);
}

ddelm_status ddelm_problem_set_option(ddelm_problem *problem, const char *name, const char *value)
{
    Call call = call_begin(problem->context);
    statement_set_option(problem->statement, name, value, &call.error);
    return call_end(&call);
}

ddelm_status ddelm_problem_check(const ddelm_problem *problem, ddelm_report **report)
{
    Call call = call_begin(problem->context);
    const Problem *stated = call_problem(&call, problem);
    Sizes sizes;
    *report = stated && solver_check(stated, &sizes, &call.error)
                  ? report_of_check(stated, &sizes, &call.error)
                  : NULL;
    return call_end(&call);
}
