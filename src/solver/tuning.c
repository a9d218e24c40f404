#include "solver/tuning.h"

#include <math.h>

#include "layout/classes.h"
#include "layout/collocation.h"

/* Lighter interior rows than the default buy up to thirty times the accuracy for a few more
 * iterations, and the fewer the neurons, the lighter they may be. */
typedef struct {
    int neurons, points;
    double weight_range, interior_weight;
} Recipe;

static const Recipe PLANE_LEAN = {80, 10, 0.7, 0.08}, PLANE_COARSE = {100, 12, 0.6, 0.5};
static const Recipe PLANE = {144, 14, 0.75, 3}, PLANE_RICH = {196, 16, 1.2, 2};
static const Recipe WAVE_RICH = {196, 17, 1.1, 8};
static const Recipe PLATE = {144, 14, 0.7, 8}, PLATE_RICH = {196, 17, 0.875, 16};
static const Recipe SOLID_COARSE = {200, 6, 0.25, 0.5}, SOLID = {340, 7, 0.35, 0.5};
static const Recipe SOLID_LEAN = {240, 6, 0.3, 0.07}, SOLID_RICH = {500, 8, 0.45, 1};
static const Recipe SOLID_TINY = {84, 5, 0.15, 2}, SOLID_SMALL = {120, 5, 0.15, 2};

/* For a solid's mesh from a file, whose cells may be far smaller than the accuracy needs. */
static const Recipe *const LADDER[] = {&SOLID_TINY, &SOLID_SMALL, &SOLID_COARSE, &SOLID,
                                       &SOLID_RICH};

static void follow_recipe(Options *options, const Recipe *recipe)
{
    options->neurons = recipe->neurons;
    options->points = recipe->points;
    if (!options->given[OPTION_WEIGHT_RANGE])
        options->weight_range = recipe->weight_range;
    if (!options->given[OPTION_INTERIOR_WEIGHT])
        options->interior_weight = recipe->interior_weight;
}

static const Recipe *first_recipe(const Operators *operators, const Traits *traits, double accuracy)
{
    bool is_held_box = traits->is_benign && domain_is_plain_box(&operators->problem->domain);
    if (operators->dimension == 3 && is_held_box && accuracy >= 3e-7 && accuracy < 3e-5)
        return &SOLID_LEAN;
    if (operators->dimension == 3)
        return accuracy >= 3e-5 ? &SOLID_COARSE : accuracy >= 3e-7 ? &SOLID : &SOLID_RICH;
    if (operators->condition_count > 1)
        return accuracy >= 3e-7 ? &PLATE : &PLATE_RICH;
    if (traits->resonant && accuracy < 3e-7)
        return &WAVE_RICH;
    if (traits->resonant || traits->row_contrast > 1 || !traits->conserves)
        return &PLANE;
    /* A coefficient that varies costs a factorization in every cell, and often needs many cells. */
    if (is_held_box && traits->contrast > 1)
        return accuracy >= 3e-8 ? &PLANE_LEAN : accuracy >= 3e-9 ? &PLANE_COARSE : &PLANE;
    return accuracy >= 3e-5 ? &PLANE_COARSE : &PLANE;
}

/* The check for a resonance needs its modes resolved from the start. */
static bool uses_ladder(const Operators *operators, const Traits *traits)
{
    return operators->dimension == 3 && operators->problem->domain.mesh && !traits->resonant;
}

static void descend_ladder(const Operators *operators, Sizes *sizes)
{
    /* Classes times squared neurons. Two cores solve that in about a second. */
    const double budget = 6e6;
    Options *options = &sizes->options;
    double classes = count_classes(sizes->decomposition, operators, options->basis);
    for (int rung = (int)COUNT_OF(LADDER) - 1; rung >= 0; rung--)
        if (LADDER[rung]->neurons < options->neurons &&
            classes * options->neurons * options->neurons > budget)
            follow_recipe(options, LADDER[rung]);
}

