#include "problem/custom_rows.h"

#include <string.h>

/* In the built-in second-order equation. */
enum { VALUE };

/* The product rule. */
static Row differentiated(FormulaPool *pool, const Row *row, int axis)
{
    Row result = {0};
    for (int term = 0; term < row->term_count; term++) {
        Derivative derivative = row->derivative[term];
        row_add(&result, pool, derivative, formula_derivative(pool, row->coefficient[term], axis));
        derivative.along[axis]++;
        row_add(&result, pool, derivative, row->coefficient[term]);
    }
    return result;
}

/* Adds factor * outer(coefficient * inner(u)). */
static void add_term(Row *sum, FormulaPool *pool, Formula factor, Derivative outer,
                     Formula coefficient, Derivative inner)
{
    Row row = {0};
    row_add(&row, pool, inner, coefficient);
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        for (int n = 0; n < outer.along[axis]; n++)
            row = differentiated(pool, &row, axis);
    for (int term = 0; term < row.term_count; term++)
        row_add(sum, pool, row.derivative[term],
                formula_multiply(pool, factor, row.coefficient[term]));
}

static Formula mean_diffusion(const Problem *problem, const Material *material)
{
    return material->data[custom_derived_key(custom_of(problem)) + MEAN_DIFFUSION][0].formula;
}

static void interior(const Problem *problem, const Material *material, Row *row)
{
    const CustomEquation *custom = custom_of(problem);
    FormulaPool *pool = problem->formulas;
    for (int i = 0; i < custom->term_count; i++) {
        const CustomTerm *term = &custom->terms[i];
        Formula *size = &row->size[derivative_order(term->outer) + derivative_order(term->inner)];
        add_term(row, pool, formula_number(pool, 1), term->outer, material->terms[i], term->inner);
        *size = formula_hypot(pool, *size, material->terms[i]);
    }
    Row built_in = {0};
    static const Material NOTHING;
    if (custom->order == 4)
        biharmonic_equation.interior(problem, &NOTHING, &built_in);
    row->size[custom->order] =
        formula_multiply(pool, mean_diffusion(problem, material),
                         custom->order == 4 ? built_in.size[4] : formula_number(pool, 1));
    row->datum = &material->data[custom->coefficient_count][0];
}

/* Minus what the outermost derivative acts on, along the normal. A second derivative that is
 * written without an outer one lends the first of its own. */
static void flux(const Problem *problem, const Material *material, int condition, Row *row)
{
    (void)condition;
    const CustomEquation *custom = custom_of(problem);
    FormulaPool *pool = problem->formulas;
    for (int i = 0; i < custom->term_count; i++) {
        CustomTerm term = custom->terms[i];
        Derivative *first = derivative_order(term.outer) > 0 ? &term.outer : &term.inner;
        int order = derivative_order(*first);
        if (first == &term.inner && order < 2)
            continue;
        for (int axis = 0; axis < problem->domain.dimension; axis++) {
            if (first->along[axis] == 0)
                continue;
            Formula share = formula_number(pool, -(double)first->along[axis] / order);
            Formula normal = formula_variable(pool, (Variable)(VARIABLE_NX + axis));
            first->along[axis]--;
            add_term(row, pool, formula_multiply(pool, share, normal), term.outer,
                     material->terms[i], term.inner);
            first->along[axis]++;
        }
    }
}

/* The built-in side without its diffusion, and with our flux in place of that. */
static void boundary(const Problem *problem, const Material *material, const Side *side,
                     int condition, Row *row)
{
    static const Material NO_DIFFUSION;
    if (!side->data[VALUE].given)
        flux(problem, material, condition, row);
    second_order_equation.boundary(problem, &NO_DIFFUSION, side, condition, row);
    if (!side->data[VALUE].given)
        row->size[1] = mean_diffusion(problem, material);
}

void custom_set_rows(CustomEquation *custom)
{
    bool is_second_order = custom->order == 2;
    Equation equation = is_second_order ? second_order_equation : biharmonic_equation;
    memcpy(equation.keys, custom->equation.keys, sizeof equation.keys);
    equation.keys[custom->coefficient_count] = (Key){.name = "source", .is_right_hand_side = true};
    Key *derived = &equation.keys[custom_derived_key(custom)];
    derived[MEAN_DIFFUSION] = (Key){.name = "leading coefficient", .is_positive = true};
    derived[ELLIPTICITY] = (Key){.name = "ellipticity", .is_positive = true};
    derived[PLAIN_COEFFICIENT] = (Key){.name = "coefficient of u", .resonates_if_negative = true};
    equation.key_count = custom_derived_key(custom) + DERIVED_KEY_COUNT;
    equation.derived_key_count = DERIVED_KEY_COUNT;
    equation.properties = (Properties){.order = custom->order, .null_space = NULL_SPACE_CONSTANTS};
    equation.derive = custom_derive;
    equation.interior = interior;
    if (is_second_order) {
        equation.flux = flux;
        equation.boundary = boundary;
        equation.stiffness = mean_diffusion;
    }
    custom->equation = equation;
}
