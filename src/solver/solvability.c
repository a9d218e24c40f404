#include "solver/solvability.h"

#include <math.h>

#include "formula/algebra.h"
#include "solver/witness.h"

/* Within this, two measurements of the imbalance agree. */
static const double AGREEMENT = 0.01;
static const double ROUNDED_BALANCE = 1e-12;
/* Two networks that resolve a regular problem are far nearer to each other. */
static const double RESONANT_DISTANCE = 0.02;

bool check_balance(const Traits *traits, const Attempt *attempt, const Attempt *earlier,
                   Error *error)
{
    const Findings *findings = &attempt->findings;
    const Layout *layout = &attempt->model.layout;
    double imbalance = findings->imbalance, doubt = findings->imbalance_doubt;
    if (!layout->floats || !findings->cells)
        return true;
    /* With a flow, the imbalance comes from the solution, and is known only as well as that. */
    if (!traits->conserves)
        doubt = earlier ? fmax(doubt, fabs(imbalance - earlier->findings.imbalance)) : INFINITY;
    if (fabs(imbalance) <= fmax(layout->options->accuracy, ROUNDED_BALANCE) * findings->loads ||
        !(doubt <= AGREEMENT * fabs(imbalance)))
        return true;
    return RAISE_AT(
        error, (Place){.source = layout->operators->problem->path},
        "the problem has no solution: every side gives only a flux, so the source and the fluxes "
        "must balance, but they leave an imbalance of %.3g; correct the data, or give one side a "
        "'value' or a 'transfer'",
        imbalance);
}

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
 * it quite differently. Both solves reuse their factorizations. */
static bool compare_answers(Driver *driver, const Operators *probe, const Attempt *attempt,
                            const Attempt *witness, double *distance, Error *error)
{
    Attempt *own = attempt_solve(driver, probe, &attempt->model.sizes, attempt, error);
    Attempt *other =
        own ? attempt_solve(driver, probe, &witness->model.sizes, witness, error) : NULL;
    bool sound = other && attempts_distance(driver, own, other, distance, error);
    /* Both may also give up on the mode, which leaves a misfit. */
    if (sound)
        *distance = fmax(*distance, own->findings.misfit * attempt->model.sizes.options.points);
    attempt_destroy(own);
    attempt_destroy(other);
    return sound;
}

bool check_uniqueness(Driver *driver, const Traits *traits, Attempt *attempt,
                      const Attempt *witness, Error *error)
{
    const Operators *operators = attempt->model.layout.operators;
    Arena arena = {0};
    Operators probe;
    double distance = 0;
    bool sound = operators_with_source(
        &probe, operators, generic_source(operators->problem, traits->wave_number), &arena, error);
    sound = ranks_agree(driver->ranks, error) && sound &&
            compare_answers(driver, &probe, attempt, witness, &distance, error);
    arena_free(&arena);
    if (sound && !(distance <= RESONANT_DISTANCE))
        error_set(&attempt->statistics.shortfall, DDELM_NOT_CONVERGED,
                  "the problem is at a resonance, where it has no unique solution, or too near one "
                  "for these subdomains to tell: change '%s' or the domain%s",
                  traits->resonant->name,
                  attempt->model.sizes.automatic ? "" : ", or leave the sizes out");
    return sound;
}