bool tuning_climb(const Operators *operators, const Traits *traits, Options *options, double excess,
                  double last_gain)
{
    /* Along a singular edge a step gains about 3, and more neurons are wasted. */
    const double gain_per_rung = 20, smooth_gain = 5;
    if (!uses_ladder(operators, traits))
        return false;
    const Recipe *top =
        last_gain >= smooth_gain ? &SOLID_RICH : first_recipe(operators, traits, options->accuracy);
    int before = options->neurons;
    for (size_t rung = 0; rung < COUNT_OF(LADDER); rung++)
        if (LADDER[rung]->neurons > options->neurons && LADDER[rung]->neurons <= top->neurons &&
            (options->neurons == before || excess > 1)) {
            follow_recipe(options, LADDER[rung]);
            excess /= gain_per_rung;
        }
    if (options->neurons == before)
        return false;
    /* On the sheared cells of tetrahedra, this halves the iterations of a large network. */
    if (options->neurons >= SOLID.neurons && !options->given[OPTION_COARSE_DEGREE])
        options->coarse_degree = 2;
    return true;
}

void tuning_choose(const Operators *operators, const Traits *traits, Sizes *sizes)
{
    const double loosest_tolerance = 2e-7;
    Options *options = &sizes->options;
    follow_recipe(options, first_recipe(operators, traits, options->accuracy));
    if (uses_ladder(operators, traits))
        descend_ladder(operators, sizes);
    if (traits->is_benign && !options->given[OPTION_TOLERANCE])
        options->tolerance =
            fmax(options->tolerance, fmin(options->accuracy / 8, loosest_tolerance));
}

double tuning_order(const Options *options, int dimension)
{
    return dimension == 2 ? fmax(0.92 * sqrt(options->neurons), 8.8)
                          : 1.55 * cbrt(options->neurons);
}

double tuning_enrich(const Operators *operators, const Traits *traits, Sizes *sizes, double excess)
{
    enum { CELLS_PER_CLASS = 6 };
    const double large_excess = 1e4, gain_per_order = 0.25;
    Options *options = &sizes->options;
    const Recipe *rich = operators->condition_count > 1 ? &PLATE_RICH
                         : traits->resonant             ? &WAVE_RICH
                                                        : &PLANE_RICH;
    if (operators->dimension != 2 || options->neurons >= rich->neurons || excess < large_excess ||
        decomposition_cells(sizes->decomposition) <
            CELLS_PER_CLASS * count_classes(sizes->decomposition, operators, options->basis))
        return 1;
    double order = tuning_order(options, 2);
    follow_recipe(options, rich);
    return pow(gain_per_order, tuning_order(options, 2) - order);
}

static bool speaks_of_iterations(const Options *options)
{
    return options->given[OPTION_MAX_ITERATIONS] || options->given[OPTION_TOLERANCE] ||
           options->given[OPTION_COARSE_DEGREE];
}

/* How many times as long the direct method takes as CG with its usual iterations. */
static double direct_over_iterative(const Operators *operators, const Sizes *sizes)
{
    /* Seconds on two cores, of which only the ratios matter. */
    const double per_front_entry = 6e-8, all_tasks = 8e-3, per_product = 6e-7, per_fetch = 1.3e-6;
    const Options *options = &sizes->options;
    int dimension = operators->dimension;
    double cells = decomposition_cells(sizes->decomposition);
    double classes = count_classes(sizes->decomposition, operators, options->basis);
    double rows =
        dimension / 2.0 * operators->condition_count * collocation_face_rows(options, dimension);
    double direct = per_front_entry * pow(cells, dimension == 2 ? 1.25 : 1.5) * pow(rows, 3);
    return direct / (all_tasks + rows * rows * (per_product * cells + per_fetch * classes));
}

Method tuning_faster_method(const Operators *operators, const Traits *traits, const Sizes *sizes)
{
    if (traits->resonant)
        return METHOD_DIRECT;
    /* A refinement would outgrow the direct method, and a change costs all factorizations. */
    if (sizes->automatic || speaks_of_iterations(&sizes->options))
        return METHOD_NN;
    /* A near tie goes to the method that needs less memory and gains from more ranks. */
    return direct_over_iterative(operators, sizes) < 0.5 ? METHOD_DIRECT : METHOD_NN;
}

int tuning_patience(const Operators *operators, const Sizes *sizes)
{
    const double usual_iterations = 40, fewest = 400;
    if (operators->dimension == 2)
        return (int)fewest;
    double equal_cost = usual_iterations * direct_over_iterative(operators, sizes);
    return (int)fmin(fmax(equal_cost, fewest), sizes->options.max_iterations);
}
