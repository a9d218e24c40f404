#include "strategy/fit.h"

#include <float.h>

#include "domain/grid.h"
#include "domain/shape.h"
#include "layout/energy.h"
#include "strategy/settings.h"

/* A row fit follows a stiffer `transfer` better, as it turns into a value there. */
static const double MOST_BIOT = 1e4;
/* Of a Schur complement's entries, with the penalty in them. */
static const double ROUNDING = 500 * DBL_EPSILON;
/* Of a mesh from a file. A finer one costs less if its elements are joined. */
enum { MOST_BLOCKS = 2000 };
/* Beyond so many first cells, an iteration takes less than the sparse factorization. */
enum { MOST_FIRST_CELLS = 20000 };
enum { POOREST_DEGREE = 4, LEAST_DEGREE = 5, HIGHEST_FIRST_DEGREE = 7, MOST_POINTS = 24 };

static bool refuse(const Options *request, Error *error, const char *need)
{
    return request->fit == FIT_ENERGY && RAISE_AT(error, request->place[OPTION_FIT],
                                                  "--fit energy needs %s: use --fit rows", need);
}

static bool can_fit_energy(const Problem *problem, const Plan *plan, Error *error)
{
    const Options *request = &problem->options;
    if (!equation_has_divergence_form(problem->equation))
        return refuse(request, error, "the built-in equation of second order");
    if (request->scheme != SCHEME_BALANCED || plan->space.basis != BASIS_SHARED)
        return refuse(request, error, "the balanced scheme, with a shared basis");
    if (request->method != METHOD_AUTO && request->method != METHOD_DIRECT)
        return refuse(request, error, "the direct method");
    if (request->given[OPTION_COARSE_DEGREE] || request->given[OPTION_INTERIOR_WEIGHT] ||
        request->given[OPTION_RIDGE])
        return refuse(request, error, "no --coarse-degree, --interior-weight or --ridge");
    return true;
}

/* In the plane, singular features serve corners better than cuts do, but not a thin layer. */
static bool has_thin_part(const Domain *domain)
{
    const double thin = 24;
    for (int i = 0; i < domain_shape_count(domain); i++) {
        const Shape *shape = domain_shape(domain, i);
        double shortest = INFINITY, longest = 0;
        for (int side = 0; side < shape_side_count(shape, 2); side++) {
            Curve curve = shape_side(shape, side);
            shortest = fmin(shortest, distance(curve.start, curve.end));
            longest = fmax(longest, distance(curve.start, curve.end));
        }
        if (i > domain->hole_count && longest > thin * shortest)
            return true;
    }
    return false;
}

static bool pays(const Problem *problem, const Plan *plan)
{
    const Domain *domain = &problem->domain;
    const bool *given = problem->options.given;
    if (!plan->automatic || given[OPTION_TOLERANCE] || given[OPTION_MAX_ITERATIONS])
        return false;
    if (domain->mesh)
        return domain->dimension == 3 && domain->mesh->block_count <= MOST_BLOCKS &&
               mesh_has_only_boxes(domain->mesh);
    return domain->dimension == 3 || (grid_suits(domain) && has_thin_part(domain));
}

bool fit_choose(const Problem *problem, Plan *plan, Error *error)
{
    Fit wish = problem->options.fit;
    bool is_wanted = wish == FIT_ENERGY || (wish == FIT_AUTO && pays(problem, plan));
    plan->space.fit = is_wanted && can_fit_energy(problem, plan, error) ? FIT_ENERGY : FIT_ROWS;
    return error->status == DDELM_OK;
}

static double largest_aspect(const Decomposition *cells)
{
    double largest = 1;
    for (int cell = 0; cell < decomposition_cells(cells); cell++) {
        BoxSize size = cell_box_size(cells, cell);
        for (int a = 0; a < decomposition_dimension(cells); a++)
            for (int b = 0; b < decomposition_dimension(cells); b++)
                largest = fmax(largest, size.edge[a] / size.edge[b]);
    }
    return largest;
}

