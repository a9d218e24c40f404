#include "report/report_draft.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "input/phrases.h"
#include "input/user_text.h"

enum { MARGIN = 11 };

void draft_start(Draft *draft)
{
    *draft = (Draft){.fields = json_object()};
    draft->stream = open_memstream(&draft->text, &draft->text_size);
    draft->failed = !draft->fields || !draft->stream;
}

ddelm_report *draft_finish(Draft *draft, Error *error)
{
    draft_print(draft, "\n");
    if (draft->stream && fclose(draft->stream) != 0)
        draft->failed = true;
    if (!draft->failed)
        return report_create(draft->fields, draft->text, error);
    json_decref(draft->fields);
    return report_create(NULL, draft->text, error);
}

void draft_set(Draft *draft, const char *path, json_t *value)
{
    json_t *object = draft->fields;
    for (const char *dot; (dot = strchr(path, '.')); path = dot + 1) {
        size_t length = (size_t)(dot - path);
        if (!json_object_getn(object, path, length))
            json_object_setn_new(object, path, length, json_object());
        object = json_object_getn(object, path, length);
    }
    draft->failed |= json_object_set_new(object, path, value) != 0;
}

void draft_append(Draft *draft, json_t *list, json_t *value)
{
    draft->failed |= json_array_append_new(list, value) != 0;
}

json_t *number_field(double number)
{
    return isfinite(number) ? json_real(number) : json_null();
}

json_t *numbers_field(Draft *draft, const double *numbers, int count)
{
    json_t *list = json_array();
    for (int i = 0; i < count; i++)
        draft_append(draft, list, number_field(numbers[i]));
    return list;
}

json_t *text_field(const char *text)
{
    json_t *field = text ? json_string(text) : json_null();
    char *copy = field || !text ? NULL : strdup(text);
    if (copy) {
        text_neutralise(copy);
        field = json_string(copy);
        free(copy);
    }
    return field;
}

static void print(Draft *draft, const char *format, va_list arguments)
{
    if (!draft->failed)
        draft->failed = vfprintf(draft->stream, format, arguments) < 0;
}

void draft_print(Draft *draft, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print(draft, format, arguments);
    va_end(arguments);
}

void draft_line(Draft *draft, const char *label, const char *format, ...)
{
    draft_print(draft, "\n  %-*s ", MARGIN, label);
    va_list arguments;
    va_start(arguments, format);
    print(draft, format, arguments);
    va_end(arguments);
}

void draft_title(Draft *draft, const Problem *problem)
{
    draft_set(draft, "title", text_field(problem->title));
    draft_set(draft, "file", text_field(problem->path));
    const char *slash = strrchr(problem->path, '/');
    const char *name = slash && strlen(problem->path) > EXCERPT_BYTES ? slash + 1 : problem->path;
    draft_print(draft, "%s", excerpt(problem->title ? problem->title : name).text);
}

static void set_choices(Draft *draft, const Problem *problem, const Sizes *sizes)
{
    const SpacePlan *space = &sizes->plan.space;
    draft_set(draft, "method", json_string(method_name(space->method)));
    draft_set(draft, "scheme", json_string(scheme_name(space->scheme)));
    draft_set(draft, "basis", json_string(basis_name(space->basis)));
    draft_set(draft, "fit", json_string(fit_name(space->fit)));
    draft_set(draft, "tolerance", number_field(sizes->plan.stopping.tolerance));
    draft_set(draft, "seed", json_integer((json_int_t)space->seed));
    draft_line(draft, "method", "%s, %s scheme, %s basis", method_name(space->method),
               scheme_name(space->scheme), basis_name(space->basis));
    if (space->fit == FIT_ENERGY)
        draft_print(draft, ", energy fit");
    if (sizes->plan.automatic || problem->options.given[OPTION_ACCURACY]) {
        draft_set(draft, "accuracy", number_field(sizes->plan.accuracy));
        draft_print(draft, ", accuracy %g wanted", sizes->plan.accuracy);
    }
}

/* "16x8" for a grid that is still whole, and else their number. */
static void add_subdomains(Draft *draft, int dimension, const Sizes *sizes)
{
    const int *counts = sizes->plan.grid;
    int64_t in_grid = 1;
    for (int axis = 0; axis < dimension; axis++)
        in_grid *= counts[axis];
    bool is_grid = in_grid == sizes->counts.subdomains;
    json_t *per_side = is_grid ? json_array() : json_null();
    draft_line(draft, "subdomains", "%" PRId64, is_grid ? counts[0] : sizes->counts.subdomains);
    for (int axis = 0; is_grid && axis < dimension; axis++) {
        draft_append(draft, per_side, json_integer(counts[axis]));
        if (axis > 0)
            draft_print(draft, "x%d", counts[axis]);
    }
    if (!is_grid && sizes->counts.levels > 0)
        draft_print(draft, " (halved up to %s)", count_text(sizes->counts.levels, "time").text);
    draft_set(draft, "sizes.subdomains", per_side);
    draft_set(draft, "levels", json_integer(sizes->counts.levels));
}

void draft_sizes(Draft *draft, const Problem *problem, const Sizes *sizes)
{
    set_choices(draft, problem, sizes);
    const SpacePlan *space = &sizes->plan.space;
    int dimension = problem->domain.dimension;
    add_subdomains(draft, dimension, sizes);
    draft_print(draft, ", each with %s and %d", count_text(space->neurons, "neuron").text,
                space->points);
    for (int axis = 1; axis < dimension; axis++)
        draft_print(draft, "x%d", space->points);
    draft_print(draft, " points");
    draft_line(draft, "unknowns", "%s, %" PRId64 " interface, %" PRId64 " coarse; %s",
               count_text(sizes->counts.neurons, "neuron").text, sizes->counts.interface_unknowns,
               sizes->counts.coarse_unknowns,
               count_text(sizes->counts.factorizations, "factorization").text);

    draft_set(draft, "sizes.neurons", json_integer(space->neurons));
    draft_set(draft, "sizes.points", json_integer(space->points));
    draft_set(draft, "subdomains", json_integer(sizes->counts.subdomains));
    draft_set(draft, "neurons", json_integer(sizes->counts.neurons));
    draft_set(draft, "factorizations", json_integer(sizes->counts.factorizations));
    draft_set(draft, "interface_unknowns", json_integer(sizes->counts.interface_unknowns));
    draft_set(draft, "coarse_unknowns", json_integer(sizes->counts.coarse_unknowns));
}

void draft_workers(Draft *draft, const RuntimeInfo *runtime)
{
    draft_set(draft, "ranks", json_integer(runtime->ranks));
    draft_set(draft, "scheduler", text_field(runtime->scheduler));
    draft_set(draft, "workers.cpu", json_integer(runtime->cpu_workers));
    draft_set(draft, "workers.opencl", json_integer(runtime->opencl_workers));
    draft_line(draft, "workers", "%d CPU", runtime->cpu_workers);
    if (runtime->opencl_workers > 0)
        draft_print(draft, " and %d OpenCL", runtime->opencl_workers);
    draft_print(draft, " on %s, scheduler %s", count_text(runtime->ranks, "rank").text,
                excerpt(runtime->scheduler).text);
}

void draft_warnings(Draft *draft, const Warnings *warnings)
{
    if (!json_object_get(draft->fields, "warnings"))
        draft_set(draft, "warnings", json_array());
    for (int i = 0; i < warnings->count; i++) {
        char text[MESSAGE_CAPACITY];
        memcpy(text, warnings->text[i], sizeof text);
        text_neutralise(text);
        draft_append(draft, json_object_get(draft->fields, "warnings"), json_string(text));
    }
}
