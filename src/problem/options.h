/* The solver's options, as the user gave them. The solver fills in what is left out. */
#ifndef DDELM_PROBLEM_OPTIONS_H
#define DDELM_PROBLEM_OPTIONS_H

#include "base/arena.h"
#include "base/error.h"
#include "base/numbers.h"

typedef enum { METHOD_AUTO, METHOD_DDELM, METHOD_CS, METHOD_NN, METHOD_DIRECT } Method;
typedef enum { SCHEME_BALANCED, SCHEME_PAPER } Scheme;
typedef enum { BASIS_SHARED, BASIS_INDEPENDENT } Basis;
typedef enum { FIT_AUTO, FIT_ROWS, FIT_ENERGY } Fit;
typedef enum { SPARSE_AUTO, SPARSE_CHOLMOD, SPARSE_FRONTS } SparseSolver;

typedef enum {
    OPTION_ACCURACY,
    OPTION_SUBDOMAINS,
    OPTION_SIZE,
    OPTION_NEURONS,
    OPTION_POINTS,
    OPTION_METHOD,
    OPTION_SCHEME,
    OPTION_BASIS,
    OPTION_FIT,
    OPTION_TOLERANCE,
    OPTION_MAX_ITERATIONS,
    OPTION_MAX_SECONDS,
    OPTION_SEED,
    OPTION_COARSE_DEGREE,
    OPTION_SPARSE_SOLVER,
    OPTION_WEIGHT_RANGE,
    OPTION_RIDGE,
    OPTION_INTERIOR_WEIGHT,
    OPTION_THETA,
    OPTION_NO_CORNER_HAT,
    OPTION_NO_CORNER_MEAN,
    OPTION_NO_OVERLAP,
    OPTION_RANK_WEIGHTS,
    OPTION_COUNT
} Option;

/* Zero is "nothing given". */
typedef struct {
    bool given[OPTION_COUNT];
    Place place[OPTION_COUNT];

    double accuracy;
    int subdomains[MAX_DIMENSION]; /* a lone number fills all; else axes not named are 0 */
    double size;
    int neurons, points;
    Method method;
    Scheme scheme;
    Basis basis;
    Fit fit;
    double tolerance;
    int max_iterations;
    double max_seconds;
    uint64_t seed;
    int coarse_degree;
    SparseSolver sparse_solver;
    double weight_range; /* per subdomain width */
    double ridge;        /* relative to the longest column of the data rows */
    double interior_weight;
    double theta;
    bool no_corner_hat, no_corner_mean, no_overlap;
    const double *rank_weights;
    int rank_weight_count;
} Options;

/* Parses and range-checks one option; what depends on other options is the solver's to check. A
 * later call wins, and each of `subdomains` and `size` withdraws the other. `place` must outlive
 * the options. */
bool options_set(Options *options, const char *name, const char *value, Place place, Arena *arena,
                 Error *error);

/* The first option that is not the same in both, or OPTION_COUNT. */
Option options_difference(const Options *a, const Options *b);

const char *option_name(Option option);
const char *method_name(Method method);
const char *scheme_name(Scheme scheme);
const char *basis_name(Basis basis);
const char *fit_name(Fit fit);

#endif
