#include "input/formula_reader.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "input/section.h"
#include "input/user_text.h"

static const char MANUFACTURED[] = "manufactured";
static const char *const VARIABLES[VARIABLE_COUNT] = {"x", "y", "z", "nx", "ny", "nz"};

static size_t name_length(const char *text)
{
    return strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");
}

static bool starts_with_name(const char *text, const char *name)
{
    size_t length = strlen(name);
    return strncmp(text, name, length) == 0 && name_length(text + length) == 0;
}

bool expect_scalar(const Node *node, const char *name, const char *expected, Error *error)
{
    if (node_is_empty(node))
        return RAISE_AT(error, key_place(node), "'%s' has no value; give %s", name, expected);
    if (node->kind != NODE_SCALAR)
        return RAISE_AT(error, node->place, "'%s' must be %s, not a %s", name, expected,
                        node->kind == NODE_LIST ? "list" : "map");
    return true;
}

/* Until the domain is read, it only takes up its name. */
static Formula function_formula(const Problem *problem, FormulaCallback function)
{
    const Domain *domain = &problem->domain;
    function.dimension = max_int(domain->dimension, 2);
    function.length = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        function.length = fmax(function.length, domain->upper[axis] - domain->lower[axis]);
    return formula_callback(problem->formulas, &function);
}

/* `pending` is the first definition that is not made yet, or NULL. */
static bool parse(Problem *problem, const Node *node, const char *name, const Node *pending,
                  Formula *formula, Error *error)
{
    if (!expect_scalar(node, name, "a number or a formula", error))
        return false;
    FormulaFault fault = {0};
    if (node->function)
        *formula = function_formula(problem, *node->function);
    bool parsed = node->function || formula_parse(problem->formulas, node->text, formula, &fault);
    if (!formula_pool_check(problem->formulas, node->place, error))
        return false;
    if (parsed)
        return true;
    Place place = node_place_at(node, fault.offset);
    const char *culprit = node->text + strnlen(node->text, fault.offset);
    for (const Node *later = pending; later; later = later->next)
        if (name_length(later->key->text) > 0 && starts_with_name(culprit, later->key->text))
            return RAISE_AT(error, place,
                            "'%s' is not defined yet; a definition may use only those above it",
                            excerpt(later->key->text).text);
    return RAISE_AT(error, place, "%s", fault.message);
}

/* The formula of "NAME=FORMULA", or NULL if it sets another name. */
static const char *override_for(const char *override, const char *name)
{
    override += strspn(override, " ");
    size_t length = strlen(name);
    if (strncmp(override, name, length) != 0)
        return NULL;
    const char *rest = override + length + strspn(override + length, " ");
    return *rest == '=' ? rest + 1 : NULL;
}

static bool check_override(Problem *problem, const Node *map, const char *override, Error *error)
{
    Excerpt shown = excerpt(override), name = shown;
    if (!strchr(override, '='))
        return RAISE(error, DDELM_BAD_INPUT, "--set %s: write it as NAME=VALUE", shown.text);
    const char **names = ARENA_NEW(&problem->arena, const char *, map ? map->count : 1);
    if (!names)
        return RAISE_NO_MEMORY(error);
    size_t count = 0;
    for (const Node *entry = map ? map->first : NULL; entry; entry = entry->next) {
        if (override_for(override, entry->key->text))
            return true;
        names[count++] = entry->key->text;
    }
    name.text[strcspn(name.text, " =")] = '\0';
    const char *closest = suggest_name(name.text, names, count);
    if (closest)
        return RAISE(error, DDELM_BAD_INPUT,
                     "--set %s: '%s' is not in the file's 'define'; did you mean '%s'?", shown.text,
                     name.text, excerpt(closest).text);
    return RAISE(error, DDELM_BAD_INPUT,
                 "--set %s: '%s' is not in the file's 'define'; add it there%s%s", shown.text,
                 name.text, count ? ", or set " : "", list_names(names, count).text);
}

static bool define(Problem *problem, const Node *entry, const char *override, Error *error)
{
    const char *name = entry->key->text;
    Formula formula;
    FormulaFault fault = {0};
    if (override &&
        !formula_parse(problem->formulas, override_for(override, name), &formula, &fault))
        return RAISE(error, DDELM_BAD_INPUT, "--set %s: %s", excerpt(override).text, fault.message);
    if (!override && !parse(problem, entry, excerpt(name).text, entry, &formula, error))
        return false;
    if (text_same_word(name, MANUFACTURED))
        return RAISE_AT(error, entry->key->place, "'%s' is reserved; choose another name", name);
    bool defined = formula_define(problem->formulas, name, formula, &fault);
    return formula_pool_check(problem->formulas, entry->place, error) &&
           (defined || RAISE_AT(error, entry->key->place, "%s", fault.message));
}

