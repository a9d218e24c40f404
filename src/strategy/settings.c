#include "strategy/settings.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "problem/equation.h"
#include "strategy/fit.h"
#include "strategy/tuning.h"

/* By scheme. */
static const struct {
    int neurons;
    double points_per_root_neuron, tolerance;
} defaults[] = {
    [SCHEME_BALANCED] = {144, 7.0 / 6, 1e-10},
    [SCHEME_PAPER] = {256, 1.25, 1e-9},
};

static const double LEAST_TOLERANCE = 1e-12, LOOSEST_TOLERANCE = 1e-5, USUAL_CONDITION = 25;
static const double ESTIMABLE_RESIDUAL = 1e-6;
enum { FEWEST_POINTS = 3, SOLID_NEURONS = 500 };

Place settings_place(const Problem *problem, const Option *options, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (problem->options.given[options[i]])
            return problem->options.place[options[i]];
    return (Place){.source = problem->path};
}

static bool check_scheme(const Options *options, Error *error)
{
    static const struct {
        Option option;
        Scheme scheme;
    } only[] = {{OPTION_THETA, SCHEME_PAPER},
                {OPTION_NO_CORNER_HAT, SCHEME_PAPER},
                {OPTION_NO_CORNER_MEAN, SCHEME_PAPER},
                {OPTION_COARSE_DEGREE, SCHEME_BALANCED},
                {OPTION_INTERIOR_WEIGHT, SCHEME_BALANCED}};
    for (size_t i = 0; i < COUNT_OF(only); i++) {
        Option option = only[i].option;
        bool is_off = (option == OPTION_NO_CORNER_HAT && !options->no_corner_hat) ||
                      (option == OPTION_NO_CORNER_MEAN && !options->no_corner_mean);
        if (options->given[option] && !is_off && options->scheme != only[i].scheme)
            return RAISE_AT(error, options->place[option],
                            "'%s' belongs to the %s scheme: add --scheme %s, or leave it out",
                            option_name(option), scheme_name(only[i].scheme),
                            scheme_name(only[i].scheme));
    }
    return true;
}

static bool check_paper_domain(const Problem *problem, const Options *options, Error *error)
{
    const Domain *domain = &problem->domain;
    if (options->scheme != SCHEME_PAPER || (domain->dimension == 2 && domain_is_plain_box(domain)))
        return true;
    return RAISE_AT(error, options->place[OPTION_SCHEME],
                    "--scheme paper takes only a rectangle%s: use --scheme balanced",
                    domain->dimension == 3 ? ", and this domain is three-dimensional"
                                           : " without holes or regions");
}

/* The balanced scheme's face points are not among those inside. */
static double points_in_cell(const SpacePlan *space, int dimension, double points)
{
    double on_faces =
        space->scheme == SCHEME_PAPER ? 0 : 2 * dimension * pow(points, dimension - 1);
    return pow(points, dimension) + on_faces;
}

static double points_per_root_neuron(const SpacePlan *space, int dimension)
{
    return dimension == 3 ? 1 : defaults[space->scheme].points_per_root_neuron;
}

double settings_points(int neurons, int dimension)
{
    return points_per_root_neuron(&(SpacePlan){.scheme = SCHEME_BALANCED}, dimension) *
           pow(neurons, 1.0 / dimension);
}

static int points_for(const SpacePlan *space, int dimension)
{
    double root = pow(space->neurons, 1.0 / dimension);
    return max_int((int)ceil(points_per_root_neuron(space, dimension) * root - 1e-9),
                   FEWEST_POINTS);
}

