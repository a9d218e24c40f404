#include "adapt/indicators.h"

#include <math.h>

#include "adapt/corners.h"
#include "base/order.h"

/* The pollution over the far field: what to expect before it is measured, and the most to believe.
 */
static const double GUESSED_POLLUTION = 1, MOST_POLLUTION = 10;
/* A source that a cell barely resolves is summed a little wrongly, which pollutes as well. Over the
 * far field: the most that this has been, and what is usual. */
static const double MOST_QUADRATURE_ERROR = 0.03, USUAL_QUADRATURE_ERROR = 0.005;
/* A measured pollution assumes the slowest decay. This is its usual part. */
static const double USUAL_POLLUTION = 0.3;
static const double RESOLVED = 1e-3, MOST_INVERSE_EFFECTIVITY = 30;
/* In bits per level. A smooth solution gains about ten, and r^λ gains λ. */
static const double SMOOTH_RATE = 4.5, LEAST_RATE = 0.25;
/* By how much a singular cell's misfit passes the median, and may fall short of its siblings'. */
static const double STANDS_OUT = 5, BEHIND_SIBLINGS = 4;

double indicators_factor(const Indicators *indicators)
{
    return fmax(indicators->magnification, indicators->inverse_effectivity);
}

static void measure_cells(Indicators *indicators, const Estimate *estimate, const Domain *domain,
                          double points)
{
    double norm = estimate->norm;
    for (int c = 0; c < indicators->count; c++) {
        double misfit = estimate->cells[c].misfit;
        double part = cell_frame(indicators->decomposition, c).measure / domain->measure;
        misfit = misfit == 0 ? 0 : sqrt(misfit) / norm;
        double source = sqrt(estimate->cells[c].source) / norm * points * points;
        double nearness = pow(part, -1.0 / domain->dimension);
        indicators->cells[c] = (Indicator){.misfit = misfit,
                                           .far_field = misfit * nearness,
                                           .quadrature_error = fmin(misfit, source) * nearness,
                                           .rate = NAN};
    }
}

/* Without a history, only its size gives a singular cell away. */
static bool guess_singular_cells(Indicators *indicators, bool only_in_corners)
{
    double *sorted = ARENA_DOUBLES(&indicators->arena, (size_t)indicators->count);
    if (!sorted)
        return false;
    for (int c = 0; c < indicators->count; c++)
        sorted[c] = indicators->cells[c].far_field;
    qsort(sorted, (size_t)indicators->count, sizeof *sorted, compare_doubles);
    double ordinary = sorted[indicators->count / 3];
    for (Indicator *cell = indicators->cells; cell < indicators->cells + indicators->count; cell++)
        if (isnan(cell->rate))
            cell->is_singular = cell->far_field > STANDS_OUT * ordinary &&
                                (cell->is_dirichlet_corner || !only_in_corners);
    return true;
}

/* The cells that one earlier cell became. They follow each other. */
typedef struct {
    int first, end;
    double decay; /* of the pollution, at the least */
    double fall;  /* of the far field, if some are singular */
} Family;

static int origin_of(const Forest *before, const Leaf *leaf)
{
    double middle[MAX_DIMENSION];
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        middle[axis] = ldexp((double)leaf->index[axis] + 0.5, -leaf->level);
    return forest_leaf_at(before, leaf->block, middle);
}

