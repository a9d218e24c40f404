#include "problem/likeness.h"

#include <math.h>

#include "base/random.h"
#include "problem/equation.h"

static bool same_numbers(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

static bool same_shapes(const Shape *a, const Shape *b, int count)
{
    for (; count > 0; count--, a++, b++)
        if (a->kind != b->kind || a->radius != b->radius || a->vertex_count != b->vertex_count ||
            !same_numbers(a->lower, b->lower, MAX_DIMENSION) ||
            !same_numbers(a->upper, b->upper, MAX_DIMENSION) ||
            !same_numbers(a->centre, b->centre, MAX_DIMENSION) ||
            !same_numbers(a->vertices, b->vertices, 2 * a->vertex_count))
            return false;
    return true;
}

static bool same_domain(const Domain *a, const Domain *b)
{
    if (a->mesh || b->mesh)
        return a->mesh == b->mesh;
    return a->dimension == b->dimension && a->hole_count == b->hole_count &&
           a->region_count == b->region_count && same_shapes(&a->outline, &b->outline, 1) &&
           same_shapes(a->holes, b->holes, a->hole_count) &&
           same_shapes(a->regions, b->regions, a->region_count);
}

static bool hash_row(const Problem *problem, const Row *row, uint64_t *hash)
{
    for (int term = 0; term < row->term_count; term++)
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            *hash = hash_mix(*hash, row->derivative[term].along[axis]);
    return formula_fingerprint(problem->formulas, row->coefficient, row->term_count, hash) &&
           formula_fingerprint(problem->formulas, row->size, MAX_ORDER + 1, hash);
}

/* Of the left-hand sides of a region's own rows if `side` is NO_SIDE, or else of that side's. */
static bool hash_rows(const Problem *problem, int region, int side, uint64_t *hash)
{
    const Equation *equation = problem->equation;
    const Material *material = &problem->materials[region];
    Row rows[MAX_CONDITIONS + MAX_FIELDS] = {{0}};
    if (side == NO_SIDE)
        equation->interior(problem, material, &rows[MAX_CONDITIONS]);
    for (int condition = 0; condition < equation->condition_count; condition++)
        if (side == NO_SIDE)
            equation->flux(problem, material, condition, &rows[condition]);
        else
            equation->boundary(problem, material, &problem->sides[side], condition,
                               &rows[condition]);
    bool hashed = true;
    for (size_t i = 0; hashed && i < COUNT_OF(rows); i++)
        hashed = hash_row(problem, &rows[i], hash);
    return hashed;
}

static bool refuse(const char *what, const char *name, Error *error)
{
    return RAISE(error, DDELM_BAD_INPUT,
                 "%s%s%.60s%s has changed, but the factorizations suit only other sources and "
                 "boundary data; call ddelm_solve",
                 what, *name ? " '" : "", name, *name ? "'" : "");
}

static bool same_rows(const Problem *solved, const Problem *changed, int region, int side,
                      Error *error)
{
    uint64_t before = 0, after = 0;
    if (!hash_rows(solved, region, side, &before) || !hash_rows(changed, region, side, &after))
        return RAISE_NO_MEMORY(error);
    if (before == after)
        return true;
    if (side != NO_SIDE)
        return refuse("the kind or the coefficient of side", solved->sides[side].name, error);
    return region == 0 ? refuse("a coefficient of the equation", "", error)
                       : refuse("a coefficient of material",
                                solved->domain.region_names[region - 1], error);
}

bool only_data_differ(const Problem *solved, const Problem *changed, Error *error)
{
    if (solved == changed)
        return true;
    if (!same_domain(&solved->domain, &changed->domain))
        return refuse("the domain", "", error);
    if (solved->equation != changed->equation)
        return refuse("the equation's type", "", error);
    Option option = options_difference(&solved->options, &changed->options);
    if (option != OPTION_COUNT)
        return refuse("the option", option_name(option), error);
    for (int region = 0; region <= solved->domain.region_count; region++)
        if (!same_rows(solved, changed, region, NO_SIDE, error))
            return false;
    /* A side's rows take no more from the material than the flux rows do. */
    for (int side = 0; side < solved->side_count; side++)
        if (!same_rows(solved, changed, 0, side, error))
            return false;
    return true;
}

/* In the block if `facet` is negative. The block's own axis stands in for the normal. */
static bool sample_row(const Problem *problem, const Mesh *mesh, int block, int facet,
                       const Row *row, uint64_t *hash)
{
    bool holds_callback = false;
    for (int term = 0; term < row->term_count; term++)
        holds_callback |= formula_holds_callback(problem->formulas, row->coefficient[term]);
    if (!holds_callback)
        return true;
    double reference[MAX_DIMENSION] = {0.37, 0.61, 0.43}, variables[VARIABLE_COUNT] = {0};
    int across = max_int(facet, 0) / 2;
    if (facet >= 0)
        reference[across] = facet % 2;
    Mapped mapped = block_map(mesh, block, reference);
    double length = 0;
    for (int axis = 0; axis < mesh->dimension; axis++)
        length = hypot(length, mapped.jacobian[axis][across]);
    for (int axis = 0; axis < mesh->dimension; axis++) {
        variables[axis] = block_corner(mesh, block, 0)[axis] + mapped.offset[axis];
        variables[VARIABLE_NX + axis] =
            mapped.jacobian[axis][across] / (facet % 2 ? length : -length);
    }
    *hash = hash_mix(*hash, 0);
    return formula_sample_callbacks(problem->formulas, row->coefficient, row->term_count, variables,
                                    hash);
}

bool sample_functions(const Problem *problem, const Mesh *mesh, uint64_t *hash, Error *error)
{
    const Equation *equation = problem->equation;
    bool sampled = true;
    *hash = 0;
    if (!formulas_have_callbacks(problem->formulas))
        return true;
    for (int block = 0; sampled && block < mesh->block_count; block++) {
        const Material *material = &problem->materials[mesh->blocks[block].region];
        Row inside[MAX_FIELDS] = {{0}};
        equation->interior(problem, material, inside);
        for (int field = 0; sampled && field < equation->field_count; field++)
            sampled = sample_row(problem, mesh, block, -1, &inside[field], hash);
        for (int facet = 0; facet < 2 * mesh->dimension; facet++) {
            int side = mesh->blocks[block].side[facet];
            for (int c = 0; sampled && side != NO_SIDE && c < equation->condition_count; c++) {
                Row row = {0};
                equation->boundary(problem, material, &problem->sides[side], c, &row);
                sampled = sample_row(problem, mesh, block, facet, &row, hash);
            }
        }
    }
    return sampled || RAISE_NO_MEMORY(error);
}

bool functions_are_unchanged(const Problem *problem, const Mesh *mesh, uint64_t earlier,
                             Error *error)
{
    uint64_t hash;
    return sample_functions(problem, mesh, &hash, error) &&
           (hash == earlier || refuse("the value of a coefficient's C function", "", error));
}
