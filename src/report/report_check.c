#include <string.h>

#include "domain/mesh_file.h"
#include "input/phrases.h"
#include "input/user_text.h"
#include "problem/borders.h"
#include "report/report_draft.h"

/* Beyond this many holes, regions or sides, the text only counts them. */
enum { MAX_LISTED = 24 };

/* Names are keys here, and may hold the dots that draft_set would take apart. */
static json_t *add_object(Draft *draft, json_t *parent, const char *name)
{
    json_t *key = text_field(name), *object = json_object();
    bool added = json_object_set_new(parent, json_string_value(key), object) == 0;
    json_decref(key);
    draft->failed |= !added;
    return added ? object : NULL;
}

static void add_field(Draft *draft, json_t *object, const char *name, json_t *value)
{
    draft->failed |= json_object_set_new(object, name, value) != 0;
}

/* In the problem file's own form. */
static json_t *shape_field(Draft *draft, const Shape *shape, int dimension)
{
    if (shape->kind == SHAPE_BOX)
        return json_pack("{s[oo]}", dimension == 2 ? "rectangle" : "box",
                         numbers_field(draft, shape->lower, dimension),
                         numbers_field(draft, shape->upper, dimension));
    if (shape->kind == SHAPE_DISK)
        return json_pack("{s{soso}}", "disk", "center", numbers_field(draft, shape->centre, 2),
                         "radius", number_field(shape->radius));
    json_t *vertices = json_array();
    for (size_t i = 0; i < (size_t)shape->vertex_count; i++)
        draft_append(draft, vertices, numbers_field(draft, shape->vertices + 2 * i, 2));
    return json_pack("{so}", "polygon", vertices);
}

static void print_shape(Draft *draft, const Shape *shape, int dimension)
{
    if (shape->kind == SHAPE_BOX)
        draft_print(draft, "%s %s", dimension == 2 ? "rectangle" : "box",
                    box_text(dimension, shape->lower, shape->upper).text);
    else if (shape->kind == SHAPE_DISK)
        draft_print(draft, "disk of radius %.15g around %s", shape->radius,
                    point_text(2, shape->centre).text);
    else
        draft_print(draft, "polygon of %d vertices; side1 runs from %s to %s", shape->vertex_count,
                    point_text(2, shape->vertices).text, point_text(2, shape->vertices + 2).text);
}

/* Whether the text has a line for that item of a list. It counts those left out. */
static bool is_listed(Draft *draft, int index, int count)
{
    if (index == MAX_LISTED)
        draft_line(draft, "", "and %d more", count - MAX_LISTED);
    return index < MAX_LISTED;
}

static void add_inner_shapes(Draft *draft, const Domain *domain, json_t *fields)
{
    json_t *holes = json_array(), *regions = add_object(draft, fields, "regions");
    for (int i = 0; i < domain->hole_count; i++) {
        draft_append(draft, holes, shape_field(draft, &domain->holes[i], domain->dimension));
        if (!is_listed(draft, i, domain->hole_count))
            continue;
        draft_line(draft, "", "less hole%d: ", i + 1);
        print_shape(draft, &domain->holes[i], domain->dimension);
    }
    add_field(draft, fields, "holes", holes);
    for (int i = 0; i < domain->region_count; i++) {
        json_t *region = add_object(draft, regions, domain->region_names[i]);
        if (!domain->mesh)
            draft->failed |= json_object_update_new(region, shape_field(draft, &domain->regions[i],
                                                                        domain->dimension)) != 0;
        if (!is_listed(draft, i, domain->region_count))
            continue;
        draft_line(draft, "", "region %s%s", excerpt(domain->region_names[i]).text,
                   domain->mesh ? "" : ": ");
        if (!domain->mesh)
            print_shape(draft, &domain->regions[i], domain->dimension);
    }
}

