#include "solver/settings.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "problem/equation.h"
#include "solver/tuning.h"

/* By scheme. */
static const struct {
    int neurons;
    double points_per_root_neuron, tolerance;
} defaults[] = {
    [SCHEME_BALANCED] = {144, 7.0 / 6, 1e-10},
    [SCHEME_PAPER] = {256, 1.25, 1e-9},
};

static const double LEAST_TOLERANCE = 1e-12;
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
static double points_in_cell(const Options *options, int dimension, double points)
{
    double on_faces =
        options->scheme == SCHEME_PAPER ? 0 : 2 * dimension * pow(points, dimension - 1);
    return pow(points, dimension) + on_faces;
}

static double points_per_root_neuron(const Options *options, int dimension)
{
    return dimension == 3 ? 1 : defaults[options->scheme].points_per_root_neuron;
}

static int points_for(const Options *options, int dimension)
{
    double root = pow(options->neurons, 1.0 / dimension);
    return max_int((int)ceil(points_per_root_neuron(options, dimension) * root - 1e-9),
                   FEWEST_POINTS);
}

static bool choose_network(const Problem *problem, Options *options, Error *error)
{
    int dimension = problem->domain.dimension;
    double ratio = points_per_root_neuron(options, dimension);
    if (!options->given[OPTION_NEURONS])
        options->neurons =
            options->given[OPTION_POINTS]
                ? (int)fmin(round(pow(options->points / ratio, dimension)), INT32_MAX)
            : dimension == 3 ? SOLID_NEURONS
                             : defaults[options->scheme].neurons;
    int enough = points_for(options, dimension);
    if (!options->given[OPTION_POINTS])
        options->points = enough;
    Place place = settings_place(problem, (Option[]){OPTION_POINTS, OPTION_NEURONS}, 2);
    double points = points_in_cell(options, dimension, options->points);
    if (points < options->neurons)
        return RAISE_AT(error, place,
                        "a subdomain has fewer points (%.0f, at %d a direction) than neurons (%d), "
                        "which leaves its fit undetermined: use --points %d, or fewer neurons",
                        points, options->points, options->neurons, enough);
    return true;
}

/* Few neurons do best when nearly linear, so below 256 the range falls faster than their root. */
static double default_weight_range(const Problem *problem, const Options *options)
{
    double root = sqrt(options->neurons);
    if (options->scheme == SCHEME_PAPER)
        return root * problem->equation->paper_weight_range;
    if (problem->domain.dimension == 3)
        return fmax(cbrt(options->neurons) / 10 - 0.35, 0.15);
    return fmax(fmin(root / 16, (root - 5) / 10), root / 80);
}

/* With more than 256 neurons, a network can swing unseen between the paper's uniform points. Its
 * noise does so, and costs CG many times the iterations, unless the fit is damped at about the
 * level where a pseudo-inverse would cut it off. Gauss points need no damping. */
static double default_ridge(const Options *options)
{
    enum { MOST_UNDAMPED_NEURONS = 256 };
    if (options->scheme != SCHEME_PAPER)
        return 0;
    return max_int(options->neurons - MOST_UNDAMPED_NEURONS, 0) * DBL_EPSILON / 2;
}

static void fill_defaults(const Problem *problem, Options *options, bool automatic)
{
    const bool *given = options->given;
    if (options->method == METHOD_AUTO)
        options->method = METHOD_NN;
    if (!given[OPTION_BASIS])
        options->basis = options->scheme == SCHEME_PAPER ? BASIS_INDEPENDENT : BASIS_SHARED;
    if (!given[OPTION_ACCURACY])
        options->accuracy = 1e-8;
    if (!given[OPTION_TOLERANCE])
        options->tolerance = defaults[options->scheme].tolerance;
    if (!given[OPTION_TOLERANCE] && automatic)
        options->tolerance =
            fmin(options->tolerance, fmax(options->accuracy / 100, LEAST_TOLERANCE));
    if (!given[OPTION_MAX_ITERATIONS])
        options->max_iterations = 100000;
    if (!given[OPTION_MAX_SECONDS])
        options->max_seconds = 300;
    if (!given[OPTION_COARSE_DEGREE])
        options->coarse_degree = 1;
    if (!given[OPTION_INTERIOR_WEIGHT])
        options->interior_weight = 16;
    if (!given[OPTION_RIDGE])
        options->ridge = default_ridge(options);
    if (!given[OPTION_THETA])
        options->theta = 0.999;
    if (!given[OPTION_WEIGHT_RANGE])
        options->weight_range = default_weight_range(problem, options);
}

bool settings_resolve(const Problem *problem, Sizes *sizes, Error *error)
{
    *sizes = (Sizes){.options = problem->options};
    Options *options = &sizes->options;
    const bool *given = options->given;
    sizes->automatic = !given[OPTION_SUBDOMAINS] && !given[OPTION_SIZE] && !given[OPTION_NEURONS] &&
                       !given[OPTION_POINTS] &&
                       (options->scheme == SCHEME_BALANCED || given[OPTION_ACCURACY]);
    if (!check_scheme(options, error) || !check_paper_domain(problem, options, error) ||
        !choose_network(problem, options, error))
        return false;
    fill_defaults(problem, options, sizes->automatic);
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

bool settings_suit(const Operators *operators, const Traits *traits, Sizes *sizes, Error *error)
{
    Options *options = &sizes->options;
    if (options->sparse_solver == SPARSE_AUTO)
        options->sparse_solver =
            options->scheme == SCHEME_BALANCED && traits->is_built_in && !traits->resonant
                ? SPARSE_FRONTS
                : SPARSE_CHOLMOD;
    if (options->scheme == SCHEME_PAPER)
        return check_paper_sides(operators, options, error);
    if (sizes->automatic)
        tuning_choose(operators, traits, sizes);
    /* The residual is that of the heavy rows, and the light ones must be met as well. */
    if (!options->given[OPTION_TOLERANCE])
        options->tolerance = fmax(options->tolerance / traits->row_contrast, LEAST_TOLERANCE);
    return true;
}
