#include "strategy/tuning.h"

#include <math.h>

#include "layout/classes.h"
#include "layout/collocation.h"
#include "strategy/convergence.h"
#include "strategy/fit.h"
#include "strategy/settings.h"

/* The neurons to choose from. The first two are for want of memory, or for a solid's mesh from a
 * file, whose cells may be far smaller than the accuracy needs. */
typedef struct {
    int count, neurons[7];
    int usual;           /* from which a first solve takes no more, if refining is cheap */
    double first_turn;   /* that a first solve expects */
    double longest_jump; /* of a grid's cells along an axis, as a factor */
} Ladder;

enum { FIRST_FULL_RUNG = 2 };
/* Fewer more neurons than this do not make a step by themselves. */
static const double LEAST_CLIMB = 1.3;

static const Ladder *ladder_of(const Operators *operators)
{
    static const Ladder plane = {7, {48, 80, 100, 121, 144, 169, 196}, 144, 2, 3.5};
    static const Ladder solid = {6, {84, 120, 200, 240, 340, 500}, 500, 0.9, 2};
    return operators->dimension == 2 ? &plane : &solid;
}

static bool is_plate(const Operators *operators)
{
    return operators->problem->equation->properties.order == 4;
}

/* Light interior rows and wider weights buy up to thirty times the accuracy for a few more
 * iterations. They need diffusion in one material, on cells that are boxes. */
static bool may_be_light(const Operators *operators, const Traits *traits, const Plan *plan)
{
    const double even_contrast = 100;
    return !is_plate(operators) && !traits->resonant && traits->is_diffusive &&
           traits->contrast < even_contrast && traits->row_contrast <= 1 && plan->grid[0] > 0;
}

/* The more neurons, the heavier the rows must be for CG's sake. */
static double interior_weight(const Operators *operators, int neurons, bool is_light)
{
    if (operators->dimension == 3)
        return is_light ? 0.1 : neurons < 200 ? 2 : fmax(neurons / 500.0, 0.5);
    if (is_light)
        return 0.1 * fmax(pow(neurons / 100.0, 3), 0.8);
    double weight = fmin(0.5 * fmax(pow(neurons / 100.0, 5), 1), 8);
    return is_plate(operators) ? fmax(2 * weight, 8) : weight;
}

static void set_network(const Operators *operators, SpacePlan *space, int neurons, bool is_light)
{
    const bool *given = operators->problem->options.given;
    bool is_plain_plane = operators->dimension == 2 && !is_plate(operators);
    double points = settings_points(neurons, operators->dimension);
    space->neurons = neurons;
    space->points = (int)(is_light ? round(points) : ceil(points - 1e-9));
    space->weight_range = settings_weight_range(operators->problem, space);
    if (!given[OPTION_WEIGHT_RANGE])
        space->weight_range *= is_light ? 1.3 : is_plain_plane ? 1.07 : 1;
    if (!given[OPTION_INTERIOR_WEIGHT])
        space->interior_weight = interior_weight(operators, neurons, is_light);
}

/* Cells that differ only by their sides have no more classes on a finer grid. */
static bool shares_factorizations(const Operators *operators, const Plan *plan)
{
    return 2 * count_classes(plan->decomposition, operators, plan->space.basis) <=
           decomposition_cells(plan->decomposition);
}

static int first_neurons(const Operators *operators, const Traits *traits, const Plan *plan)
{
    const double loss_if_heavy = 30;
    const Ladder *ladder = ladder_of(operators);
    bool refines_dearly = is_plate(operators) || traits->resonant;
    bool is_delicate = refines_dearly || traits->row_contrast > 1 ||
                       (!traits->is_symmetric && !traits->is_diffusive);
    double goal = plan->accuracy / (may_be_light(operators, traits, plan) ? 1 : loss_if_heavy);
    int rung = FIRST_FULL_RUNG;
    /* Where each cell needs its own factorization, a first look should be cheap. */
    if (operators->dimension == 2 && may_be_light(operators, traits, plan) &&
        !shares_factorizations(operators, plan))
        return ladder->neurons[rung - 1];
    for (; rung + 1 < ladder->count; rung++) {
        NetworkSize network = {operators->dimension, ladder->neurons[rung]};
        bool suffices = modelled_error(network, ladder->first_turn) <= goal;
        if (network.neurons >= ladder->usual ? suffices || !refines_dearly
                                             : suffices && (!is_delicate || network.dimension == 3))
            break;
    }
    return ladder->neurons[rung];
}

/* The check for a resonance needs its modes resolved from the start. */
static bool climbs(const Operators *operators, const Traits *traits, const Plan *plan)
{
    return operators->dimension == 3 && operators->problem->domain.mesh && !traits->resonant &&
           !decomposition_is_joined(plan->decomposition);
}

static bool step_down(const Operators *operators, SpacePlan *space)
{
    const Ladder *ladder = ladder_of(operators);
    for (int rung = ladder->count - 1; rung >= is_plate(operators); rung--)
        if (ladder->neurons[rung] < space->neurons) {
            set_network(operators, space, ladder->neurons[rung], false);
            return true;
        }
    return false;
}

static void descend(const Operators *operators, Plan *plan)
{
    /* Classes times squared neurons. Two cores solve that in about a second. */
    const double budget = 6e6;
    SpacePlan *space = &plan->space;
    double classes = count_classes(plan->decomposition, operators, space->basis);
    while (classes * space->neurons * space->neurons > budget && step_down(operators, space))
        continue;
}

