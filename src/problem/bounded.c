#include "problem/bounded.h"

static const double OF_ACCURACY = 1e-4, LOOSEST = 1e-8;

static bool is_gentle(Survey *survey, const Domain *domain, double reach)
{
    Box box = {0};
    for (int axis = 0; axis < domain->dimension; axis++) {
        double lower = domain->lower[axis], upper = domain->upper[axis];
        box.variable[axis] = (Bound){.range = {lower, upper}, .centre = (lower + upper) / 2};
        box.variable[axis].slope[axis] = interval_at((upper - lower) / 2);
        box.reach[axis] = 2 * reach / (upper - lower);
    }
    Bound bound = survey_box(survey, &box);
    return bound.rough == 0 && !bound.is_cut;
}

static double find_gentle_reach(Survey *survey, const Domain *domain)
{
    enum { BISECTIONS = 6, OCTAVES = 12 };
    double size = 0, gentle = -OCTAVES, rough = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        size = fmax(size, domain->upper[axis] - domain->lower[axis]);
    if (!is_gentle(survey, domain, size * exp2(gentle)))
        return 0;
    for (int step = 0; step < BISECTIONS; step++) {
        double middle = (gentle + rough) / 2;
        *(is_gentle(survey, domain, size * exp2(middle)) ? &gentle : &rough) = middle;
    }
    return size * exp2(gentle);
}

Bounded compile_bounded(Compiler *compiler, Formula formula)
{
    const FormulaPool *pool = compiler->problem->formulas;
    Bounded bounded = {.program = compile(compiler, &formula, 1),
                       .variables = formula_variables(pool, formula)};
    if (formula_is_constant(pool, formula, NULL) || formula_holds_callback(pool, formula))
        return bounded;
    bounded.tolerance = fmin(OF_ACCURACY * compiler->problem->options.accuracy, LOOSEST);
    Arena scratch = {0};
    bounded.outline = outline_compile(pool, formula, compiler->arena);
    Survey *survey = bounded.outline ? survey_create(bounded.outline, &scratch) : NULL;
    compiler->out_of_memory |= !survey;
    if (survey && bounded.variables < 1U << VARIABLE_NX)
        bounded.gentle_reach = find_gentle_reach(survey, &compiler->problem->domain);
    arena_free(&scratch);
    return bounded;
}