/* Leaves each singular cell's part of the decay as its pollution. */
static void judge_family(Indicators *indicators, Family *family, const Indicator *parent, int level)
{
    const Leaf *leaves = decomposition_forest(indicators->decomposition)->leaves;
    double largest = 0, squares = 0;
    int deepest = 0;
    for (int c = family->first; c < family->end; c++)
        largest = fmax(largest, indicators->cells[c].far_field);
    for (int c = family->first; c < family->end; c++) {
        Indicator *cell = &indicators->cells[c];
        int levels = leaves[c].level - level;
        cell->rate =
            cell->far_field > 0 ? log2(parent->far_field / cell->far_field) / levels : INFINITY;
        cell->is_singular =
            cell->rate < SMOOTH_RATE && BEHIND_SIBLINGS * cell->far_field >= largest;
        cell->pollution = cell->is_singular ? cell->far_field : 0;
        squares += cell->pollution * cell->pollution;
        deepest = cell->is_singular ? max_int(deepest, levels) : deepest;
    }
    if (squares == 0)
        return;
    family->decay = fmin(sqrt(squares) / parent->far_field, exp2(-LEAST_RATE * deepest));
    family->fall = fmax(parent->far_field, sqrt(squares)) * (1 - family->decay);
    for (int c = family->first; c < family->end; c++)
        indicators->cells[c].pollution *= family->decay / sqrt(squares);
}

static void keep_history(Indicator *cell, const Indicator *before, bool is_reloaded)
{
    /* Other data on the same cell may be singular where the earlier ones were not. */
    if (is_reloaded && !before->is_singular && cell->far_field > STANDS_OUT * before->far_field)
        return;
    cell->rate = before->rate;
    cell->is_singular = before->is_singular;
    cell->is_measured = before->is_measured;
    if (before->is_measured && before->far_field > 0)
        cell->pollution = before->pollution * cell->far_field / before->far_field;
}

/* Pollution falls as a power of the far field between 1 and 2. In solids each step takes one level,
 * so two steps show which. */
static double pollution_power(const Indicators *now, const Indicators *before)
{
    const double safety = 0.9, clear_fall = 0.8;
    if (decomposition_dimension(now->decomposition) < 3 || !(now->falls > 0) ||
        !(now->distance > 0) || now->falls > clear_fall * before->falls)
        return 1;
    double power = log(now->distance / before->distance) / log(now->falls / before->falls);
    return fmax(safety * fmin(power, 2), 1);
}

static bool follow_history(Indicators *indicators, const Indicators *before, double distance)
{
    const Forest *old = decomposition_forest(before->decomposition);
    const Leaf *leaves = decomposition_forest(indicators->decomposition)->leaves;
    Family *families = ARENA_NEW(&indicators->arena, Family, before->count);
    if (!families)
        return false;
    for (int c = 0; c < indicators->count; c++) {
        Family *family = &families[origin_of(old, &leaves[c])];
        family->first = family->end == 0 ? c : family->first;
        family->end = c + 1;
    }
    double falls = 0;
    for (int o = 0; o < before->count; o++) {
        Family *family = &families[o];
        if (family->end - family->first == 1)
            keep_history(&indicators->cells[family->first], &before->cells[o],
                         indicators->decomposition == before->decomposition);
        else
            judge_family(indicators, family, &before->cells[o], old->leaves[o].level);
        falls = hypot(falls, family->fall);
    }

    indicators->falls = falls;
    double power = pollution_power(indicators, before);
    indicators->knows_decay = power > 1;
    /* What the solution moved by is the part of the pollution that went away. */
    for (const Family *family = families; family < families + before->count; family++)
        for (int c = family->first; family->fall > 0 && c < family->end; c++) {
            Indicator *cell = &indicators->cells[c];
            cell->is_measured = cell->is_singular;
            cell->pollution *= distance * family->fall / falls * pow(family->decay, power - 1) /
                               (1 - pow(family->decay, power));
            cell->pollution = fmin(cell->pollution, MOST_POLLUTION * indicators_factor(indicators) *
                                                        cell->far_field);
        }
    return true;
}

static void find_dirichlet_corners(Indicators *indicators, const Domain *domain)
{
    for (int corner = 0; corner < 4; corner++) {
        double point[MAX_DIMENSION] = {(corner & 1 ? domain->upper : domain->lower)[0],
                                       (corner & 2 ? domain->upper : domain->lower)[1]};
        Indicator *cell =
            &indicators->cells[decomposition_locate(indicators->decomposition, point)];
        cell->is_dirichlet_corner = true;
        cell->pollution = 0;
    }
}

