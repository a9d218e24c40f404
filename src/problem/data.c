#include "problem/data.h"

#include <math.h>

#include "problem/compiler.h"

static Formula apply_row(FormulaPool *pool, const Row *row, Formula u)
{
    Formula sum = FORMULA_ZERO;
    for (int term = 0; term < row->term_count; term++) {
        Formula derivative = u;
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            for (int n = 0; n < row->derivative[term].along[axis]; n++)
                derivative = formula_derivative(pool, derivative, axis);
        sum = formula_add(pool, sum, formula_multiply(pool, row->coefficient[term], derivative));
    }
    return sum;
}

static RightHandSide compile_datum(Compiler *compiler, const Datum *datum, Formula formula)
{
    return (RightHandSide){datum, formula, .bounded = compile_bounded(compiler, formula)};
}

static RightHandSide compile_row(Compiler *compiler, const Row *row)
{
    const Problem *problem = compiler->problem;
    RightHandSide compiled =
        compile_datum(compiler, row->datum,
                      row->datum->manufactured
                          ? apply_row(problem->formulas, row, problem->exact.formula)
                          : formula_add(problem->formulas, row->datum->formula, row->addend));
    for (int term = 0; term < row->term_count; term++)
        if (derivative_order(row->derivative[term]) == 0 && row->derivative[term].field == 0)
            compiled.plain = row->coefficient[term];
    return compiled;
}

static void compile_region(Compiler *compiler, const Material *material, RightHandSide *slots)
{
    const Problem *problem = compiler->problem;
    const Equation *equation = problem->equation;
    Row interior[MAX_FIELDS] = {{0}};
    equation->interior(problem, material, interior);
    for (int field = 0; field < equation->field_count; field++)
        slots[field] = compile_row(compiler, &interior[field]);
    for (int condition = 0; condition < equation->condition_count; condition++)
        for (int side = 0; side < problem->side_count; side++) {
            Row boundary = {0};
            equation->boundary(problem, material, &problem->sides[side], condition, &boundary);
            slots[boundary_slot(problem, side, condition)] = compile_row(compiler, &boundary);
        }
}

static const Program *compile_exact(Compiler *compiler)
{
    int dimension = compiler->problem->domain.dimension;
    Formula outputs[1 + MAX_DIMENSION] = {compiler->problem->exact.formula};
    for (int axis = 0; axis < dimension; axis++)
        outputs[1 + axis] = formula_derivative(compiler->problem->formulas, outputs[0], axis);
    return compile(compiler, outputs, 1 + dimension);
}

static int region_count(const Data *data)
{
    return data->problem->domain.region_count + 1;
}

static bool allocate(Data *data, const Problem *problem, Arena *arena, Error *error)
{
    *data = (Data){problem, .slot_count = boundary_slot(problem, problem->side_count, 0)};
    data->rows = ARENA_NEW(arena, RightHandSide, area(region_count(data), data->slot_count));
    return data->rows || RAISE_NO_MEMORY(error);
}

static bool finish(Data *data, const Compiler *compiler, Error *error)
{
    if (!compiler_finish(compiler, error))
        return false;
    for (int r = 0; r < region_count(data); r++)
        data->cost =
            fmax(data->cost, program_cost(data->rows[area(r, data->slot_count)].bounded.program));
    return true;
}

bool data_compile(Data *data, const Problem *problem, Arena *arena, Error *error)
{
    if (!allocate(data, problem, arena, error))
        return false;
    Compiler compiler = {.problem = problem, .arena = arena};
    for (int r = 0; r < region_count(data); r++)
        compile_region(&compiler, &problem->materials[r], data->rows + area(r, data->slot_count));
    if (problem->exact.given)
        data->exact = compile_exact(&compiler);
    return finish(data, &compiler, error);
}

bool data_with_source(Data *changed, const Data *data, Formula source, Arena *arena, Error *error)
{
    if (!allocate(changed, data->problem, arena, error))
        return false;
    Compiler compiler = {.problem = data->problem, .arena = arena};
    for (size_t i = 0; i < area(region_count(data), data->slot_count); i++)
        changed->rows[i] = compile_datum(&compiler, data->rows[i].datum,
                                         i % (size_t)data->slot_count == 0 ? source : FORMULA_ZERO);
    return finish(changed, &compiler, error);
}

bool data_with_level(Data *changed, const Data *data, double level, Arena *arena, Error *error)
{
    if (!allocate(changed, data->problem, arena, error))
        return false;
    FormulaPool *pool = data->problem->formulas;
    Compiler compiler = {.problem = data->problem, .arena = arena};
    changed->level = level;
    for (size_t i = 0; i < area(region_count(data), data->slot_count); i++) {
        const RightHandSide *row = &data->rows[i];
        Formula of_level = formula_multiply(pool, formula_number(pool, level), row->plain);
        changed->rows[i] =
            compile_datum(&compiler, row->datum, formula_subtract(pool, row->formula, of_level));
    }
    return finish(changed, &compiler, error);
}

double data_held_level(const Data *data)
{
    const FormulaPool *pool = data->problem->formulas;
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t i = 0; i < area(region_count(data), data->slot_count); i++) {
        double factor, datum;
        if (!formula_is_constant(pool, data->rows[i].plain, &factor) || factor < 0)
            return 0;
        if (factor == 0)
            continue;
        if (!formula_is_constant(pool, data->rows[i].formula, &datum) || !isfinite(datum / factor))
            return 0;
        lowest = fmin(lowest, datum / factor);
        highest = fmax(highest, datum / factor);
    }
    return lowest <= highest ? fmin(fmax(0, lowest), highest) : 0;
}
