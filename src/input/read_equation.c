/* The `equation` and the `materials` of a problem file. */
#include <stdio.h>

#include "input/formula_reader.h"
#include "input/keys.h"
#include "input/problem_parts.h"
#include "input/user_text.h"

enum { MAX_BUILT_IN = 16, MAX_EQUATIONS = MAX_BUILT_IN + MAX_CUSTOM_EQUATIONS };

static const char TYPE[] = "type";

static const Node *find_type(const Node *map)
{
    const Node *type = map && map->kind == NODE_MAP ? map->first : NULL;
    while (type && !text_same_word(type->key->text, TYPE))
        type = type->next;
    return type;
}

static bool choose_equation(Problem *problem, const Node *type, const CustomEquations *types,
                            Error *error)
{
    problem->equation = equation_at(0);
    if (!type)
        return true;
    const Equation *equations[MAX_EQUATIONS];
    const char *names[MAX_EQUATIONS];
    size_t count = 0;
    for (; count < MAX_BUILT_IN && equation_at(count); count++)
        equations[count] = equation_at(count);
    for (size_t i = 0; types && i < types->count; i++)
        equations[count++] = types->items[i];
    for (size_t i = 0; i < count; i++)
        names[i] = equations[i]->name;
    size_t index = word_index(type->text, names, count);
    if (index == count)
        return RAISE_AT(error, type->place, "unknown equation type '%s'; use %s",
                        excerpt(type->text).text, list_names(names, count).text);
    problem->equation = equations[index];
    return !problem->equation->is_planar || problem->domain.dimension == 2 ||
           RAISE_AT(error, type->place,
                    "the %s equation is solved in two dimensions only, but the domain has three",
                    problem->equation->name);
}

static bool fill_default(Problem *problem, const Key *key, Place place, Datum *data, Error *error)
{
    char text[LABEL_CAPACITY];
    snprintf(text, sizeof text, "%.15g", key->default_value);
    Datum datum = {.formula = formula_number(problem->formulas, key->default_value),
                   .text = arena_copy_string(&problem->arena, text),
                   .place = place};
    for (int i = 0; i < (key->is_vector ? problem->domain.dimension : 1); i++)
        data[i] = datum;
    return datum.text || RAISE_NO_MEMORY(error);
}

static bool read_coefficient(Problem *problem, const Key *key, const Node *node, Datum *data,
                             Error *error)
{
    unsigned freedom = key->is_right_hand_side ? MAY_BE_MANUFACTURED : 0;
    if (!key->is_vector)
        return read_datum(problem, node, key->name, freedom, data, error);
    int dimension = problem->domain.dimension;
    if (node->kind != NODE_LIST || node->count != (size_t)dimension)
        return RAISE_AT(error, node->place, "'%s' is a list of %d formulas, such as [1, 0%s]",
                        key->name, dimension, dimension == 3 ? ", 0" : "");
    for (const Node *item = node->first; item; item = item->next)
        if (!read_datum(problem, item, key->name, freedom, data++, error))
            return false;
    return true;
}

/* Replaces those data of `material` that `map` has. */
static bool read_material(Problem *problem, const Node *map, const char *label, bool has_type,
                          Material *material, Error *error)
{
    const Equation *equation = problem->equation;
    const char *names[MAX_EQUATION_KEYS + 1] = {TYPE};
    size_t count =
        has_type + key_names(equation->keys, stated_key_count(equation), names + has_type);
    const Section section = {label, "key", names, count, key_home};
    const Node *values[MAX_EQUATION_KEYS + 1];
    if (!section_read(&section, map, values, error))
        return false;
    for (int i = 0; i < stated_key_count(equation); i++)
        if (values[has_type + i] &&
            !read_coefficient(problem, &equation->keys[i], values[has_type + i], material->data[i],
                              error))
            return false;
    return true;
}

static void inherit(Material *material, const Material *from)
{
    *material = *from;
    for (int key = 0; key < MAX_EQUATION_KEYS; key++)
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            material->data[key][axis].inherited = true;
}

static const char *no_home(const char *key)
{
    (void)key;
    return NULL;
}

Section materials_section(const char *const *regions, size_t count)
{
    return (Section){"'materials'", "region", regions, count, no_home};
}

static bool read_materials(Problem *problem, const Node *map, Error *error)
{
    const Domain *domain = &problem->domain;
    if (!map || node_is_empty(map) || (map->kind == NODE_MAP && map->count == 0))
        return true;
    if (domain->region_count == 0)
        return RAISE_AT(error, key_place(map),
                        "'materials' needs regions, but the domain has none; %s",
                        domain->mesh ? "give the mesh named physical groups of its own dimension"
                                     : "name shapes under 'regions' in 'domain'");
    const Section section = materials_section(domain->region_names, (size_t)domain->region_count);
    const Node **values = ARENA_NEW(&problem->arena, const Node *, domain->region_count);
    if (!values)
        return RAISE_NO_MEMORY(error);
    if (!section_read(&section, map, values, error))
        return false;
    for (int i = 0; i < domain->region_count; i++) {
        if (!values[i])
            continue;
        char label[LABEL_CAPACITY];
        snprintf(label, sizeof label, "material '%s'", excerpt(domain->region_names[i]).text);
        const Node *type = find_type(values[i]);
        if (type)
            return RAISE_AT(error, key_place(type),
                            "all regions share one type of equation; give it under 'equation'");
        if (!read_material(problem, values[i], label, false, &problem->materials[i + 1], error))
            return false;
    }
    return true;
}

bool read_equation(Problem *problem, const Node *equation, const Node *materials,
                   const CustomEquations *types, Error *error)
{
    if (!choose_equation(problem, find_type(equation), types, error))
        return false;
    int region_count = problem->domain.region_count;
    Material *base = problem->materials = ARENA_NEW(&problem->arena, Material, 1 + region_count);
    if (!base)
        return RAISE_NO_MEMORY(error);
    Place place = equation ? key_place(equation) : (Place){.source = problem->path};
    for (int i = 0; i < stated_key_count(problem->equation); i++)
        if (!fill_default(problem, &problem->equation->keys[i], place, base->data[i], error))
            return false;
    char label[LABEL_CAPACITY];
    snprintf(label, sizeof label, "the %s 'equation'", problem->equation->name);
    if (equation && !read_material(problem, equation, label, true, base, error))
        return false;
    for (int region = 1; region <= region_count; region++)
        inherit(&problem->materials[region], base);
    return read_materials(problem, materials, error) &&
           (!problem->equation->derive || problem->equation->derive(problem, error));
}
