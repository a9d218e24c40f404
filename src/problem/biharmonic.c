/* The plate: lap(lap(u)) = f, with u and lap(u) continuous inside. A side is supported or clamped.
 */
#include "problem/equation.h"

enum { SOURCE, KEY_COUNT };
enum { VALUE, LAPLACIAN, SLOPE, BOUNDARY_KEY_COUNT };
enum { CONDITION_COUNT = 2 };

/* Sizes the rows of lap(u) like those of u on the features that the balanced scheme draws. */
static const double LAPLACIAN_SIZE = 16;

static Formula one(const Problem *problem)
{
    return formula_number(problem->formulas, 1);
}

static Formula stiffness(const Problem *problem, const Material *material)
{
    (void)material;
    return one(problem);
}

static void interior(const Problem *problem, const Material *material, Row *row)
{
    for (int i = 0; i < problem->domain.dimension; i++)
        for (int j = 0; j < problem->domain.dimension; j++)
            row_add(row, problem->formulas, DERIVATIVE(i, i, j, j), one(problem));
    row->size[4] = formula_number(problem->formulas, LAPLACIAN_SIZE);
    row->datum = &material->data[SOURCE][0];
}

static void continuity(const Problem *problem, const Material *material, int condition, Row *row)
{
    (void)material;
    if (condition == VALUE) {
        row_add(row, problem->formulas, NO_DERIVATIVE, one(problem));
        row->size[0] = one(problem);
        return;
    }
    for (int i = 0; i < problem->domain.dimension; i++)
        row_add(row, problem->formulas, DERIVATIVE(i, i), one(problem));
    row->size[2] = formula_number(problem->formulas, LAPLACIAN_SIZE);
}

static void flux(const Problem *problem, const Material *material, int condition, Row *row)
{
    (void)material;
    FormulaPool *pool = problem->formulas;
    for (int axis = 0; axis < problem->domain.dimension; axis++) {
        Formula normal = formula_variable(pool, (Variable)(VARIABLE_NX + axis));
        if (condition == VALUE)
            row_add(row, pool, DERIVATIVE(axis), normal);
        else
            for (int i = 0; i < problem->domain.dimension; i++)
                row_add(row, pool, DERIVATIVE(axis, i, i), normal);
    }
}

static void boundary(const Problem *problem, const Material *material, const Side *side,
                     int condition, Row *row)
{
    if (condition == VALUE || !side->data[SLOPE].given) {
        continuity(problem, material, condition, row);
        row->datum = &side->data[condition];
        return;
    }
    flux(problem, material, VALUE, row);
    row->size[1] = one(problem);
    row->datum = &side->data[SLOPE];
}

const Equation biharmonic_equation = {
    .name = "biharmonic",
    .notation = "lap(lap(u)) = f",
    .keys = {[SOURCE] = {.name = "source", .is_right_hand_side = true}},
    .key_count = KEY_COUNT,
    .boundary_keys =
        {
            [VALUE] = {.name = "value", .is_right_hand_side = true},
            [LAPLACIAN] = {.name = "laplacian", .is_right_hand_side = true},
            [SLOPE] = {.name = "slope", .is_right_hand_side = true},
        },
    .boundary_key_count = BOUNDARY_KEY_COUNT,
    .side_forms = {{1U << VALUE | 1U << LAPLACIAN, 0}, {1U << VALUE | 1U << SLOPE, 0}},
    .side_form_count = 2,
    .properties = {4, NULL_SPACE_CONSTANTS, .is_symmetric = true, .is_coercive = true},
    .is_planar = true,
    .field_count = 1,
    .condition_count = CONDITION_COUNT,
    .paper_weight_range = 1.0 / 16,
    .interior = interior,
    .boundary = boundary,
    .continuity = continuity,
    .flux = flux,
    .stiffness = stiffness,
};
