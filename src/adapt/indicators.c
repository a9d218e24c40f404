#include "adapt/indicators.h"

#include <math.h>

#include "base/order.h"
#include "layout/singularities.h"

/* In bits per level. A smooth solution gains about ten. */
static const double SMOOTH_RATE = 4.5;
/* In one material: at the tip of a slit between a value and a flux, and at a re-entrant right angle
 * between them. */
static const double LEAST_RATE = 0.25, GUESSED_RATE = 1.0 / 3;
/* Without a contrast, only rough data fall more slowly than that. Their pollution has the rate of a
 * corner between two values. */
static const double EVEN_CONTRAST = 3.5, JUMP_RATE = 2.0 / 3;
/* By how much a singular cell's amplitude passes the ordinary, and may fall short of its siblings'.
 */
static const double STANDS_OUT = 5, BEHIND_SIBLINGS = 4;

/* A step that gains less has split the wrong cells, unless a series grows the pollution by more
 * than the second figure: then it is just slow. */
static const double LEAST_GAIN = 1.2, MOST_PLAIN_GROWTH = 4;

static void measure_cells(Indicators *indicators, const Estimate *estimate)
{
    for (int c = 0; c < indicators->count; c++) {
        double square = estimate->cells[c].misfit,
               misfit = square == 0 ? 0 : sqrt(square) / estimate->scale;
        double part = cell_frame(indicators->decomposition, c).measure / estimate->measure;
        indicators->cells[c] = (Indicator){misfit, misfit / sqrt(part), .rate = NAN};
    }
}

/* Without a history, only its size gives a singular cell away. */
static bool guess_singular_cells(Indicators *indicators)
{
    double *sorted = ARENA_DOUBLES(&indicators->arena, (size_t)indicators->count);
    if (!sorted)
        return false;
    for (int c = 0; c < indicators->count; c++)
        sorted[c] = indicators->cells[c].amplitude;
    qsort(sorted, (size_t)indicators->count, sizeof *sorted, compare_doubles);
    double ordinary = sorted[indicators->count / 3];
    for (Indicator *cell = indicators->cells; cell < indicators->cells + indicators->count; cell++)
        if (isnan(cell->rate))
            cell->is_singular = cell->amplitude > STANDS_OUT * ordinary;
    return true;
}

/* `family` are the cells that one earlier cell, at `level`, became. */
static void measure_rates(Indicators *indicators, Range family, const Indicator *parent, int level)
{
    double largest = 0;
    for (int c = family.first; c < family.end; c++)
        largest = fmax(largest, indicators->cells[c].amplitude);
    for (int c = family.first; c < family.end; c++) {
        Indicator *cell = &indicators->cells[c];
        cell->rate = cell->amplitude > 0 ? log2(parent->amplitude / cell->amplitude) /
                                               (cell_level(indicators->decomposition, c) - level)
                                         : INFINITY;
        cell->is_singular =
            cell->rate < SMOOTH_RATE && BEHIND_SIBLINGS * cell->amplitude >= largest;
    }
}

static void keep_rate(Indicator *cell, const Indicator *before, bool is_reloaded)
{
    /* Other data on the same cell may be singular where the earlier ones were not. */
    if (is_reloaded && !before->is_singular && cell->amplitude > STANDS_OUT * before->amplitude)
        return;
    cell->rate = before->rate;
    cell->is_singular = before->is_singular;
}

static void follow_history(Indicators *indicators, const Indicators *before)
{
    const Decomposition *old = before->decomposition, *cells = indicators->decomposition;
    for (Range family = {0, 0}; family.end < indicators->count; family.first = family.end) {
        int origin = cell_holder(old, cells, family.end++);
        while (family.end < indicators->count && cell_holder(old, cells, family.end) == origin)
            family.end++;
        if (family.end - family.first == 1)
            keep_rate(&indicators->cells[family.first], &before->cells[origin],
                      indicators->decomposition == before->decomposition);
        else
            measure_rates(indicators, family, &before->cells[origin], cell_level(old, origin));
    }
}

/* By this factor a checkerboard of that contrast lowers the exponent at its centre. */
static double contrast_factor(double contrast)
{
    return 4 / M_PI * atan(1 / sqrt(contrast));
}

typedef struct {
    const Plan *plan;
    const Estimate *estimate;
    const Kink *kinks;
    double least_rate, most_contrast;
} Evidence;

/* A refinement can measure it, and so starts from the worst that the place allows. */
static double exponent(const Evidence *evidence, const Indicator *cell, int c)
{
    /* What the materials do to a junction is in its singular features, if it has them. */
    bool is_enriched = cell_singular_features(evidence->plan->decomposition, c, NULL) > 0;
    double contrast =
        is_enriched ? 1 : fmin(evidence->estimate->cells[c].contrast, evidence->most_contrast);
    if (cell->rate < LEAST_RATE / 2 && contrast < EVEN_CONTRAST)
        return JUMP_RATE;
    if (!isnan(cell->rate))
        return fmax(cell->rate, is_enriched ? LEAST_RATE : evidence->least_rate);
    if (is_enriched)
        return JUMP_RATE;
    if (!cell_has_kink(evidence->plan->decomposition, evidence->kinks, c))
        return 1;
    return GUESSED_RATE * (evidence->plan->automatic ? contrast_factor(contrast) : 1);
}

/* The error's solve meets a singular point with the same cells, and so finds only the first term of
 * a geometric series. */