bool fit_stands(const Operators *operators, const Traits *traits, const Plan *plan, Error *error)
{
    const Options *request = &operators->problem->options;
    if (!traits->is_symmetric || !traits->is_coercive)
        return refuse(request, error, "no convection, and no negative reaction or transfer");
    if (!mesh_has_only_boxes(decomposition_forest(plan->decomposition)->mesh))
        return refuse(request, error, "a domain that is made of rectangles or boxes");
    /* Rounding leaks from a thin, stiff cell, and is felt the more, the looser that is held. */
    double aspect = largest_aspect(plan->decomposition);
    /* The rows would not get further than that in a solid's thin layers. */
    const double thin = 12, beyond_rows = 1e-6;
    double tolerated = operators->dimension == 3 && aspect > thin
                           ? fmax(plan->accuracy, beyond_rows)
                           : plan->accuracy;
    return request->fit == FIT_ENERGY ||
           (traits->biot <= MOST_BIOT &&
            decomposition_cells(plan->decomposition) <= MOST_FIRST_CELLS &&
            ROUNDING * aspect * fmax(operators->bodies.looseness, 1) < tolerated);
}

double fit_first_width(const Domain *domain)
{
    const double across = 4;
    double longest = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        longest = fmax(longest, domain->upper[axis] - domain->lower[axis]);
    return longest / across;
}

int fit_degree_for(double error)
{
    return (int)fmin(fmax(ceil(2.5 - log10(error)), LEAST_DEGREE), HIGHEST_ENERGY_DEGREE);
}

void fit_set_degree(const Problem *problem, SpacePlan *space, int degree)
{
    space->neurons = energy_neurons(degree, problem->domain.dimension);
    space->points = degree + 1;
    space->weight_range = settings_weight_range(problem, space);
}

bool fit_lower_degree(const Problem *problem, SpacePlan *space)
{
    int degree = energy_degree(space->neurons, problem->domain.dimension);
    if (degree > POOREST_DEGREE)
        fit_set_degree(problem, space, degree - 1);
    return degree > POOREST_DEGREE;
}

void fit_start_modestly(const Problem *problem, Plan *plan)
{
    /* Squared cells times cubed moments. A core factors that in about a second. */
    const double budget = 2e9;
    double cells = decomposition_cells(plan->decomposition);
    while (problem->domain.dimension == 3 &&
           cells * cells * pow(collocation_face_rows(&plan->space, 3), 3) > budget)
        if (!fit_lower_degree(problem, &plan->space))
            break;
}

bool fit_size_network(const Problem *problem, Plan *plan, Error *error)
{
    const Options *request = &problem->options;
    SpacePlan *space = &plan->space;
    int dimension = problem->domain.dimension;
    int degree = fit_degree_for(plan->accuracy);
    if (plan->automatic)
        degree = min_int(degree, HIGHEST_FIRST_DEGREE);
    if (request->given[OPTION_POINTS])
        degree = space->points - 1;
    if (!request->given[OPTION_NEURONS])
        space->neurons = energy_neurons(min_int(degree, MOST_POINTS - 1), dimension);
    int enough = energy_degree(space->neurons - 1, dimension) + 2;
    if (!request->given[OPTION_POINTS])
        space->points = max_int(enough, 3);
    Place place = settings_place(problem, (Option[]){OPTION_POINTS, OPTION_NEURONS}, 2);
    if (space->points > MOST_POINTS)
        return RAISE_AT(error, place,
                        "--fit energy takes at most %d points a direction, and %d neurons",
                        MOST_POINTS, energy_neurons(MOST_POINTS - 1, dimension));
    return pow(space->points, dimension) >= space->neurons ||
           RAISE_AT(error, place,
                    "a subdomain has fewer points inside (%.0f, at %d a direction) than neurons "
                    "(%d): use --points %d, or fewer neurons",
                    pow(space->points, dimension), space->points, space->neurons, enough);
}