bool indicators_create(Indicators *indicators, const Plan *plan, const Estimate *estimate,
                       const Domain *domain, const Traits *traits, const Indicators *before,
                       double distance)
{
    const Decomposition *decomposition = plan->decomposition;
    *indicators = (Indicators){.decomposition = decomposition,
                               .count = decomposition_cells(decomposition),
                               .magnification = before ? before->magnification : 1,
                               .inverse_effectivity = before ? before->inverse_effectivity : 1,
                               .misfit = estimate->misfit,
                               .gain = before ? before->misfit / estimate->misfit : NAN,
                               .distance = distance,
                               .floor = estimate->level_error};
    indicators->cells = ARENA_NEW(&indicators->arena, Indicator, indicators->count);
    if (!indicators->cells)
        return false;
    measure_cells(indicators, estimate, domain, plan->space.points);
    /* The solution moved by about its former error, which may have been more than was thought. */
    double expected = before ? indicators_upper_estimate(before) : 0;
    if (expected > 0 && expected < RESOLVED)
        indicators->inverse_effectivity *=
            fmin(fmax(distance / expected, 1), MOST_INVERSE_EFFECTIVITY);
    bool has_history = before && decomposition_forest(before->decomposition)->mesh ==
                                     decomposition_forest(decomposition)->mesh;
    if (has_history && !follow_history(indicators, before, distance))
        return false;

    bool is_rectangle = is_dirichlet_rectangle(domain, traits);
    if (is_rectangle)
        find_dirichlet_corners(indicators, domain);
    return guess_singular_cells(indicators, is_rectangle && traits->has_smooth_data);
}

double indicator_worst_pollution(const Indicators *indicators, const Indicator *cell)
{
    double guess = GUESSED_POLLUTION * indicators_factor(indicators) * cell->far_field;
    return cell->is_singular && !cell->is_dirichlet_corner ? fmax(guess, cell->pollution) : 0;
}

static double own_error(const Indicators *indicators, const Indicator *cell, double part)
{
    return fmax(indicators->magnification * cell->misfit,
                indicators->inverse_effectivity *
                    fmax(cell->misfit, cell->is_dirichlet_corner || cell->is_measured
                                           ? 0
                                           : part * cell->quadrature_error));
}

double indicator_share(const Indicators *indicators, const Indicator *cell)
{
    return fmax(own_error(indicators, cell, MOST_QUADRATURE_ERROR),
                cell->is_measured ? cell->pollution : indicator_worst_pollution(indicators, cell));
}

double indicators_estimate(const Indicators *indicators)
{
    double squares = indicators->floor * indicators->floor;
    for (int c = 0; c < indicators->count; c++) {
        const Indicator *cell = &indicators->cells[c];
        double share = fmax(own_error(indicators, cell, USUAL_QUADRATURE_ERROR),
                            (indicators->knows_decay ? 1 : USUAL_POLLUTION) * cell->pollution);
        squares += share * share;
    }
    return sqrt(squares);
}

double indicators_upper_estimate(const Indicators *indicators)
{
    double squares = indicators->floor * indicators->floor;
    for (int c = 0; c < indicators->count; c++)
        squares += pow(indicator_share(indicators, &indicators->cells[c]), 2);
    return sqrt(squares);
}

double indicators_pollution(const Indicators *indicators)
{
    double squares = 0;
    for (int c = 0; c < indicators->count; c++)
        if (indicators->cells[c].is_singular)
            squares += pow(indicator_share(indicators, &indicators->cells[c]), 2);
    return sqrt(squares);
}

double indicator_rate(const Indicator *cell)
{
    return isnan(cell->rate) ? 1 : fmax(cell->rate, LEAST_RATE);
}
