#include "problem/operators.h"

#include <math.h>
#include <string.h>

enum { MAX_OUTPUTS = MAX_TERMS + MAX_ORDER + 1 + MAX_EQUATION_KEYS * MAX_DIMENSION };

typedef struct Compiled Compiled;
struct Compiled {
    const Compiled *next;
    const Program *program;
    int count;
    Formula formulas[MAX_OUTPUTS];
};

typedef struct {
    const Problem *problem;
    FormulaPool *pool;
    Arena *arena;
    const Compiled *compiled;
    bool out_of_memory;
} Compiler;

/* Most sides and regions repeat the formulas of a recent one. */
static const Program *compile(Compiler *compiler, const Formula *formulas, int count)
{
    enum { REMEMBERED = 64 };
    size_t bytes = (size_t)count * sizeof *formulas;
    const Compiled *known = compiler->compiled;
    for (int i = 0; known && i < REMEMBERED; i++, known = known->next)
        if (known->count == count && memcmp(known->formulas, formulas, bytes) == 0)
            return known->program;
    const Program *program = program_compile(compiler->pool, formulas, count, compiler->arena);
    Compiled *entry = ARENA_NEW(compiler->arena, Compiled, 1);
    compiler->out_of_memory |= !program || !entry;
    if (entry) {
        *entry = (Compiled){compiler->compiled, program, count, {0}};
        memcpy(entry->formulas, formulas, bytes);
        compiler->compiled = entry;
    }
    return program;
}

static bool compiler_finish(const Compiler *compiler, Error *error)
{
    if (!formula_pool_check(compiler->pool, (Place){.source = compiler->problem->path}, error))
        return false;
    return !compiler->out_of_memory || RAISE_NO_MEMORY(error);
}

static unsigned axes_of(const Compiler *compiler, Formula formula)
{
    return formula_variables(compiler->pool, formula) &
           ((1U << compiler->problem->domain.dimension) - 1);
}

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

static void set_data(Compiler *compiler, Operator *rows, Formula data)
{
    rows->data_formula = data;
    rows->data = compile(compiler, &data, 1);
}

static void compile_row(Compiler *compiler, const Region *region, const Row *row,
                        Operator *compiled)
{
    *compiled = (Operator){.region = region, .term_count = row->term_count, .datum = row->datum};
    memcpy(compiled->derivative, row->derivative, sizeof row->derivative);
    Formula outputs[MAX_OUTPUTS];
    int count = 0;
    for (int term = 0; term < row->term_count; term++) {
        bool is_plain = derivative_order(row->derivative[term]) == 0;
        compiled->sees_constants |= is_plain && row->coefficient[term] != FORMULA_ZERO;
        compiled->has_derivatives |= !is_plain;
        outputs[count++] = row->coefficient[term];
    }
    for (int order = 0; order <= MAX_ORDER; order++)
        outputs[count++] = row->size[order];
    for (int i = 0; i < region->coefficient_count; i++)
        if (region->coefficients[i].key->is_positive)
            outputs[count++] = region->coefficients[i].datum->formula;
    for (int i = 0; i < count; i++)
        compiled->varying_axes |= axes_of(compiler, outputs[i]);
    compiled->coefficients = compile(compiler, outputs, count);
    if (row->datum)
        set_data(compiler, compiled,
                 row->datum->manufactured
                     ? apply_row(compiler->pool, row, compiler->problem->exact.formula)
                     : formula_add(compiler->pool, row->datum->formula, row->addend));
}

static void compile_coefficients(Compiler *compiler, const Material *material, Region *region)
{
    const Problem *problem = compiler->problem;
    for (int k = 0; k < problem->equation->key_count; k++) {
        const Key *key = &problem->equation->keys[k];
        int components = key->is_vector ? problem->domain.dimension : 1;
        for (int axis = 0; axis < components && !key->is_right_hand_side; axis++) {
            const Datum *datum = &material->data[k][axis];
            region->coefficients[region->coefficient_count++] =
                (Coefficient){key, datum, compile(compiler, &datum->formula, 1)};
            region->positive_count += key->is_positive;
        }
    }
    Formula stiffness = problem->equation->stiffness(problem, material);
    Formula branches = formula_branches(compiler->pool, stiffness);
    region->stiffness = compile(compiler, &stiffness, 1);
    region->stiffness_axes = axes_of(compiler, stiffness);
    if (branches != FORMULA_ZERO)
        region->stiffness_branches = compile(compiler, &branches, 1);
}