bool read_definitions(Problem *problem, const Node *map, const char *const *overrides,
                      size_t override_count, Error *error)
{
    if (map && map->kind != NODE_MAP && !node_is_empty(map))
        return RAISE_AT(error, map->place,
                        "'define' takes indented lines of 'name: formula', with a space after the "
                        "colon");
    for (size_t i = 0; i < override_count; i++)
        if (!check_override(problem, map, overrides[i], error))
            return false;
    for (const Node *entry = map ? map->first : NULL; entry; entry = entry->next) {
        for (const Node *earlier = map->first; earlier != entry; earlier = earlier->next)
            if (strcmp(earlier->key->text, entry->key->text) == 0)
                return section_refuse_duplicate(earlier, entry, error);
        const char *override = NULL;
        for (size_t i = 0; i < override_count; i++)
            if (override_for(overrides[i], entry->key->text))
                override = overrides[i];
        if (!define(problem, entry, override, error))
            return false;
    }
    return true;
}

static bool refuse_variable(const Node *node, const char *name, Variable variable,
                            const char *reason, Error *error)
{
    const char *word = VARIABLES[variable];
    for (const char *c = node->text; *c; c += name_length(c) ? name_length(c) : 1)
        if (starts_with_name(c, word))
            return RAISE_AT(error, node_place_at(node, (size_t)(c - node->text)),
                            "'%s' uses %s, but %s", name, word, reason);
    return RAISE_AT(error, node_place_at(node, 0), "'%s' uses %s through a defined name, but %s",
                    name, word, reason);
}

static bool check_variables(const Problem *problem, const Node *node, const char *name,
                            unsigned freedom, Formula formula, Error *error)
{
    unsigned used = formula_variables(problem->formulas, formula);
    for (int variable = 0; variable < VARIABLE_COUNT; variable++) {
        if (!(used >> variable & 1U))
            continue;
        if (variable % MAX_DIMENSION >= problem->domain.dimension)
            return refuse_variable(node, name, (Variable)variable,
                                   "the domain is two-dimensional; use x and y", error);
        if (variable >= VARIABLE_NX && !(freedom & ON_BOUNDARY))
            return refuse_variable(node, name, (Variable)variable,
                                   "the normal exists only under 'boundary'", error);
    }
    return true;
}

static bool check_manufactured(const Problem *problem, const Node *node, const char *name,
                               unsigned freedom, Error *error)
{
    if (!(freedom & MAY_BE_MANUFACTURED))
        return RAISE_AT(error, node->place,
                        "'%s' cannot be manufactured, only a source or a boundary datum can; give "
                        "a formula",
                        name);
    return problem->exact.given ||
           RAISE_AT(error, node->place,
                    "a manufactured '%s' is derived from the exact solution; add 'exact: FORMULA'",
                    name);
}

bool read_datum(Problem *problem, const Node *node, const char *name, unsigned freedom,
                Datum *datum, Error *error)
{
    *datum = (Datum){.given = true, .place = node->place};
    datum->text = arena_copy_string(&problem->arena, node->text);
    if (!datum->text)
        return RAISE_NO_MEMORY(error);
    datum->manufactured = text_same_word(excerpt(node->text).text, MANUFACTURED);
    if (datum->manufactured)
        return check_manufactured(problem, node, name, freedom, error);
    return parse(problem, node, name, NULL, &datum->formula, error) &&
           check_variables(problem, node, name, freedom, datum->formula, error);
}

bool read_constant(Problem *problem, const Node *node, const char *name, double *value,
                   Error *error)
{
    Formula formula;
    if (!parse(problem, node, name, NULL, &formula, error))
        return false;
    unsigned used = formula_variables(problem->formulas, formula);
    if (used)
        return refuse_variable(node, name, (Variable)__builtin_ctz(used), "it must be constant",
                               error);
    if (!formula_is_constant(problem->formulas, formula, value) || !isfinite(*value))
        return RAISE_AT(error, node->place, "'%s' in '%s' is not a finite number",
                        excerpt(node->text).text, name);
    return true;
}

bool read_point(Problem *problem, const Node *node, const char *name, double *point, Error *error)
{
    if (node->kind != NODE_LIST)
        return RAISE_AT(error, node->place,
                        "each point of '%s' needs brackets of its own, as in [[0, 0], [1, 0.5]]",
                        name);
    if (node->count != (size_t)problem->domain.dimension)
        return RAISE_AT(error, node->place,
                        "a point of '%s' has %d coordinates, not %zu; write it like [1, 0.5%s]",
                        name, problem->domain.dimension, node->count,
                        problem->domain.dimension == 3 ? ", 0" : "");
    for (const Node *item = node->first; item; item = item->next)
        if (!read_constant(problem, item, name, point++, error))
            return false;
    return true;
}
