#include "strategy/subdomains.h"

#include <math.h>

#include "strategy/settings.h"

/* The least that a cell takes, beside its coefficients. */
static const double BYTES_PER_CELL = 2000;
enum { MOST_CELLS = 1 << 27, MOST_ALONG_BY_DEFAULT = 1024 };

/* Cells of a grid share their factorizations, so more of them cost little. */
static double default_width(const Domain *domain, const Plan *plan)
{
    bool is_plain = domain_is_plain_box(domain);
    double across = plan->space.scheme == SCHEME_PAPER ? 16
                    : domain->dimension == 3           ? (is_plain ? 4 : 2)
                    : is_plain || !plan->automatic     ? 8
                                                       : 4;
    return plan->widening * pow(domain->measure, 1.0 / domain->dimension) / across;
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

static bool set_mesh(Plan *plan, const Domain *domain, const Mesh *mesh, Arena *arena, Error *error)
{
    if (!mesh)
        return false;
    plan->decomposition = decomposition_create(mesh, domain->mesh != NULL, arena);
    return plan->decomposition || RAISE_NO_MEMORY(error);
}

bool subdomains_grid(Plan *plan, const Domain *domain, const int *counts, Arena *arena,
                     Error *error)
{
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        plan->grid[axis] = axis < domain->dimension ? counts[axis] : 0;
    return set_mesh(plan, domain, domain_mesh(domain, 0, counts, arena, error), arena, error);
}

bool subdomains_create(Plan *plan, const Problem *problem, double available_bytes, Arena *arena,
                       Error *error)
{
    const Domain *domain = &problem->domain;
    const Options *options = &problem->options;
    Place place = settings_place(problem, (Option[]){OPTION_SUBDOMAINS, OPTION_SIZE}, 2);
    bool is_counted = options->given[OPTION_SUBDOMAINS], is_sized = options->given[OPTION_SIZE];
    if (is_counted && !check_given_counts(domain, options, error))
        return false;
    double width = is_sized ? options->size : default_width(domain, plan);
    if (is_counted || domain_is_plain_box(domain)) {
        double along[MAX_DIMENSION] = {1, 1, 1};
        for (int axis = 0; axis < domain->dimension; axis++)
            along[axis] = count_along(domain, options, axis, width);
        if (!check_count(along[0] * along[1] * along[2], plan, available_bytes, place, error))
            return false;
        if (has_only_boxes(domain))
            return subdomains_grid(
                plan, domain, (int[]){(int)along[0], (int)along[1], (int)along[2]}, arena, error);
        width = fmin((domain->upper[0] - domain->lower[0]) / along[0],
                     (domain->upper[1] - domain->lower[1]) / along[1]);
    }

    return check_count(domain->measure / pow(width, domain->dimension), plan, available_bytes,
                       place, error) &&
           set_mesh(plan, domain, domain_mesh(domain, width, NULL, arena, error), arena, error) &&
           (!domain->mesh || !is_sized || subdomains_narrow(plan, width, INFINITY, arena, error));
}

typedef struct {
    const Leaf *leaves;
    const int *depths;
} Depths;

static bool is_above_depth(const Leaf *leaf, int origin, const void *argument)
{
    const Depths *wanted = argument;
    return leaf->level <
           wanted->leaves[origin].level + (wanted->depths ? wanted->depths[origin] : 1);
}

bool subdomains_split(Plan *plan, const int *depths, Arena *arena, Error *error)
{
    Depths wanted = {decomposition_forest(plan->decomposition)->leaves, depths};
    plan->decomposition = decomposition_split(plan->decomposition, is_above_depth, &wanted, arena);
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
        double own = pow(cell_frame(cells, cell).measure, 1.0 / dimension);
        depths[cell] = (int)fmin(fmax(ceil(log2(own / (tolerated * width))), 0), MAX_LEVEL);
        total += ldexp(1, dimension * depths[cell]);
    }
    return total == count || total > most_cells || subdomains_split(plan, depths, arena, error);
}
