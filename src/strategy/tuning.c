#include "strategy/tuning.h"

#include <math.h>

#include "layout/classes.h"
#include "layout/collocation.h"
#include "strategy/fit.h"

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

/* Only for want of memory. */
static const Recipe PLANE_TINY = {48, 8, 0.2, 0.5}, PLATE_LEAN = {80, 10, 0.4, 8};

/* For a solid's mesh from a file, whose cells may be far smaller than the accuracy needs. */
static const Recipe *const LADDER[] = {&SOLID_TINY, &SOLID_SMALL, &SOLID_COARSE, &SOLID,
                                       &SOLID_RICH};

static void follow_recipe(const Operators *operators, SpacePlan *space, const Recipe *recipe)
{
    space->neurons = recipe->neurons;
    space->points = recipe->points;
    if (!operators->problem->options.given[OPTION_WEIGHT_RANGE])
        space->weight_range = recipe->weight_range;
    if (!operators->problem->options.given[OPTION_INTERIOR_WEIGHT])
        space->interior_weight = recipe->interior_weight;
}

static bool is_plate(const Operators *operators)
{
    return operators->problem->equation->properties.order == 4;
}

static const Recipe *first_recipe(const Operators *operators, const Traits *traits,
                                  const Plan *plan)
{
    /* Light interior rows need diffusion in one material, on cells that are boxes. */
    const double even_contrast = 100;
    double accuracy = plan->accuracy;
    bool is_benign = traits->is_diffusive && traits->contrast < even_contrast && plan->grid[0] > 0;
    if (operators->dimension == 3 && is_benign && accuracy >= 3e-7 && accuracy < 3e-5)
        return &SOLID_LEAN;
    if (operators->dimension == 3)
        return accuracy >= 3e-5 ? &SOLID_COARSE : accuracy >= 3e-7 ? &SOLID : &SOLID_RICH;
    if (is_plate(operators))
        return accuracy >= 3e-7 ? &PLATE : &PLATE_RICH;
    if (traits->resonant && accuracy < 3e-7)
        return &WAVE_RICH;
    if (traits->resonant || traits->row_contrast > 1 ||
        (!traits->is_symmetric && !traits->is_diffusive))
        return &PLANE;
    /* A coefficient that varies costs a factorization in every cell, and often needs many cells. */
    if (is_benign && traits->contrast > 1)
        return accuracy >= 3e-8 ? &PLANE_LEAN : accuracy >= 3e-9 ? &PLANE_COARSE : &PLANE;
    return accuracy >= 3e-5 ? &PLANE_COARSE : &PLANE;
}

/* The check for a resonance needs its modes resolved from the start. */
static bool uses_ladder(const Operators *operators, const Traits *traits, const Plan *plan)
{
    return operators->dimension == 3 && operators->problem->domain.mesh && !traits->resonant &&
           !decomposition_is_joined(plan->decomposition);
}

static void descend_ladder(const Operators *operators, Plan *plan)
{
    /* Classes times squared neurons. Two cores solve that in about a second. */
    const double budget = 6e6;
    SpacePlan *space = &plan->space;
    double classes = count_classes(plan->decomposition, operators, space->basis);
    for (int rung = (int)COUNT_OF(LADDER) - 1; rung >= 0; rung--)
        if (LADDER[rung]->neurons < space->neurons &&
            classes * space->neurons * space->neurons > budget)
            follow_recipe(operators, space, LADDER[rung]);
}

bool tuning_climb(const Operators *operators, const Traits *traits, Plan *plan, double excess,
                  double last_gain)
{
    SpacePlan *space = &plan->space;
    /* Along a singular edge a step gains about 3, and more neurons are wasted. */
    const double gain_per_rung = 20, smooth_gain = 5;
    if (!uses_ladder(operators, traits, plan))
        return false;
    const Recipe *top =
        last_gain >= smooth_gain ? &SOLID_RICH : first_recipe(operators, traits, plan);
    int before = space->neurons;
    for (size_t rung = 0; rung < COUNT_OF(LADDER); rung++)
        if (LADDER[rung]->neurons > space->neurons && LADDER[rung]->neurons <= top->neurons &&
            (space->neurons == before || excess > 1)) {
            follow_recipe(operators, space, LADDER[rung]);
            excess /= gain_per_rung;
        }
    if (space->neurons == before)
        return false;
    /* On the sheared cells of tetrahedra, this halves the iterations of a large network. */
    if (space->neurons >= SOLID.neurons && !operators->problem->options.given[OPTION_COARSE_DEGREE])
        space->coarse_degree = 2;
    return true;
}

void tuning_choose(const Operators *operators, const Traits *traits, Plan *plan)
{
    /* A joined cell's points leave more room between them than Gauss points do. */
    const double joined_interior_weight = 8, loose = 3e-4;
    SpacePlan *space = &plan->space;
    follow_recipe(operators, space, first_recipe(operators, traits, plan));
    if (uses_ladder(operators, traits, plan))
        descend_ladder(operators, plan);
    if (!decomposition_is_joined(plan->decomposition))
        return;
    /* Its many points on the faces make each neuron of a joined solid dear. */
    if (operators->dimension == 3 && plan->accuracy >= loose && !traits->resonant)
        follow_recipe(operators, space, &SOLID_SMALL);
    if (!operators->problem->options.given[OPTION_INTERIOR_WEIGHT])
        space->interior_weight = fmax(space->interior_weight, joined_interior_weight);
}

static bool step_down(const Operators *operators, SpacePlan *space, const Recipe *const *ascending,
                      int count)
{
    for (int rung = count - 1; rung >= 0; rung--)
        if (ascending[rung]->neurons < space->neurons) {
            follow_recipe(operators, space, ascending[rung]);
            return true;
        }
    return false;
}

bool tuning_shrink(const Operators *operators, Plan *plan)
{
    static const Recipe *const PLANES[] = {&PLANE_TINY, &PLANE_LEAN, &PLANE_COARSE, &PLANE};
    static const Recipe *const PLATES[] = {&PLATE_LEAN, &PLATE};
    SpacePlan *space = &plan->space;
    if (space->scheme == SCHEME_PAPER)
        return false;
    if (space->fit == FIT_ENERGY)
        return fit_lower_degree(operators->problem, space);
    if (operators->dimension == 3)
        return step_down(operators, space, LADDER, COUNT_OF(LADDER));
    return is_plate(operators) ? step_down(operators, space, PLATES, COUNT_OF(PLATES))
                               : step_down(operators, space, PLANES, COUNT_OF(PLANES));
}

double tuning_order(const SpacePlan *space, int dimension)
{
    return dimension == 2 ? fmax(0.92 * sqrt(space->neurons), 8.8) : 1.55 * cbrt(space->neurons);
}

double tuning_enrich(const Operators *operators, const Traits *traits, Plan *plan, double excess)
{
    enum { CELLS_PER_CLASS = 6 };
    const double large_excess = 1e4, gain_per_order = 0.25;
    SpacePlan *space = &plan->space;
    const Recipe *rich = is_plate(operators) ? &PLATE_RICH
                         : traits->resonant  ? &WAVE_RICH
                                             : &PLANE_RICH;
    if (operators->dimension != 2 || space->neurons >= rich->neurons || excess < large_excess ||
        decomposition_cells(plan->decomposition) <
            CELLS_PER_CLASS * count_classes(plan->decomposition, operators, space->basis))
        return 1;
    double order = tuning_order(space, 2);
    follow_recipe(operators, space, rich);
    return pow(gain_per_order, tuning_order(space, 2) - order);
}
