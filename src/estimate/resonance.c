#include "estimate/resonance.h"

#include <math.h>

#include "formula/algebra.h"

/* Two networks that resolve a regular problem are far nearer to each other. */
static const double RESONANT_DISTANCE = 0.02;

/* Smooth, and without the symmetry of any domain, so that it excites every mode. */
static Formula generic_source(const Problem *problem, double wave_number)
{
    static const double slopes[MAX_DIMENSION] = {0.83, 0.47, 0.29};
    FormulaPool *pool = problem->formulas;
    const Domain *domain = &problem->domain;
    Formula ramp = FORMULA_ZERO, phase = formula_number(pool, 0.4);
    for (int axis = 0; axis < min_int(domain->dimension, MAX_DIMENSION); axis++) {
        Formula x = formula_subtract(pool, formula_variable(pool, (Variable)axis),
                                     formula_number(pool, domain->lower[axis]));
        double slope = slopes[axis] / (domain->upper[axis] - domain->lower[axis]);
        ramp = formula_add(pool, ramp, formula_scale(pool, slope, x));
        phase = formula_add(pool, phase, formula_scale(pool, slopes[axis] * wave_number, x));
    }
    return formula_add(pool, formula_unary(pool, OP_EXP, ramp), formula_unary(pool, OP_COS, phase));
}

/* At a resonance, data that happen not to excite the mode are fitted well, and any multiple of the
 * mode could be added. A source that does excite it has no solution, and two networks then answer
 * it quite differently. */
bool detect_resonance(Executor *executor, const Factored *own, const Factored *check,
                      const Data *data, const Traits *traits, bool *is_resonant, Error *error)
{
    Arena arena = {0};
    Data probe;
    Answer first = {0}, second = {0};
    double distance = 0;
    bool is_ready = data_with_source(
        &probe, data, generic_source(data->problem, traits->wave_number), &arena, error);
    bool sound = executor_agree(executor, is_ready, error) &&
                 answer_find(executor, own, (Load){.data = &probe}, &first, error) &&
                 answer_find(executor, check, (Load){.data = &probe}, &second, error) &&
                 answers_distance(executor, &first, &second, &distance, error);
    /* Both may also give up on the mode, which leaves a misfit. */
    *is_resonant =
        sound && !(fmax(distance, first.estimate.misfit * own->system->space->plan.points) <=
                   RESONANT_DISTANCE);
    answer_free(&first);
    answer_free(&second);
    arena_free(&arena);
    return sound;
}

void blame_resonance(Error *shortfall, const Traits *traits, bool are_sizes_given)
{
    error_set(shortfall, DDELM_NOT_CONVERGED,
              "the problem is at a resonance, where it has no unique solution, or too near one "
              "for these subdomains to tell: change '%s' or the domain%s",
              traits->resonant->name, are_sizes_given ? ", or leave the sizes out" : "");
}

void suspect_resonance(SolveReport *report, const Traits *traits)
{
    if (!traits->resonant || report->converged)
        return;
    Error first = report->shortfall;
    report->shortfall = (Error){0};
    error_set(&report->shortfall, DDELM_NOT_CONVERGED,
              "%s; since '%s' is negative, the problem may be at a resonance", first.message,
              traits->resonant->name);
}
