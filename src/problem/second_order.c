/* -div(k grad u) + b . grad u + c u = f */
#include "problem/equation.h"

enum { DIFFUSION, CONVECTION, REACTION, SOURCE, KEY_COUNT };
enum { VALUE, FLUX, TRANSFER, AMBIENT, BOUNDARY_KEY_COUNT };

static Formula diffusion(const Problem *problem, const Material *material)
{
    (void)problem;
    return material->data[DIFFUSION][0].formula;
}

static void interior(const Problem *problem, const Material *material, Row *row)
{
    FormulaPool *pool = problem->formulas;
    Formula k = diffusion(problem, material);
    Formula c = material->data[REACTION][0].formula;
    Formula speed = FORMULA_ZERO;
    for (int axis = 0; axis < problem->domain.dimension; axis++) {
        Formula b = material->data[CONVECTION][axis].formula;
        Formula slope = formula_derivative(pool, k, axis);
        row_add(row, pool, DERIVATIVE(axis, axis), formula_negate(pool, k));
        row_add(row, pool, DERIVATIVE(axis), formula_subtract(pool, b, slope));
        speed = formula_hypot(pool, speed, b);
    }
    row_add(row, pool, NO_DERIVATIVE, c);
    row->size[2] = k;
    row->size[1] = speed;
    row->size[0] = formula_abs(pool, c);
    row->datum = &material->data[SOURCE][0];
}

static void continuity(const Problem *problem, const Material *material, int condition, Row *row)
{
    (void)material;
    (void)condition;
    Formula one = formula_number(problem->formulas, 1);
    row_add(row, problem->formulas, NO_DERIVATIVE, one);
    row->size[0] = one;
}

static void flux(const Problem *problem, const Material *material, int condition, Row *row)
{
    (void)condition;
    FormulaPool *pool = problem->formulas;
    for (int axis = 0; axis < problem->domain.dimension; axis++) {
        Formula normal = formula_variable(pool, (Variable)(VARIABLE_NX + axis));
        row_add(row, pool, DERIVATIVE(axis),
                formula_multiply(pool, diffusion(problem, material), normal));
    }
}

/* u = value, or k du/dn + transfer u = flux + transfer ambient */
static void boundary(const Problem *problem, const Material *material, const Side *side,
                     int condition, Row *row)
{
    FormulaPool *pool = problem->formulas;
    if (side->data[VALUE].given) {
        continuity(problem, material, condition, row);
        row->datum = &side->data[VALUE];
        return;
    }
    Formula transfer = side->data[TRANSFER].formula;
    flux(problem, material, condition, row);
    row_add(row, pool, NO_DERIVATIVE, transfer);
    row->size[1] = diffusion(problem, material);
    row->size[0] = formula_abs(pool, transfer);
    row->datum = &side->data[FLUX];
    row->addend = formula_multiply(pool, transfer, side->data[AMBIENT].formula);
}

const Equation second_order_equation = {
    .name = "second-order",
    .notation = "-div(k grad u) + b . grad u + c u = f",
    .keys =
        {
            [DIFFUSION] = {.name = "diffusion", .is_positive = true, .default_value = 1},
            [CONVECTION] = {.name = "convection", .is_vector = true, .is_convection = true},
            [REACTION] = {.name = "reaction", .resonates_if_negative = true},
            [SOURCE] = {.name = "source", .is_right_hand_side = true},
        },
    .key_count = KEY_COUNT,
    .boundary_keys =
        {
            [VALUE] = {.name = "value", .is_right_hand_side = true},
            [FLUX] = {.name = "flux", .is_right_hand_side = true},
            [TRANSFER] = {.name = "transfer", .resonates_if_negative = true},
            [AMBIENT] = {.name = "ambient"},
        },
    .boundary_key_count = BOUNDARY_KEY_COUNT,
    .side_forms = {{1U << VALUE, 0}, {1U << FLUX, 0}, {1U << TRANSFER, 1U << FLUX | 1U << AMBIENT}},
    .side_form_count = 3,
    .properties = {2, NULL_SPACE_CONSTANTS, .is_symmetric = true, .is_coercive = true,
                   .has_maximum_principle = true},
    .field_count = 1,
    .condition_count = 1,
    .paper_weight_range = 1.0 / 8,
    .interior = interior,
    .boundary = boundary,
    .continuity = continuity,
    .flux = flux,
    .stiffness = diffusion,
};