static bool choose_network(const Problem *problem, SpacePlan *space, Error *error)
{
    int dimension = problem->domain.dimension;
    double ratio = points_per_root_neuron(space, dimension);
    if (!problem->options.given[OPTION_NEURONS])
        space->neurons = problem->options.given[OPTION_POINTS]
                             ? (int)fmin(round(pow(space->points / ratio, dimension)), INT32_MAX)
                         : dimension == 3 ? SOLID_NEURONS
                                          : defaults[space->scheme].neurons;
    int enough = points_for(space, dimension);
    if (!problem->options.given[OPTION_POINTS])
        space->points = enough;
    Place place = settings_place(problem, (Option[]){OPTION_POINTS, OPTION_NEURONS}, 2);
    double points = points_in_cell(space, dimension, space->points);
    if (points < space->neurons)
        return RAISE_AT(error, place,
                        "a subdomain has fewer points (%.0f, at %d a direction) than neurons (%d), "
                        "which leaves its fit undetermined: use --points %d, or fewer neurons",
                        points, space->points, space->neurons, enough);
    return true;
}

/* Few neurons do best when nearly linear, so below 256 the range falls faster than their root. */
double settings_weight_range(const Problem *problem, const SpacePlan *space)
{
    if (problem->options.given[OPTION_WEIGHT_RANGE])
        return problem->options.weight_range;
    double root = sqrt(space->neurons);
    if (space->scheme == SCHEME_PAPER)
        return root * problem->equation->paper_weight_range;
    if (problem->domain.dimension == 3)
        return fmax(cbrt(space->neurons) / 10 - 0.35, 0.15);
    return fmax(fmin(root / 16, (root - 5) / 10), root / 80);
}

/* With more than 256 neurons, a network can swing unseen between the paper's uniform points. Its
 * noise does so, and costs CG many times the iterations, unless the fit is damped at about the
 * level where a pseudo-inverse would cut it off. Gauss points need no damping. */
static double default_ridge(const SpacePlan *space)
{
    enum { MOST_UNDAMPED_NEURONS = 256 };
    if (space->scheme != SCHEME_PAPER)
        return 0;
    return max_int(space->neurons - MOST_UNDAMPED_NEURONS, 0) * DBL_EPSILON / 2;
}

static SpacePlan requested_space(const Options *request)
{
    const bool *given = request->given;
    Basis basis = request->scheme == SCHEME_PAPER ? BASIS_INDEPENDENT : BASIS_SHARED;
    return (SpacePlan){.scheme = request->scheme,
                       .basis = given[OPTION_BASIS] ? request->basis : basis,
                       .fit = FIT_ROWS,
                       .neurons = request->neurons,
                       .points = request->points,
                       .seed = request->seed,
                       .interior_weight =
                           given[OPTION_INTERIOR_WEIGHT] ? request->interior_weight : 16,
                       .coarse_degree = given[OPTION_COARSE_DEGREE] ? request->coarse_degree : 1,
                       .no_corner_hat = request->no_corner_hat,
                       .no_corner_mean = request->no_corner_mean};
}

/* CG's error is about its residual times the root of the condition number. */
static double tolerance_for(double accuracy, double condition)
{
    return fmax(fmin(accuracy / (2 * sqrt(condition)), LOOSEST_TOLERANCE), LEAST_TOLERANCE);
}

static Stopping requested_stopping(const Options *request, const Plan *plan)
{
    enum { DRY_RUN_ITERATIONS = 50 };
    Stopping stopping = {request->tolerance, 100000, .dry_run_iterations = DRY_RUN_ITERATIONS};
    if (request->given[OPTION_MAX_ITERATIONS])
        stopping.max_iterations = stopping.dry_run_iterations = request->max_iterations;
    if (request->given[OPTION_TOLERANCE])
        return stopping;
    stopping.is_default = true;
    stopping.tolerance = defaults[request->scheme].tolerance;
    if (plan->automatic)
        stopping.tolerance = fmin(stopping.tolerance, fmax(plan->accuracy / 100, LEAST_TOLERANCE));
    /* With automatic sizes the estimate judges an iteration that rounding has stopped. */
    stopping.accepted_residual =
        plan->automatic ? ESTIMABLE_RESIDUAL : fmin(plan->accuracy / 100, ESTIMABLE_RESIDUAL);

    return stopping;
}

