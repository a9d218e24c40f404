#include "io/problem_file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/formula_reader.h"
#include "io/phrases.h"
#include "io/section.h"
#include "io/user_text.h"
#include "problem/equation.h"

enum { MAX_FILE_BYTES = 16 << 20, MAX_EQUATIONS = 32, LABEL_CAPACITY = 96 };

enum { TITLE, DEFINE, DOMAIN, EQUATION, BOUNDARY, EXACT, PROBES, SOLVER, PART_COUNT };
static const char *const PARTS[PART_COUNT] = {"title",    "define", "domain", "equation",
                                              "boundary", "exact",  "probes", "solver"};
static const char *const SHAPES[] = {"rectangle"};
enum { SIDE_COUNT = 4, DEFAULT_SIDE = SIDE_COUNT };
static const char *const SIDES[] = {"left", "right", "bottom", "top", "default"};
static const char TYPE[] = "type";

static const char *const LATER_PARTS[] = {"materials", NULL};
static const char *const LATER_SHAPES[] = {"polygon", "disk", "holes", "regions",
                                           "mesh",    "box",  NULL};
static const char *const LATER_CONDITIONS[] = {"flux", "transfer", "ambient", "slope", NULL};

static bool is_among(const char *word, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (text_same_word(word, names[i]))
            return true;
    return false;
}

static size_t key_names(const Key *keys, int count, const char **names)
{
    for (int i = 0; i < count; i++)
        names[i] = keys[i].name;
    return (size_t)count;
}

