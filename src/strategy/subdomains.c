#include "strategy/subdomains.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "domain/turning.h"
#include "layout/singularities.h"
#include "problem/layers.h"
#include "problem/sites.h"
#include "problem/zones.h"
#include "strategy/fit.h"
#include "strategy/joining.h"
#include "strategy/nests.h"
#include "strategy/settings.h"

/* The least that a cell takes, beside its coefficients. */
static const double BYTES_PER_CELL = 2000;
enum { MOST_CELLS = 1 << 27, MOST_ALONG_BY_DEFAULT = 1024 };

/* Cells of a grid share their factorizations, and joined ones cost by their blocks, so more of
 * either cost little. */
static double box_width(const Domain *domain, const Plan *plan)
{
    double across = plan->space.scheme == SCHEME_PAPER ? 16 : domain->dimension == 3 ? 4 : 8;
    return plan->widening * pow(domain->measure, 1.0 / domain->dimension) / across;
}

static double default_width(const Domain *domain, const Plan *plan)
{
    if (plan->space.fit == FIT_ENERGY)
        return plan->widening * fit_first_width(domain);
    bool is_cheap = domain_is_plain_box(domain) || (domain->dimension == 2 && !plan->automatic);
    return (is_cheap ? 1 : 2) * box_width(domain, plan);
}

static bool check_count(double cells, const Plan *plan, double available_bytes, Place place,
                        Error *error)
{
    double most = fmin(MOST_CELLS, available_bytes / (BYTES_PER_CELL + 8.0 * plan->space.neurons));
    return cells <= most ||
           RAISE_AT(error, place,
                    "%.3g subdomains would not fit in the %.3g GB of memory that are available: "
                    "use fewer, larger ones",
                    cells, available_bytes / 1e9);
}

static bool check_given_counts(const Domain *domain, const Options *options, Error *error)
{
    Place place = options->place[OPTION_SUBDOMAINS];
    const int *counts = options->subdomains;
    if (domain->mesh || domain->outline.kind != SHAPE_BOX)
        return RAISE_AT(error, place,
                        "subdomains are counted along the sides of a rectangle or a box: on this "
                        "domain, give their width with --size");
    if (domain->dimension == 3 && counts[2] == 0)
        return RAISE_AT(error, place, "a box takes three counts, as in 4x4x4");
    bool is_lone = counts[2] == counts[0] && counts[2] == counts[1];
    if (domain->dimension == 2 && counts[2] > 1 && !is_lone)
        return RAISE_AT(error, place, "a rectangle takes two counts, as in 16x16");
    return true;
}

static double count_along(const Domain *domain, const Options *options, int axis, double width)
{
    double length = domain->upper[axis] - domain->lower[axis];
    if (options->given[OPTION_SUBDOMAINS])
        return options->subdomains[axis];
    if (options->given[OPTION_SIZE])
        return fmax(1, ceil(length / width * (1 - 1e-9)));
    return fmin(fmax(1, round(length / width)), MOST_ALONG_BY_DEFAULT);
}

static bool has_only_boxes(const Domain *domain)
{
    bool boxes = true;
    for (int i = 0; i < domain->hole_count; i++)
        boxes &= domain->holes[i].kind == SHAPE_BOX;
    for (int i = 0; i < domain->region_count; i++)
        boxes &= domain->regions[i].kind == SHAPE_BOX;
    return boxes;
}

static bool set_mesh(Plan *plan, const Operators *operators, const Mesh *mesh, Arena *arena,
                     Error *error)
{
    if (!mesh)
        return false;
    plan->decomposition =
        decomposition_create(mesh, operators->problem->domain.mesh != NULL, arena);
    if (plan->decomposition && plan->automatic && plan->space.scheme == SCHEME_BALANCED &&
        plan->space.fit == FIT_ROWS)
        plan->decomposition = decomposition_enrich(plan->decomposition, operators, arena);
    return plan->decomposition || RAISE_NO_MEMORY(error);
}

bool subdomains_grid(Plan *plan, const Operators *operators, const int *counts, Arena *arena,
                     Error *error)
{
    const Domain *domain = &operators->problem->domain;
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        plan->grid[axis] = axis < domain->dimension ? counts[axis] : 0;
    return set_mesh(plan, operators, domain_mesh(domain, 0, counts, arena, error), arena, error);
}

