#include "solver/settings.h"

#include <float.h>
#include <math.h>

#include "problem/equation.h"

/* By scheme. */
static const struct {
    int subdomains, neurons;
    double points_per_root_neuron, tolerance;
} defaults[] = {
    [SCHEME_BALANCED] = {8, 144, 7.0 / 6, 1e-10},
    [SCHEME_PAPER] = {16, 256, 1.25, 1e-9},
};

enum { MOST_SUBDOMAINS = 1 << 27, FEWEST_POINTS = 3 };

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

/* Near-square subdomains, as many as the default has on a square. */
static double default_width(const Domain *domain, Scheme scheme)
{
    double log_volume = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        log_volume += log(domain->upper[axis] - domain->lower[axis]);
    return exp(log_volume / domain->dimension) / defaults[scheme].subdomains;
}

static bool choose_subdomains(const Problem *problem, Options *options, Error *error)
{
    enum { MOST_BY_DEFAULT = 1024 };
    const Domain *domain = &problem->domain;
    Place place = settings_place(problem, (Option[]){OPTION_SUBDOMAINS, OPTION_SIZE}, 2);
    double total = 1;
    for (int axis = 0; axis < domain->dimension; axis++) {
        double length = domain->upper[axis] - domain->lower[axis],
               count = options->subdomains[axis];
        if (options->given[OPTION_SIZE])
            count = fmax(1, ceil(length / options->size * (1 - 1e-9)));
        else if (!options->given[OPTION_SUBDOMAINS])
            count = fmin(fmax(1, round(length / default_width(domain, options->scheme))),
                         MOST_BY_DEFAULT);
        total *= count;
        if (total > MOST_SUBDOMAINS)
            return RAISE_AT(
                error, place,
                "more than %d subdomains would not fit in memory: use fewer, larger ones",
                MOST_SUBDOMAINS);
        options->subdomains[axis] = (int)count;
    }
    for (int axis = domain->dimension; axis < MAX_DIMENSION; axis++) {
        bool is_lone = options->subdomains[axis] == options->subdomains[0] &&
                       options->subdomains[axis] == options->subdomains[1];
        if (options->given[OPTION_SUBDOMAINS] && options->subdomains[axis] > 1 && !is_lone)
            return RAISE_AT(error, place, "a rectangle takes two counts, as in 16x16");
        options->subdomains[axis] = 0;
    }
    return true;
}

/* The balanced scheme's face points are not among those inside. */
static double points_in_cell(const Options *options, int dimension, double points)
{
    double on_faces =
        options->scheme == SCHEME_PAPER ? 0 : 2 * dimension * pow(points, dimension - 1);
    return pow(points, dimension) + on_faces;
}

static bool choose_network(const Problem *problem, Options *options, Error *error)
{
    int dimension = problem->domain.dimension;
    double ratio = defaults[options->scheme].points_per_root_neuron;
    if (!options->given[OPTION_NEURONS])
        options->neurons =
            options->given[OPTION_POINTS]
                ? (int)fmin(round(pow(options->points / ratio, dimension)), INT32_MAX)
                : defaults[options->scheme].neurons;
    int enough = (int)ceil(ratio * pow(options->neurons, 1.0 / dimension) - 1e-9);
    if (!options->given[OPTION_POINTS])
        options->points = max_int(enough, FEWEST_POINTS);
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
        options->tolerance = fmin(options->tolerance, fmax(options->accuracy / 100, 1e-12));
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
    if (!check_scheme(options, error) || !choose_subdomains(problem, options, error) ||
        !choose_network(problem, options, error))
        return false;
    fill_defaults(problem, options, sizes->automatic);
    return true;
}