bool settings_resolve(const Problem *problem, bool fits_rows, Plan *plan, Error *error)
{
    const Options *request = &problem->options;
    const bool *given = request->given;
    *plan = (Plan){.automatic = !given[OPTION_SUBDOMAINS] && !given[OPTION_SIZE] &&
                                !given[OPTION_NEURONS] && !given[OPTION_POINTS] &&
                                (request->scheme == SCHEME_BALANCED || given[OPTION_ACCURACY]),
                   .accuracy = given[OPTION_ACCURACY] ? request->accuracy : 1e-8,
                   .max_seconds = given[OPTION_MAX_SECONDS] ? request->max_seconds : 300,
                   .space = requested_space(request),
                   .linear = {request->sparse_solver, given[OPTION_THETA] ? request->theta : 0.999,
                              request->no_overlap}};
    SpacePlan *space = &plan->space;
    if (!check_scheme(request, error) || !check_paper_domain(problem, request, error) ||
        (!fits_rows && !fit_choose(problem, plan, error)) ||
        !(space->fit == FIT_ENERGY ? fit_size_network(problem, plan, error)
                                   : choose_network(problem, space, error)))
        return false;
    /* Without a coarse solve, heavy rows stall CG. */
    space->conserves = space->scheme == SCHEME_BALANCED && space->fit == FIT_ROWS &&
                       request->method != METHOD_DDELM &&
                       equation_has_divergence_form(problem->equation);
    space->ridge = given[OPTION_RIDGE] ? request->ridge : default_ridge(space);
    space->weight_range = settings_weight_range(problem, space);
    plan->stopping = requested_stopping(request, plan);
    return true;
}

static bool check_paper_sides(const Operators *operators, const Options *options, Error *error)
{
    const Problem *problem = operators->problem;
    const Region *region = &operators->regions[0];
    for (int side = 0; side < problem->side_count; side++)
        for (int c = 0; c < operators->condition_count; c++) {
            const Operator *rows = &region->boundary[side][c], *value = &region->continuity[c];
            if (rows->term_count != value->term_count ||
                memcmp(rows->derivative, value->derivative,
                       (size_t)rows->term_count * sizeof *rows->derivative) != 0)
                return RAISE_AT(error, options->place[OPTION_SCHEME],
                                "--scheme paper takes only sides that carry values, and side '%s' "
                                "does not: use --scheme balanced",
                                problem->domain.side_names[side]);
        }
    return true;
}

bool settings_suit(const Operators *operators, const Traits *traits, Plan *plan, Error *error)
{
    const Options *request = &operators->problem->options;
    if (request->sparse_solver == SPARSE_AUTO)
        plan->linear.sparse_solver = request->scheme == SCHEME_BALANCED && traits->is_coercive
                                         ? SPARSE_FRONTS
                                         : SPARSE_CHOLMOD;
    if (request->scheme == SCHEME_PAPER)
        return check_paper_sides(operators, request, error);
    if (plan->automatic && plan->space.fit == FIT_ROWS)
        tuning_choose(operators, traits, plan);
    /* A fast flow, a resonance or a plate's corner can leave one tiny eigenvalue. CG meets it only
     * at a small residual, and until then its condition number knows nothing of it. */
    if (plan->automatic && !request->given[OPTION_TOLERANCE] && traits->is_diffusive) {
        plan->stopping.tolerance = tolerance_for(plan->accuracy, USUAL_CONDITION);
        plan->stopping.accepted_error = plan->accuracy / 2;
    }
    /* The residual is that of the heavy rows, and the light ones must be met as well. */
    if (!request->given[OPTION_TOLERANCE] && plan->space.fit == FIT_ROWS)
        plan->stopping.tolerance =
            fmax(plan->stopping.tolerance / traits->row_contrast, LEAST_TOLERANCE);
    return true;
}

void settings_tighten(const Options *request, Plan *plan, double condition, bool was_idle)
{
    double *tolerance = &plan->stopping.tolerance;
    if (request->given[OPTION_TOLERANCE] || request->scheme == SCHEME_PAPER)
        return;
    if (was_idle)
        *tolerance = fmax(*tolerance / 10, LEAST_TOLERANCE);
    if (isfinite(condition))
        *tolerance = fmin(*tolerance, tolerance_for(plan->accuracy, condition));
}