static void share_pollution(Indicators *indicators, const Evidence *evidence)
{
    const Pollution *found = &evidence->estimate->pollution;
    int dimension = decomposition_dimension(indicators->decomposition);
    double potential = 0;
    for (int c = 0; c < indicators->count; c++) {
        Indicator *cell = &indicators->cells[c];
        double width =
            pow(cell_frame(indicators->decomposition, c).measure / evidence->estimate->measure,
                1.0 / dimension);
        double lambda = cell->is_singular ? exponent(evidence, cell, c) : INFINITY;
        cell->potential = cell->misfit * pow(width, fmin(lambda, 1) - 1);
        cell->pollution = cell->potential * (found->norm + found->spread / (exp2(lambda) - 1));
        potential = hypot(potential, cell->potential);
    }
    for (Indicator *cell = indicators->cells; cell < indicators->cells + indicators->count;
         cell++) {
        cell->pollution = potential > 0 ? cell->pollution / potential : 0;
        indicators->pollution = hypot(indicators->pollution, cell->pollution);
    }
}

/* An energy fit pollutes by the energy of its error. At a point where u goes as r^λ, the cell's own
 * modes show only the first term of a series of that. */
static void share_energy_pollution(Indicators *indicators, const Estimate *estimate, double rate)
{
    double energy = 0;
    for (int c = 0; c < indicators->count; c++)
        energy += estimate->cells[c].energy;
    indicators->pollution = estimate->pollution.norm / (1 - exp2(-2 * rate));
    for (int c = 0; energy > 0 && c < indicators->count; c++)
        indicators->cells[c].pollution =
            indicators->pollution * sqrt(estimate->cells[c].energy / energy);
}

/* At a re-entrant corner the rows also admit r^λ with λ between ½ and 1, which has infinite energy
 * and is wrong in its whole size. Deep grading rules it out. */
static void add_spurious_solutions(Indicators *indicators, const Evidence *evidence)
{
    const double least_rate = 0.4, most_rate = 0.95;
    for (int c = 0; c < indicators->count; c++) {
        Indicator *cell = &indicators->cells[c];
        double rate = isnan(cell->rate) ? JUMP_RATE : cell->rate;
        if (!cell->is_singular || rate < least_rate || rate > most_rate ||
            !cell_has_kink(evidence->plan->decomposition, evidence->kinks, c))
            continue;
        double width =
            sqrt(cell_frame(indicators->decomposition, c).measure / evidence->estimate->measure);
        double whole = cell->amplitude * pow(evidence->plan->space.points / width, rate);
        cell->pollution = hypot(cell->pollution, whole);
        indicators->pollution = hypot(indicators->pollution, whole);
    }
}

/* The error's solve answers an imbalance, but loses the same share of it again. */
static double lost_share(const Estimate *estimate)
{
    if (estimate->is_constant || !(estimate->turnover > 0))
        return 0;
    return pow(estimate->imbalance / estimate->turnover, 2) * estimate->variation / estimate->scale;
}

bool indicators_create(Indicators *indicators, const Plan *plan, const Estimate *estimate,
                       const Traits *traits, const Indicators *before)
{
    const Decomposition *decomposition = plan->decomposition;
    const Mesh *mesh = decomposition_forest(decomposition)->mesh;
    *indicators =
        (Indicators){.decomposition = decomposition,
                     .count = decomposition_cells(decomposition),
                     .misfit = estimate->misfit,
                     .gain = before ? before->misfit / estimate->misfit : NAN,
                     .floor = hypot(hypot(estimate->level_error, estimate->iteration_error),
                                    estimate->rounding)};
    indicators->cells = ARENA_NEW(&indicators->arena, Indicator, indicators->count);
    Evidence evidence = {plan, estimate, mesh_kinks(mesh, &indicators->arena),
                         LEAST_RATE * contrast_factor(traits->junction_contrast),
                         traits->junction_contrast};
    if (!indicators->cells || !evidence.kinks)
        return false;

    measure_cells(indicators, estimate);
    if (plan->space.fit == FIT_ENERGY) {
        share_energy_pollution(indicators, estimate,
                               JUMP_RATE * contrast_factor(traits->junction_contrast));
    } else {
        if (before && decomposition_forest(before->decomposition)->mesh == mesh)
            follow_history(indicators, before);
        if (!guess_singular_cells(indicators))
            return false;
        share_pollution(indicators, &evidence);
    }
    if (traits->is_plate_with_corners)
        add_spurious_solutions(indicators, &evidence);
    indicators->growth =
        estimate->pollution.norm > 0 ? indicators->pollution / estimate->pollution.norm : 1;
    indicators->error = hypot(hypot(estimate->misfit, indicators->pollution),
                              hypot(indicators->floor, lost_share(estimate)));
    indicators->is_misattributed = before && before->error < LEAST_GAIN * indicators->error &&
                                   indicators->growth < MOST_PLAIN_GROWTH;
    return true;
}

double indicator_share(const Indicators *indicators, const Indicator *cell)
{
    double by_misfit = indicators->is_misattributed && cell->misfit > 0
                           ? indicators->pollution * cell->misfit / indicators->misfit
                           : 0;
    return hypot(cell->misfit, fmax(cell->pollution, by_misfit));
}

double indicator_worst_pollution(const Indicators *indicators, const Indicator *cell)
{
    return cell->is_singular ? fmin(cell->potential, indicators->pollution) : 0;
}