static void add_domain(Draft *draft, const Domain *domain)
{
    json_t *fields = domain->mesh
                         ? json_pack("{sosisisi}", "mesh", text_field(domain->mesh_path),
                                     "elements", domain->file->named.element_count, "order",
                                     domain->file->named.order, "blocks", domain->mesh->block_count)
                         : shape_field(draft, &domain->outline, domain->dimension);
    draft_line(draft, "domain", "%s", "");
    if (domain->mesh)
        draft_print(draft, "mesh %s: %s of order %d, as %s within %s",
                    excerpt(domain->mesh_path).text,
                    count_text(domain->file->named.element_count, "element").text,
                    domain->file->named.order, count_text(domain->mesh->block_count, "block").text,
                    domain_text(domain).text);
    else
        print_shape(draft, &domain->outline, domain->dimension);
    add_inner_shapes(draft, domain, fields);
    add_field(draft, fields, "dimension", json_integer(domain->dimension));
    add_field(draft, fields, "measure", number_field(domain->measure));
    if (!domain_is_plain_box(domain))
        draft_line(draft, "", "%s %.9g", domain->dimension == 2 ? "area" : "volume",
                   domain->measure);
    draft_set(draft, "domain", fields);
}

static json_t *datum_field(Draft *draft, const Problem *problem, const Key *key, const Datum *data)
{
    if (!key->is_vector)
        return text_field(data->text);
    json_t *components = json_array();
    for (int axis = 0; axis < problem->domain.dimension; axis++)
        draft_append(draft, components, text_field(data[axis].text));
    return components;
}

/* "key = formula", with the value of a constant that does not show it. */
static void print_datum(Draft *draft, const Problem *problem, const char *label, const Key *key,
                        const Datum *data)
{
    draft_line(draft, label, "%s = %s", key->name, key->is_vector ? "[" : "");
    for (int axis = 0; axis < (key->is_vector ? problem->domain.dimension : 1); axis++)
        draft_print(draft, "%s%s", axis == 0 ? "" : ", ", excerpt(data[axis].text).text);
    double value;
    if (key->is_vector)
        draft_print(draft, "]");
    if (!data->given)
        draft_print(draft, " (default)");
    else if (data->manufactured)
        draft_print(draft, " from the exact solution");
    else if (!key->is_vector && formula_is_constant(problem->formulas, data->formula, &value) &&
             data->text[strspn(data->text, "0123456789+-.eE")])
        draft_print(draft, " = %.12g", value);
}

static void add_equation(Draft *draft, const Problem *problem)
{
    const Equation *equation = problem->equation;
    json_t *fields = add_object(draft, draft->fields, "equation");
    add_field(draft, fields, "type", json_string(equation->name));
    draft_line(draft, "equation", "%s: %s", equation->name, equation->notation);
    for (int i = 0; i < stated_key_count(equation); i++) {
        const Key *key = &equation->keys[i];
        const Datum *data = problem->materials[0].data[i];
        add_field(draft, fields, key->name, datum_field(draft, problem, key, data));
        print_datum(draft, problem, "", key, data);
    }
}

/* The text has only what differs from `equation`. */
static void add_materials(Draft *draft, const Problem *problem)
{
    const Domain *domain = &problem->domain;
    json_t *materials = add_object(draft, draft->fields, "materials");
    for (int region = 0; region < domain->region_count; region++) {
        json_t *fields = add_object(draft, materials, domain->region_names[region]);
        bool listed = is_listed(draft, region, domain->region_count), differs = false;
        Excerpt name = excerpt(domain->region_names[region]);
        for (int i = 0; i < stated_key_count(problem->equation); i++) {
            const Key *key = &problem->equation->keys[i];
            const Datum *data = problem->materials[region + 1].data[i];
            add_field(draft, fields, key->name, datum_field(draft, problem, key, data));
            if (listed && !data->inherited)
                print_datum(draft, problem, differs ? "" : name.text, key, data);
            differs |= !data->inherited;
        }
        if (listed && !differs)
            draft_line(draft, name.text, "no material of its own");
    }
}

static void add_sides(Draft *draft, const Problem *problem)
{
    json_t *sides = add_object(draft, draft->fields, "boundary");
    for (int index = 0; index < problem->side_count; index++) {
        const Side *side = &problem->sides[index];
        json_t *fields = add_object(draft, sides, side->name);
        bool listed = is_listed(draft, index, problem->side_count);
        Excerpt label = excerpt(side->name);
        for (int i = 0; i < problem->equation->boundary_key_count; i++) {
            const Key *key = &problem->equation->boundary_keys[i];
            if (!side->data[i].given)
                continue;
            add_field(draft, fields, key->name, datum_field(draft, problem, key, &side->data[i]));
            if (listed)
                print_datum(draft, problem, label.text, key, &side->data[i]);
            label.text[0] = '\0';
        }
    }
}

