#include "estimate/resonance.h"

#include <math.h>

#include "estimate/error_solve.h"
#include "formula/algebra.h"

/* Subdomains that resolve a regular problem leave a far smaller error. */
static const double RESONANT_ERROR = 0.02;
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
 * mode could be added. A source that does excite it has no solution, and its answer then has an
 * error as large as itself. */
bool detect_resonance(Executor *executor, const Factored *factored, const Data *data,
                      const Traits *traits, bool *is_resonant, Error *error)
{
    Arena arena = {0};
    Data probe;
    Answer answer = {0};
    const Domain *domain = &data->problem->domain;
    double wave_number =
        fmax(traits->wave_number, 1 / pow(domain->measure, 1.0 / domain->dimension));
    Formula source =
        formula_scale(data->problem->formulas, traits->least_stiffness * wave_number * wave_number,
                      generic_source(data->problem, traits->wave_number));
    bool is_ready = data_with_source(&probe, data, source, &arena, error);
    bool sound = executor_agree(executor, is_ready, error) &&
                 answer_find(executor, factored, (Load){.data = &probe}, &answer, error) &&
                 estimate_pollution(executor, factored, &probe, &answer, error);
    /* Away from a resonance the answer is about 1. The discretization errs on the eigenvalue by
     * about its relative misfit, so a misfit near 1 means that it cannot tell the gap. It may also
     * give up on the mode. */
    const Estimate *estimate = &answer.estimate;
    double misfit = estimate->misfit * estimate->scale,
           points = factored->system->space->plan.points;
    double relative =
        fmax(estimate->pollution.norm * estimate->scale, misfit * points) / estimate->norm;
    *is_resonant = sound && !(relative <= RESONANT_ERROR &&
                              misfit / sqrt(estimate->measure) <= RESONANT_ERROR);
    answer_free(&answer);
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