static void compile_rows(Compiler *compiler, const Material *material, Region *region)
{
    const Problem *problem = compiler->problem;
    const Equation *equation = problem->equation;
    Row interior = {0};
    equation->interior(problem, material, &interior);
    compile_row(compiler, region, &interior, &region->interior);
    for (int condition = 0; condition < equation->condition_count; condition++) {
        Row continuity = {0}, flux = {0};
        equation->continuity(problem, material, condition, &continuity);
        equation->flux(problem, material, condition, &flux);
        compile_row(compiler, region, &continuity, &region->continuity[condition]);
        compile_row(compiler, region, &flux, &region->flux[condition]);
        for (int side = 0; side < problem->side_count; side++) {
            Row boundary = {0};
            equation->boundary(problem, material, &problem->sides[side], condition, &boundary);
            compile_row(compiler, region, &boundary, &region->boundary[side][condition]);
        }
    }
}

static const Program *compile_exact(Compiler *compiler)
{
    int dimension = compiler->problem->domain.dimension;
    Formula outputs[1 + MAX_DIMENSION] = {compiler->problem->exact.formula};
    for (int axis = 0; axis < dimension; axis++)
        outputs[1 + axis] = formula_derivative(compiler->pool, outputs[0], axis);
    return compile(compiler, outputs, 1 + dimension);
}

static bool allocate_regions(Operators *operators, Arena *arena)
{
    operators->regions = ARENA_NEW(arena, Region, operators->region_count);
    for (int r = 0; operators->regions && r < operators->region_count; r++) {
        Region *region = &operators->regions[r];
        *region = (Region){.problem = operators->problem, .weight = 1};
        region->boundary =
            arena_allocate(arena, (size_t)operators->problem->side_count, sizeof *region->boundary);
        if (!region->boundary)
            return false;
    }
    return operators->regions != NULL;
}

bool operators_compile(Operators *operators, const Problem *problem, Arena *arena, Error *error)
{
    *operators = (Operators){.problem = problem,
                             .dimension = problem->domain.dimension,
                             .condition_count = problem->equation->condition_count,
                             .region_count = problem->domain.region_count + 1};
    if (!allocate_regions(operators, arena))
        return RAISE_NO_MEMORY(error);
    Compiler compiler = {.problem = problem, .pool = problem->formulas, .arena = arena};
    for (int r = 0; r < operators->region_count; r++) {
        compile_coefficients(&compiler, &problem->materials[r], &operators->regions[r]);
        compile_rows(&compiler, &problem->materials[r], &operators->regions[r]);
    }
    if (problem->exact.given)
        operators->exact = compile_exact(&compiler);
    if (!compiler_finish(&compiler, error))
        return false;
    for (int r = 0; r < operators->region_count; r++) {
        const Operator *interior = &operators->regions[r].interior;
        operators->coefficient_cost =
            fmax(operators->coefficient_cost, program_cost(interior->coefficients));
        operators->data_cost = fmax(operators->data_cost, program_cost(interior->data));
    }
    return true;
}

bool operators_with_source(Operators *changed, const Operators *operators, Formula source,
                           Arena *arena, Error *error)
{
    const Problem *problem = operators->problem;
    *changed = *operators;
    changed->exact = NULL;
    if (!allocate_regions(changed, arena))
        return RAISE_NO_MEMORY(error);
    Compiler compiler = {.problem = problem, .pool = problem->formulas, .arena = arena};
    for (int r = 0; r < operators->region_count; r++) {
        Region *region = &changed->regions[r];
        Operator(*boundary)[MAX_CONDITIONS] = region->boundary;
        *region = operators->regions[r];
        memcpy(boundary, region->boundary, (size_t)problem->side_count * sizeof *boundary);
        region->boundary = boundary;
        set_data(&compiler, &region->interior, source);
        for (int side = 0; side < problem->side_count; side++)
            for (int condition = 0; condition < operators->condition_count; condition++)
                set_data(&compiler, &boundary[side][condition], FORMULA_ZERO);
    }
    return compiler_finish(&compiler, error);
}