static void add_border(Draft *draft, json_t *list, const Border *border, int dimension, bool listed)
{
    draft_append(draft, list,
                 json_pack("{sssssoso}", "key", border->key, "kind",
                           border->is_jump ? "jump" : "kink", "from",
                           numbers_field(draft, border->from, dimension), "to",
                           numbers_field(draft, border->to, dimension)));
    if (!listed)
        return;
    bool is_point = dimension == 2 && border->is_on_side;
    draft_line(draft, "", "%s has a %s %s %s", border->key, border->is_jump ? "jump" : "kink",
               is_point ? "at" : "from", position_text(dimension, border->from).text);
    if (!is_point)
        draft_print(draft, " to %s", position_text(dimension, border->to).text);
}

static void add_borders(Draft *draft, const Problem *problem, const Plan *plan)
{
    Arena scratch = {0};
    Borders borders;
    json_t *list = json_array();
    draft->failed |= !borders_find(&borders, problem, &scratch, &(Error){0});
    if (borders.count > 0)
        draft_line(draft, "borders", "%d in the formulas; %s", borders.count,
                   plan->following == FOLLOWS_NONE   ? "the subdomains are not laid out for them"
                   : plan->following == FOLLOWS_SOME ? "the subdomains follow some of them"
                                                     : "the subdomains follow them");
    for (int i = 0; i < borders.count; i++)
        add_border(draft, list, &borders.items[i], problem->domain.dimension,
                   is_listed(draft, i, borders.count));
    draft_set(draft, "borders", list);
    draft_set(draft, "follows_borders", json_boolean(plan->following >= FOLLOWS_ALL));
    draft_set(draft, "layer_lines", json_integer(plan->layer_lines));
    if (plan->layer_lines > 0)
        draft_line(draft, "layers", "%s graded across steep layers",
                   count_text(plan->layer_lines, "line").text);
    arena_free(&scratch);
}

static void add_probes(Draft *draft, const Problem *problem)
{
    json_t *list = json_array();
    int dimension = problem->domain.dimension;
    for (size_t i = 0; i < problem->probe_count; i++) {
        const double *at = problem->probes + i * (size_t)dimension;
        draft_append(draft, list, json_pack("{so}", "at", numbers_field(draft, at, dimension)));
    }
    draft_set(draft, "probes", list);
    if (problem->probe_count > 0)
        draft_line(draft, "probes", "%s", point_text(dimension, problem->probes).text);
    if (problem->probe_count > 1)
        draft_print(draft, " and %zu more", problem->probe_count - 1);
}

static void add_remarks(Draft *draft, const Problem *problem)
{
    Warnings warnings = {0};
    for (int i = 0; i < problem->remark_count; i++)
        warnings_add(&warnings, "%s", problem->remarks[i]);
    draft_warnings(draft, &warnings);
}

ddelm_report *report_of_check(const Problem *problem, const Sizes *sizes, Error *error)
{
    Draft draft;
    draft_start(&draft);
    draft_title(&draft, problem);
    draft_print(&draft, " is valid");
    add_domain(&draft, &problem->domain);
    add_equation(&draft, problem);
    add_materials(&draft, problem);
    add_sides(&draft, problem);
    draft_set(&draft, "exact", text_field(problem->exact.text));
    if (problem->exact.given)
        draft_line(&draft, "exact", "u = %s", excerpt(problem->exact.text).text);
    add_probes(&draft, problem);
    add_borders(&draft, problem, &sizes->plan);
    draft_sizes(&draft, problem, sizes);
    draft_set(&draft, "automatic", json_boolean(sizes->plan.automatic));
    if (sizes->plan.automatic)
        draft_line(&draft, "", "at first: subdomains are added until the accuracy is met");
    draft_set(&draft, "memory_bytes", number_field(sizes->memory_bytes));
    draft_line(&draft, "memory", "about %s on one rank", bytes_text(sizes->memory_bytes).text);
    add_remarks(&draft, problem);
    return draft_finish(&draft, error);
}
