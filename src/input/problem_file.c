#include "input/problem_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/formula_reader.h"
#include "input/keys.h"
#include "input/phrases.h"
#include "input/problem_parts.h"
#include "input/user_text.h"

static bool read_title(Problem *problem, const Node *node, Error *error)
{
    if (!node || node_is_empty(node))
        return true;
    if (!expect_scalar(node, PARTS[TITLE], "a text, in quotes if it has brackets", error))
        return false;
    problem->title = arena_copy_string(&problem->arena, node->text);
    return problem->title || RAISE_NO_MEMORY(error);
}

static bool read_probes(Problem *problem, const Node *list, Error *error)
{
    if (!list || node_is_empty(list))
        return true;
    if (list->kind != NODE_LIST)
        return RAISE_AT(error, list->place, "'probes' is a list of points, such as [[0.3, 0.7]]");
    const Domain *domain = &problem->domain;
    double *point = ARENA_NEW(&problem->arena, double, list->count *(size_t)domain->dimension);
    if (!point)
        return RAISE_NO_MEMORY(error);
    problem->probes = point;
    problem->probe_count = list->count;
    for (const Node *item = list->first; item; item = item->next, point += domain->dimension) {
        if (!read_point(problem, item, PARTS[PROBES], point, error))
            return false;
        if (!domain_contains(domain, point))
            return RAISE_AT(
                error, item->place, "the probe %s is outside the domain%s; move it",
                point_text(domain->dimension, point).text,
                outside_text(domain->dimension, domain->lower, domain->upper, point).text);
    }
    return true;
}

/* A list is the same as its items with commas between them. */
static const char *option_text(Problem *problem, const Node *node, const char *name, Error *error)
{
    if (node->kind != NODE_LIST)
        return expect_scalar(node, name, "one value", error) ? node->text : NULL;
    char *text = ARENA_NEW(&problem->arena, char, node->weight), *end = text;
    if (!text) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    for (const Node *item = node->first; item; item = item->next) {
        if (!expect_scalar(item, name, "a list of numbers", error))
            return NULL;
        end = stpcpy(stpcpy(end, item->text), item->next ? "," : "");
    }
    return text;
}

static bool read_solver(Problem *problem, const Node *map, Error *error)
{
    if (!map || node_is_empty(map))
        return true;
    const char *names[OPTION_COUNT];
    for (int i = 0; i < OPTION_COUNT; i++)
        names[i] = option_name((Option)i);
    const Section section = {"'solver'", "key", names, OPTION_COUNT, key_home};
    const Node *values[OPTION_COUNT];
    if (!section_read(&section, map, values, error))
        return false;
    if (values[OPTION_SUBDOMAINS] && values[OPTION_SIZE])
        return RAISE_AT(error, key_place(values[OPTION_SIZE]),
                        "'size' and 'subdomains' both set the subdomains; keep one");
    for (int i = 0; i < OPTION_COUNT; i++) {
        if (!values[i])
            continue;
        const char *text = option_text(problem, values[i], names[i], error);
        if (!text || !options_set(&problem->options, names[i], text, values[i]->place,
                                  &problem->arena, error))
            return false;
    }
    return true;
}

static bool apply_options(Problem *problem, const Edit *edits, Error *error)
{
    for (const Edit *edit = edits; edit; edit = edit->next)
        if (edit->is_option && !problem_set_option(problem, edit->names[1], edit->text, error))
            return false;
    return true;
}

/* The domain may use the definitions, but a C function among them needs the domain. */
static bool read_definitions_and_domain(Problem *problem, const ProblemSource *source,
                                        const Node *definitions, const Node *domain, Error *error)
{
    if (!read_definitions(problem, definitions, source->overrides, source->override_count, error) ||
        !read_domain(problem, domain, source->lender, error))
        return false;
    const Node *entry = definitions ? definitions->first : NULL;
    while (entry && !entry->function)
        entry = entry->next;
    if (!entry)
        return true;
    formula_pool_destroy(problem->formulas);
    problem->formulas = formula_pool_create();
    return problem->formulas ? read_definitions(problem, definitions, source->overrides,
                                                source->override_count, error)
                             : RAISE_NO_MEMORY(error);
}

static bool read_parts(Problem *problem, const Node *root, const ProblemSource *source,
                       Error *error)
{
    const Node *parts[PART_COUNT];
    if (!find_parts(root, parts, error))
        return false;
    if (!parts[DOMAIN])
        return RAISE_AT(error, root->place,
                        "there is no domain; add 'domain: {rectangle: [[0, 0], [1, 1]]}'");
    if (!parts[BOUNDARY])
        return RAISE_AT(error, root->place,
                        "the sides have no conditions; add 'boundary: {default: {value: 0}}'");
    /* The options come before the domain, whose meshing they may end. */
    return read_title(problem, parts[TITLE], error) && read_solver(problem, parts[SOLVER], error) &&
           apply_options(problem, source->edits, error) &&
           read_definitions_and_domain(problem, source, parts[DEFINE], parts[DOMAIN], error) &&
           (!problem->domain.file ||
            read_groups(problem, parts[BOUNDARY], parts[MATERIALS], error)) &&
           (!parts[EXACT] ||
            read_datum(problem, parts[EXACT], PARTS[EXACT], 0, &problem->exact, error)) &&
           read_equation(problem, parts[EQUATION], parts[MATERIALS], source->types, error) &&
           read_boundary(problem, parts[BOUNDARY], error) &&
           read_probes(problem, parts[PROBES], error) &&

           formula_pool_check(problem->formulas, root->place, error);
}

bool problem_set_option(Problem *problem, const char *name, const char *value, Error *error)
{
    char flag[sizeof "--" + sizeof(Excerpt)];
    snprintf(flag, sizeof flag, "--%s", excerpt(name).text);
    Place place = {.source = arena_copy_string(&problem->arena, flag)};
    if (!place.source)
        return RAISE_NO_MEMORY(error);
    if (!options_set(&problem->options, name, value, place, &problem->arena, error))
        return false;
    problem->domain.max_seconds = problem->options.max_seconds;
    return true;
}

static bool build(Problem *problem, const ProblemSource *source, Arena *scratch, Error *error)
{
    problem->path = arena_copy_string(&problem->arena, source->name);
    if (!problem->path)
        return RAISE_NO_MEMORY(error);
    const Node *root = NULL;
    if (source->text && !(root = document_parse(problem->path, source->text, scratch, error)))
        return false;
    root = edits_apply(source->edits, root, problem->path, scratch, &problem->arena, error);
    return root && read_parts(problem, root, source, error);
}

Problem *problem_build(const ProblemSource *source, Error *error)
{
    Arena scratch = {0};
    Problem *problem = problem_create();
    bool built = problem ? build(problem, source, &scratch, error) : RAISE_NO_MEMORY(error);
    arena_free(&scratch);
    if (built)
        return problem;
    problem_destroy(problem);
    return NULL;
}

Problem *problem_parse(const char *name, const char *text, Error *error)
{
    char *decoded = problem_text(name, text, error);
    Problem *problem =
        decoded ? problem_build(&(ProblemSource){name, .text = decoded}, error) : NULL;
    free(decoded);
    return problem;
}
