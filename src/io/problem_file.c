#include "io/problem_file.h"

#include <stdlib.h>
#include <string.h>

#include "io/formula_reader.h"
#include "io/phrases.h"
#include "io/problem_parts.h"
#include "io/user_text.h"

enum { MAX_FILE_BYTES = 16 << 20 };

enum { TITLE, DEFINE, DOMAIN, EQUATION, MATERIALS, BOUNDARY, EXACT, PROBES, SOLVER, PART_COUNT };
static const char *const PARTS[PART_COUNT] = {
    "title", "define", "domain", "equation", "materials", "boundary", "exact", "probes", "solver"};

static bool is_among(const char *word, const Key *keys, int count)
{
    for (int i = 0; i < count; i++)
        if (text_same_word(word, keys[i].name))
            return true;
    return false;
}

const char *key_home(const char *key)
{
    if (word_index(key, PARTS, PART_COUNT) < PART_COUNT)
        return "at the top of the file, not indented";
    if (is_domain_key(key))
        return "directly under 'domain'";
    if (text_same_word(key, "center") || text_same_word(key, "radius"))
        return "indented under 'disk'";
    if (is_side_key(key))
        return "indented under 'boundary'";
    for (size_t i = 0; equation_at(i); i++) {
        const Equation *equation = equation_at(i);
        if (is_among(key, equation->keys, equation->key_count))
            return "indented under an 'equation' whose type has it";
        if (is_among(key, equation->boundary_keys, equation->boundary_key_count))
            return "indented under a side of 'boundary', if the equation's type has it";
    }
    for (int option = 0; option < OPTION_COUNT; option++)
        if (text_same_word(key, option_name((Option)option)))
            return "indented under 'solver'";
    return NULL;
}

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

static bool read_parts(Problem *problem, const Node *root, const char *const *overrides,
                       size_t override_count, Error *error)
{
    const Section section = {"the problem file", "key", PARTS, PART_COUNT, key_home};
    const Node *parts[PART_COUNT];
    if (!section_read(&section, root, parts, error))
        return false;
    if (!parts[DOMAIN])
        return RAISE_AT(error, root->place,
                        "there is no domain; add 'domain: {rectangle: [[0, 0], [1, 1]]}'");
    if (!parts[BOUNDARY])
        return RAISE_AT(error, root->place,
                        "the sides have no conditions; add 'boundary: {default: {value: 0}}'");
    return read_title(problem, parts[TITLE], error) &&
           read_definitions(problem, parts[DEFINE], overrides, override_count, error) &&
           read_domain(problem, parts[DOMAIN], error) &&
           (!parts[EXACT] ||
            read_datum(problem, parts[EXACT], PARTS[EXACT], 0, &problem->exact, error)) &&
           read_equation(problem, parts[EQUATION], parts[MATERIALS], error) &&
           read_boundary(problem, parts[BOUNDARY], error) &&
           read_probes(problem, parts[PROBES], error) &&
           read_solver(problem, parts[SOLVER], error) &&
           formula_pool_check(problem->formulas, root->place, error);
}

/* Takes over `text`, which is NULL after an error. */
static Problem *build_problem(const char *name, char *text, const char *const *overrides,
                              size_t override_count, Error *error)
{
    if (!text)
        return NULL;
    Arena scratch = {0};
    const Node *root = NULL;
    Problem *problem = problem_create();
    if (problem)
        problem->path = arena_copy_string(&problem->arena, name);
    if (problem && problem->path)
        root = document_parse(problem->path, text, &scratch, error);
    else
        (void)RAISE_NO_MEMORY(error);
    if (!root || !read_parts(problem, root, overrides, override_count, error)) {
        problem_destroy(problem);
        problem = NULL;
    }
    arena_free(&scratch);
    free(text);
    return problem;
}

Problem *problem_read(const char *path, const char *const *overrides, size_t override_count,
                      Error *error)
{
    char *text = text_read(path, MAX_FILE_BYTES, error);
    return build_problem(path, text, overrides, override_count, error);
}

Problem *problem_parse(const char *name, const char *text, Error *error)
{
    return build_problem(name, text_decode(name, text, strlen(text), error), NULL, 0, error);
}
