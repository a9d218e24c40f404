/* The plate: lap(lap(u)) = f, with u and lap(u) given on each side and continuous inside. */
#include "problem/equation.h"

enum { SOURCE, KEY_COUNT };
enum { VALUE, LAPLACIAN, CONDITION_COUNT };

/* Sizes the rows of lap(u) like those of u on the features that the balanced scheme draws. */
static const double LAPLACIAN_SIZE = 16;

static Formula one(const Problem *problem)
{
    return formula_number(problem->formulas, 1);
}

static void interior(const Problem *problem, Row *row)
{
    for (int i = 0; i < problem->domain.dimension; i++)
        for (int j = 0; j < problem->domain.dimension; j++)
            row_add(row, problem->formulas, DERIVATIVE(i, i, j, j), one(problem));
    row->size[4] = formula_number(problem->formulas, LAPLACIAN_SIZE);
    row->datum = &problem->data[SOURCE][0];
}

static void continuity(const Problem *problem, int condition, Row *row)
{
    if (condition == VALUE) {
        row_add(row, problem->formulas, NO_DERIVATIVE, one(problem));
        row->size[0] = one(problem);
        return;
    }
    for (int i = 0; i < problem->domain.dimension; i++)
        row_add(row, problem->formulas, DERIVATIVE(i, i), one(problem));
    row->size[2] = formula_number(problem->formulas, LAPLACIAN_SIZE);
}

static void boundary(const Problem *problem, const Side *side, int condition, Row *row)
{
    continuity(problem, condition, row);
    row->datum = &side->data[condition];
}

static void flux(const Problem *problem, int condition, Row *row)
{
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

const Equation biharmonic_equation = {
    .name = "biharmonic",
    .notation = "lap(lap(u)) = f",
    .keys = {[SOURCE] = {.name = "source", .is_right_hand_side = true}},
    .key_count = KEY_COUNT,
    .boundary_keys =
        {
            [VALUE] = {.name = "value", .is_right_hand_side = true},
            [LAPLACIAN] = {.name = "laplacian", .is_right_hand_side = true},
        },
    .boundary_key_count = CONDITION_COUNT,
    .condition_count = CONDITION_COUNT,
    .paper_weight_range = 1.0 / 16,
    .interior = interior,
    .boundary = boundary,
    .continuity = continuity,
    .flux = flux,
    .stiffness = one,
};
