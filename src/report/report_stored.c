#include <math.h>

#include "input/phrases.h"
#include "input/user_text.h"
#include "report/report_draft.h"

static void add_sizes(Draft *draft, const Snapshot *snapshot)
{
    const Mesh *mesh = snapshot->forest->mesh;
    int dimension = snapshot->dimension, subdomains = snapshot_cell_count(snapshot);
    int64_t neurons = 0;
    for (int i = 0; i < subdomains; i++)
        neurons += snapshot->cells[i].network->neurons;
    draft_set(draft, "dimension", json_integer(dimension));
    draft_set(draft, "lower", numbers_field(draft, mesh->lower, dimension));
    draft_set(draft, "upper", numbers_field(draft, mesh->upper, dimension));
    draft_set(draft, "subdomains", json_integer(subdomains));
    draft_set(draft, "neurons", json_integer(neurons));
    draft_line(draft, "domain", "within %s", box_text(dimension, mesh->lower, mesh->upper).text);
    draft_line(draft, "subdomains", "%d, with %s in all", subdomains,
               count_text(neurons, "neuron").text);
}

static void add_outcome(Draft *draft, const Snapshot *snapshot, const char *path)
{
    draft_set(draft, "solved_as_asked", json_boolean(snapshot->is_as_asked));
    draft_set(draft, "message", text_field(snapshot->shortfall));
    draft_set(draft, "iterations", json_integer(snapshot->iterations));
    draft_set(draft, "estimate", number_field(snapshot->estimate));
    draft_line(draft, "result", "%s, after %s",
               snapshot->is_as_asked ? "solved as asked" : "NOT SOLVED AS ASKED",
               count_text(snapshot->iterations, "iteration").text);
    if (isfinite(snapshot->estimate))
        draft_line(draft, "estimate", "relative L2 error about %.1e", snapshot->estimate);
    Warnings warnings = {0};
    if (!snapshot->is_as_asked)
        warnings_add(&warnings, "%s was stored by a solve that fell short: %s", excerpt(path).text,
                     snapshot->shortfall);
    draft_warnings(draft, &warnings);
}

ddelm_report *report_of_stored(const Snapshot *snapshot, const char *path, Error *error)
{
    Draft draft;
    draft_start(&draft);
    draft_set(&draft, "title", text_field(snapshot->title));
    draft_set(&draft, "file", text_field(path));
    draft_print(&draft, "%s", excerpt(snapshot->title ? snapshot->title : path).text);
    add_outcome(&draft, snapshot, path);
    add_sizes(&draft, snapshot);
    draft_set(&draft, "has_exact", json_boolean(snapshot->has_exact));
    return draft_finish(&draft, error);
}