/* What the options ask for. */
typedef struct {
    double width;
    int counts[MAX_DIMENSION]; /* 0 unless the shapes are cut into a grid of so many */
} Wish;

static bool find_wish(Wish *wish, const Plan *plan, const Problem *problem, double available_bytes,
                      Error *error)
{
    const Domain *domain = &problem->domain;
    const Options *options = &problem->options;
    Place place = settings_place(problem, (Option[]){OPTION_SUBDOMAINS, OPTION_SIZE}, 2);
    bool is_counted = options->given[OPTION_SUBDOMAINS];
    if (is_counted && !check_given_counts(domain, options, error))
        return false;
    *wish =
        (Wish){.width = options->given[OPTION_SIZE] ? options->size : default_width(domain, plan)};
    if (is_counted || domain_is_plain_box(domain)) {
        double along[MAX_DIMENSION] = {1, 1, 1}, narrowest = INFINITY;
        for (int axis = 0; axis < domain->dimension; axis++) {
            along[axis] = count_along(domain, options, axis, wish->width);
            narrowest = fmin(narrowest, (domain->upper[axis] - domain->lower[axis]) / along[axis]);
        }
        if (!check_count(along[0] * along[1] * along[2], plan, available_bytes, place, error))
            return false;
        if (is_counted)
            wish->width = narrowest;
        for (int axis = 0; has_only_boxes(domain) && axis < domain->dimension; axis++)
            wish->counts[axis] = (int)along[axis];
    }
    return wish->counts[0] > 0 || check_count(domain->measure / pow(wish->width, domain->dimension),
                                              plan, available_bytes, place, error);
}

/* By what the usual network reaches on 8 and on 12 arcs. Given sizes get no refinement to help. */
static int further_arcs(const Plan *plan)
{
    return !plan->automatic ? 2 : (plan->accuracy < 3e-7) + (plan->accuracy < 1e-8);
}

static bool mesh_as_wished(Plan *plan, const Operators *operators, const Wish *wish, Arena *arena,
                           Error *error)
{
    const Problem *problem = operators->problem;
    Domain domain = problem->domain;
    domain.further_arcs = further_arcs(plan);
    domain.wants_boxes = plan->space.fit == FIT_ENERGY;
    if (wish->counts[0] > 0)
        return subdomains_grid(plan, operators, wish->counts, arena, error);
    const Mesh *mesh = domain_mesh(&domain, wish->width, NULL, arena, error);
    double joined_width =
        problem->options.given[OPTION_SIZE] ? wish->width : box_width(&domain, plan);
    if (mesh && !domain.wants_boxes && joining_pays(problem, mesh, joined_width))
        return joining_apply(plan, operators, mesh, joined_width, arena, error);
    return set_mesh(plan, operators, mesh, arena, error) &&
           (!domain.mesh || !problem->options.given[OPTION_SIZE] ||
            subdomains_narrow(plan, wish->width, INFINITY, arena, error));
}

/* By more than rounding. The block is taken to be a box. */
static bool cuts_block(const Border *border, const Mesh *mesh, int block)
{
    const double *lower = block_corner(mesh, block, 0);
    const double *upper = block_corner(mesh, block, (1 << mesh->dimension) - 1);
    for (int a = 0; a < mesh->dimension; a++) {
        double rounding = 4 * DBL_EPSILON * fmax(fabs(lower[a]), fabs(upper[a]));
        if (border->to[a] <= lower[a] + rounding || border->from[a] >= upper[a] - rounding)
            return false;
    }
    return true;
}

/* Whether the stiffness jumps inside a cell, which no solve can bear. */
static bool hides_a_jump(const Plan *plan, const Operators *operators, const Borders *borders)
{
    const Mesh *mesh = decomposition_forest(plan->decomposition)->mesh;
    const char *key = datum_name(operators->problem, stiffness_datum(operators->regions));
    for (const Border *border = borders->items; border < borders->items + borders->count;
         border++) {
        if (!border->is_jump || !border->is_coefficient || border->key != key)
            continue;
        for (int b = 0; b < mesh->block_count; b++)
            if (border->axis == NO_AXIS || plan->grid[0] == 0 || cuts_block(border, mesh, b))
                return true;
    }
    return false;
}