static const char *home_of(const char *key)
{
    if (is_among(key, PARTS, PART_COUNT))
        return "at the top of the file, not indented";
    if (is_among(key, SHAPES, COUNT_OF(SHAPES)))
        return "indented under 'domain'";
    if (is_among(key, SIDES, COUNT_OF(SIDES)))
        return "indented under 'boundary'";
    for (size_t i = 0; equation_at(i); i++) {
        const Equation *equation = equation_at(i);
        const char *names[MAX_EQUATION_KEYS + MAX_BOUNDARY_KEYS];
        if (is_among(key, names, key_names(equation->keys, equation->key_count, names)))
            return "indented under an 'equation' whose type has it";
        if (is_among(key, names,
                     key_names(equation->boundary_keys, equation->boundary_key_count, names)))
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

static bool check_extent(const Domain *domain, int axis, Place place, Error *error)
{
    double lower = domain->lower[axis], upper = domain->upper[axis];
    if (lower >= upper)
        return RAISE_AT(error, place,
                        "the rectangle is %s: %c runs from %.15g to %.15g; give the lower left "
                        "corner, then the upper right, as [[x0, y0], [x1, y1]]",
                        lower == upper ? "empty" : "inverted", "xyz"[axis], lower, upper);
    return isnormal(upper - lower) ||
           RAISE_AT(error, place, "the rectangle's extent in %c is out of range; use other units",
                    "xyz"[axis]);
}

static bool read_domain(Problem *problem, const Node *node, Error *error)
{
    const Section section = {"'domain'", "key", SHAPES, COUNT_OF(SHAPES), LATER_SHAPES, home_of};
    const Node *corners;
    if (!section_read(&section, node, &corners, error))
        return false;
    if (!corners || corners->kind != NODE_LIST || corners->count != 2)
        return RAISE_AT(error, corners ? corners->place : node->place,
                        "the domain needs two corners, as in 'rectangle: [[x0, y0], [x1, y1]]'");
    Domain *domain = &problem->domain;
    *domain = (Domain){.dimension = 2, .place = corners->place};
    if (!read_point(problem, corners->first, SHAPES[0], domain->lower, error) ||
        !read_point(problem, corners->first->next, SHAPES[0], domain->upper, error))
        return false;
    for (int axis = 0; axis < domain->dimension; axis++)
        if (!check_extent(domain, axis, corners->place, error))
            return false;
    return true;
}

static bool choose_equation(Problem *problem, const Node *map, Error *error)
{
    problem->equation = equation_at(0);
    const Node *type = map && map->kind == NODE_MAP ? map->first : NULL;
    while (type && !text_same_word(type->key->text, TYPE))
        type = type->next;
    if (!type)
        return true;
    const char *names[MAX_EQUATIONS];
    size_t count = 0;
    for (; count < MAX_EQUATIONS && equation_at(count); count++) {
        problem->equation = equation_at(count);
        names[count] = problem->equation->name;
        if (text_same_word(type->text, names[count]))
            return true;
    }
    return RAISE_AT(error, type->place, "unknown equation type '%s'; use %s",
                    excerpt(type->text).text, list_names(names, count).text);
}

static bool fill_default(Problem *problem, const Key *key, Place place, Datum *datum, Error *error)
{
    char text[LABEL_CAPACITY];
    snprintf(text, sizeof text, "%.15g", key->default_value);
    *datum = (Datum){.formula = formula_number(problem->formulas, key->default_value),
                     .text = arena_copy_string(&problem->arena, text),
                     .place = place};
    return datum->text || RAISE_NO_MEMORY(error);
}

static bool read_coefficient(Problem *problem, const Key *key, const Node *node, Place section,
                             Datum *data, Error *error)
{
    int components = key->is_vector ? problem->domain.dimension : 1;
    if (node && key->is_vector) {
        if (node->kind != NODE_LIST || node->count != (size_t)components)
            return RAISE_AT(error, node->place, "'%s' is a list of %d formulas, such as [1, 0]",
                            key->name, components);
        node = node->first;
    }
    unsigned freedom = key->is_right_hand_side ? MAY_BE_MANUFACTURED : 0;
    for (int i = 0; i < components; i++, node = node ? node->next : NULL)
        if (!(node ? read_datum(problem, node, key->name, freedom, &data[i], error)
                   : fill_default(problem, key, section, &data[i], error)))
            return false;
    return true;
}

static bool read_equation(Problem *problem, const Node *map, Error *error)
{
    if (!choose_equation(problem, map, error))
        return false;
    const Equation *equation = problem->equation;
    const char *names[MAX_EQUATION_KEYS + 1] = {TYPE};
    size_t count = 1 + key_names(equation->keys, equation->key_count, names + 1);
    char label[LABEL_CAPACITY];
    snprintf(label, sizeof label, "the %s 'equation'", equation->name);
    const Section section = {label, "key", names, count, NULL, home_of};
    const Node *values[MAX_EQUATION_KEYS + 1] = {0};
    if (map && !section_read(&section, map, values, error))
        return false;
    problem->materials = ARENA_NEW(&problem->arena, Material, 1);
    if (!problem->materials)
        return RAISE_NO_MEMORY(error);
    Place place = map ? key_place(map) : (Place){.source = problem->path};
    for (int i = 0; i < equation->key_count; i++)
        if (!read_coefficient(problem, &equation->keys[i], values[i + 1], place,
                              problem->materials[0].data[i], error))
            return false;
    return true;
}

static bool read_side(Problem *problem, const Node *map, Side *side, Error *error)
{
    const Equation *equation = problem->equation;
    const char *names[MAX_BOUNDARY_KEYS];
    size_t count = key_names(equation->boundary_keys, equation->boundary_key_count, names);
    char label[LABEL_CAPACITY];
    snprintf(label, sizeof label, "side '%s'", side->name);
    const Section section = {label, "key", names, count, LATER_CONDITIONS, home_of};
    const Node *values[MAX_BOUNDARY_KEYS];
    if (!section_read(&section, map, values, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!values[i] && !(equation->side_forms[0].required >> i & 1U))
            continue;
        if (!values[i])
            return RAISE_AT(error, key_place(map),
                            "%s has no '%s', which the %s equation needs on every side; add it",
                            label, names[i], equation->name);
        unsigned freedom = equation->boundary_keys[i].is_right_hand_side ? MAY_BE_MANUFACTURED : 0;
        if (!read_datum(problem, values[i], names[i], ON_BOUNDARY | freedom, &side->data[i], error))
            return false;
    }
    return true;
}

static bool read_boundary(Problem *problem, const Node *map, Error *error)
{
    const Section section = {"'boundary'", "side", SIDES, COUNT_OF(SIDES), NULL, home_of};
    const Node *values[COUNT_OF(SIDES)];
    if (!section_read(&section, map, values, error))
        return false;
    Side *sides = problem->sides = ARENA_NEW(&problem->arena, Side, COUNT_OF(SIDES));
    if (!sides)
        return RAISE_NO_MEMORY(error);
    problem->side_count = SIDE_COUNT;
    for (size_t i = 0; i < COUNT_OF(SIDES); i++) {
        sides[i].name = SIDES[i];
        if (values[i] && !read_side(problem, values[i], &sides[i], error))
            return false;
    }
    for (int i = 0; i < SIDE_COUNT; i++) {
        if (values[i])
            continue;
        if (!values[DEFAULT_SIDE])
            return RAISE_AT(error, key_place(map),
                            "side '%s' has no condition; give it one, or add 'default' for all "
                            "sides not named",
                            SIDES[i]);
        memcpy(sides[i].data, sides[DEFAULT_SIDE].data, sizeof sides[i].data);
    }
    return true;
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
            return RAISE_AT(error, item->place, "the probe %s is outside the domain %s; move it",
                            point_text(domain->dimension, point).text, domain_text(domain).text);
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
    const Section section = {"'solver'", "key", names, OPTION_COUNT, NULL, home_of};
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
    const Section section = {"the problem file", "key", PARTS, PART_COUNT, LATER_PARTS, home_of};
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
           read_equation(problem, parts[EQUATION], error) &&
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