bool tuning_climb(const Operators *operators, const Traits *traits, Plan *plan, double error,
                  double aim, double last_gain)
{
    /* Along a singular edge a step gains about 3, and more neurons are wasted. */
    const double smooth_gain = 5;
    enum { LARGE_NETWORK = 340 };
    SpacePlan *space = &plan->space;
    if (!climbs(operators, traits, plan))
        return false;
    const Ladder *ladder = ladder_of(operators);
    int top = last_gain >= smooth_gain ? ladder->usual : first_neurons(operators, traits, plan);
    NetworkSize network = {3, space->neurons};
    double turn = modelled_turn(network, error);
    for (int rung = 0; rung < ladder->count && ladder->neurons[rung] <= top; rung++)
        if (ladder->neurons[rung] > network.neurons &&
            (network.neurons < LEAST_CLIMB * space->neurons || modelled_error(network, turn) > aim))
            network.neurons = ladder->neurons[rung];
    if (network.neurons == space->neurons)
        return false;
    set_network(operators, space, network.neurons, false);
    /* On the sheared cells of tetrahedra, this halves the iterations of a large network. */
    if (space->neurons >= LARGE_NETWORK && !operators->problem->options.given[OPTION_COARSE_DEGREE])
        space->coarse_degree = 2;
    return true;
}

void tuning_choose(const Operators *operators, const Traits *traits, Plan *plan)
{
    /* A joined cell's points leave more room between them than Gauss points do. */
    const double joined_interior_weight = 8, loose = 3e-4;
    SpacePlan *space = &plan->space;
    set_network(operators, space, first_neurons(operators, traits, plan),
                may_be_light(operators, traits, plan));
    if (climbs(operators, traits, plan))
        descend(operators, plan);
    if (!decomposition_is_joined(plan->decomposition))
        return;
    /* Its many points on the faces make each neuron of a joined solid dear. */
    if (operators->dimension == 3 && plan->accuracy >= loose && !traits->resonant)
        set_network(operators, space, ladder_of(operators)->neurons[FIRST_FULL_RUNG - 1], false);
    if (!operators->problem->options.given[OPTION_INTERIOR_WEIGHT])
        space->interior_weight = fmax(space->interior_weight, joined_interior_weight);
}

bool tuning_shrink(const Operators *operators, Plan *plan)
{
    SpacePlan *space = &plan->space;
    return space->scheme != SCHEME_PAPER &&
           (space->fit == FIT_ENERGY ? fit_lower_degree(operators->problem, space)
                                     : step_down(operators, space));
}

/* Returns how many cells there are. */
static double grow_grid(const Plan *plan, int dimension, double growth, int *counts)
{
    double cells = 1;
    for (int axis = 0; axis < dimension; axis++)
        cells *= counts[axis] = (int)ceil(growth * plan->grid[axis] - 0.1);
    return cells;
}

/* A solution that is no pure wave gains only this part of the digits that the model promises. */
static double purity(const Plan *plan, double error)
{
    const double unknown = 0.8, least = 0.4, resolved = 0.3;
    Forecast last = plan->forecast;
    if (!(last.before > 0 && last.before < resolved))
        return unknown;
    return fmin(fmax(log(last.before / error) / log(last.before / last.after), least), 1);
}

void tuning_regrid(const Operators *operators, const Traits *traits, Plan *plan, double error,
                   double aim, int *counts)
{
    /* Once it is resolved, a finer grid gains most of them all the same. */
    const double least_growth = 1.15, pure = purity(plan, error), doubt = 0.03 + (1 - pure) / 4;
    /* Above this the data are not yet resolved, and the error says little of what is needed. */
    const double resolved = 0.02;
    const Ladder *ladder = ladder_of(operators);
    int dimension = operators->dimension;
    NetworkSize present = {dimension, plan->space.neurons}, best = present;
    double classes = count_classes(plan->decomposition, operators, plan->space.basis);
    bool are_shared = shares_factorizations(operators, plan);
    double turn = modelled_turn(present, error), least_cost = INFINITY, best_growth = INFINITY;
    aim *= pow(fmin(aim / error, 1), doubt);
    for (int rung = 0; error <= resolved && rung < ladder->count; rung++) {
        NetworkSize network = {dimension, ladder->neurons[rung]};
        if (network.neurons < present.neurons)
            continue;
        double loss = pow(error / modelled_error(network, turn), 1 - pure * pure);
        double growth = fmax(turn / modelled_turn(network, aim / loss),
                             network.neurons < LEAST_CLIMB * present.neurons ? least_growth : 1);
        double cells = grow_grid(plan, dimension, growth, counts);
        double cost = modelled_cost(network, cells, are_shared ? classes : cells);
        if (cost < least_cost) {
            least_cost = cost;
            best_growth = growth;
            best = network;
        }
    }
    /* A longer jump would miss, and so goes by way of a small grid. */
    bool is_near = best_growth <= ladder->longest_jump;
    grow_grid(plan, dimension, is_near ? best_growth : 2, counts);
    if (is_near && best.neurons != present.neurons)
        set_network(operators, &plan->space, best.neurons, may_be_light(operators, traits, plan));
    plan->forecast = (Forecast){
        error, modelled_error(is_near ? best : present, turn * plan->grid[0] / counts[0])};
}