/* It leaves the plan as it is if there are no borders, or if no mesh follows them. */
static bool mesh_on_borders(Plan *plan, Operators *operators, const Borders *borders,
                            const Wish *wish, Arena *arena, Arena *scratch, Error *error)
{
    const Problem *problem = operators->problem;
    Domain domain = problem->domain;
    domain.borders = borders->items;
    domain.border_count = borders->count;
    domain.wants_boxes = plan->space.fit == FIT_ENERGY;
    domain_turn_to_axes(&domain, scratch);
    if (plan->automatic &&
        !layers_add(&domain, problem, wish->width, plan->accuracy, scratch, error))
        return false;
    if (domain.border_count == 0)
        return true;
    bool is_counted = problem->options.given[OPTION_SUBDOMAINS] && wish->counts[0] > 0;
    Nests nests = {0};
    if (domain.wants_boxes && domain.dimension == 3 && !is_counted &&
        !nests_take(&nests, &domain, wish->width, scratch))
        return RAISE_NO_MEMORY(error);
    Mesh *mesh = domain_mesh_on_borders(&domain, wish->width, is_counted ? wish->counts : NULL,
                                        &plan->following, arena);
    if (!mesh)
        return true;
    for (int i = 0; i < domain.border_count; i++)
        plan->layer_lines += domain.borders[i].is_in_layer;
    if (plan->following != FOLLOWS_IN_GRID)
        memset(plan->grid, 0, sizeof plan->grid);
    if (!borders->is_complete)
        plan->following = FOLLOWS_SOME;
    return (plan->following == FOLLOWS_SOME ||
            zones_create(operators, mesh, borders, arena, error)) &&
           set_mesh(plan, operators, mesh, arena, error) &&
           ((plan->decomposition = nests_cut(&nests, &domain, plan->decomposition, arena)) ||
            RAISE_NO_MEMORY(error));
}

bool subdomains_create(Plan *plan, Operators *operators, double available_bytes, Arena *arena,
                       Error *error)
{
    const Problem *problem = operators->problem;
    Wish wish;
    plan->decomposition = NULL;
    plan->following = FOLLOWS_NONE;
    plan->layer_lines = 0;
    bool is_counted = problem->options.given[OPTION_SUBDOMAINS];
    if (!find_wish(&wish, plan, problem, available_bytes, error) ||
        (is_counted && !mesh_as_wished(plan, operators, &wish, arena, error)))
        return false;
    Arena scratch = {0};
    Borders borders;
    bool sound = plan->space.scheme == SCHEME_PAPER || problem->domain.mesh ||
                 (borders_find(&borders, problem, &scratch, error) &&
                  ((is_counted && !hides_a_jump(plan, operators, &borders)) ||
                   mesh_on_borders(plan, operators, &borders, &wish, arena, &scratch, error)));
    arena_free(&scratch);
    return sound && (plan->decomposition || mesh_as_wished(plan, operators, &wish, arena, error));
}

bool subdomains_split(Plan *plan, const int *depths, Arena *arena, Error *error)
{
    plan->decomposition =
        decomposition_refine(plan->decomposition, &(Refinement){.depths = depths}, arena);
    return plan->decomposition || RAISE_NO_MEMORY(error);
}

bool subdomains_narrow(Plan *plan, double width, double most_cells, Arena *arena, Error *error)
{
    /* A mesher's cells scatter about the width that it was given. */
    const double tolerated = 1.2;
    const Decomposition *cells = plan->decomposition;
    int count = decomposition_cells(cells), dimension = decomposition_dimension(cells);
    int *depths = ARENA_NEW(arena, int, count);
    if (!depths)
        return RAISE_NO_MEMORY(error);
    double total = 0;
    for (int cell = 0; cell < count; cell++) {
        double own = decomposition_is_joined(cells)
                         ? cell_frame(cells, cell).width
                         : pow(cell_frame(cells, cell).measure, 1.0 / dimension);
        depths[cell] = (int)fmin(fmax(ceil(log2(own / (tolerated * width))), 0), MAX_LEVEL);
        total += ldexp(1, dimension * depths[cell]);
    }
    return total == count || total > most_cells || subdomains_split(plan, depths, arena, error);
}
