#include "problem/operators.h"

#include <math.h>
#include <string.h>

#include "problem/data_faults.h"

enum { MAX_OUTPUTS = MAX_TERMS + MAX_ORDER + 1 + MAX_EQUATION_KEYS * MAX_DIMENSION };

typedef struct {
    Operators *operators;
    FormulaPool *pool;
    Arena *arena;
    bool out_of_memory;
} Compiler;

static const Program *compile(Compiler *compiler, const Formula *formulas, int count)
{
    const Program *program = program_compile(compiler->pool, formulas, count, compiler->arena);
    compiler->out_of_memory |= !program;
    return program;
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

static void compile_row(Compiler *compiler, const Row *row, Operator *compiled)
{
    Operators *operators = compiler->operators;
    Formula outputs[MAX_OUTPUTS];
    int count = 0;
    for (int term = 0; term < row->term_count; term++)
        outputs[count++] = row->coefficient[term];
    for (int order = 0; order <= MAX_ORDER; order++)
        outputs[count++] = row->size[order];
    for (int i = 0; i < operators->coefficient_count; i++)
        if (operators->coefficients[i].key->is_positive)
            outputs[count++] = operators->coefficients[i].datum->formula;
    for (int i = 0; i < count; i++)
        operators->varying_axes |= formula_variables(compiler->pool, outputs[i]);

    *compiled = (Operator){.term_count = row->term_count, .datum = row->datum};
    memcpy(compiled->derivative, row->derivative, sizeof row->derivative);
    compiled->coefficients = compile(compiler, outputs, count);
    if (row->datum) {
        Formula data = row->datum->manufactured
                           ? apply_row(compiler->pool, row, operators->problem->exact.formula)
                           : formula_add(compiler->pool, row->datum->formula, row->addend);
        compiled->data = compile(compiler, &data, 1);
    }
}

static void compile_coefficients(Compiler *compiler)
{
    Operators *operators = compiler->operators;
    const Problem *problem = operators->problem;
    for (int k = 0; k < problem->equation->key_count; k++) {
        const Key *key = &problem->equation->keys[k];
        int components = key->is_vector ? operators->dimension : 1;
        for (int axis = 0; axis < components && !key->is_right_hand_side; axis++) {
            const Datum *datum = &problem->materials[0].data[k][axis];
            operators->coefficients[operators->coefficient_count++] =
                (Coefficient){key, datum, compile(compiler, &datum->formula, 1)};
            operators->positive_count += key->is_positive;
        }
    }
    Formula stiffness = problem->equation->stiffness(problem, problem->materials);
    Formula branches = formula_branches(compiler->pool, stiffness);
    operators->stiffness = compile(compiler, &stiffness, 1);
    if (branches != FORMULA_ZERO)
        operators->stiffness_branches = compile(compiler, &branches, 1);
}

static void compile_rows(Compiler *compiler)
{
    Operators *operators = compiler->operators;
    const Problem *problem = operators->problem;
    const Equation *equation = problem->equation;
    Row interior = {0};
    equation->interior(problem, problem->materials, &interior);
    compile_row(compiler, &interior, &operators->interior);
    for (int condition = 0; condition < equation->condition_count; condition++) {
        Row continuity = {0}, flux = {0};
        equation->continuity(problem, problem->materials, condition, &continuity);
        equation->flux(problem, problem->materials, condition, &flux);
        compile_row(compiler, &continuity, &operators->continuity[condition]);
        compile_row(compiler, &flux, &operators->flux[condition]);
        for (int side = 0; side < problem->side_count; side++) {
            Row boundary = {0};
            equation->boundary(problem, problem->materials, &problem->sides[side], condition,
                               &boundary);
            compile_row(compiler, &boundary, &operators->boundary[side][condition]);
        }
    }
    operators->varying_axes &= (1U << operators->dimension) - 1;
}

static void compile_exact(Compiler *compiler)
{
    Operators *operators = compiler->operators;
    Formula outputs[1 + MAX_DIMENSION] = {operators->problem->exact.formula};
    for (int axis = 0; axis < operators->dimension; axis++)
        outputs[1 + axis] = formula_derivative(compiler->pool, outputs[0], axis);
    operators->exact = compile(compiler, outputs, 1 + operators->dimension);
}

bool operators_compile(Operators *operators, const Problem *problem, Arena *arena, Error *error)
{
    *operators = (Operators){
        .problem = problem,
        .dimension = problem->domain.dimension,
        .condition_count = problem->equation->condition_count,
        .boundary = arena_allocate(arena, (size_t)problem->side_count, sizeof *operators->boundary),
    };
    if (!operators->boundary)
        return RAISE_NO_MEMORY(error);
    Compiler compiler = {operators, problem->formulas, arena, false};
    compile_coefficients(&compiler);
    compile_rows(&compiler);
    if (problem->exact.given)
        compile_exact(&compiler);
    if (!formula_pool_check(problem->formulas, (Place){.source = problem->path}, error))
        return false;
    return !compiler.out_of_memory || RAISE_NO_MEMORY(error);
}

double *sites_evaluate(const Sites *sites, const Program *program, int outputs, Arena *arena,
                       Error *error)
{
    double *results = ARENA_DOUBLES(arena, area(sites->count, outputs));
    double *scratch = ARENA_DOUBLES(arena, program_scratch_size(program));
    if (!results || !scratch) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    program_run(program, (size_t)sites->count, sites->variable, results, scratch);
    return results;
}

/* The first site with a value that is not finite and above `floor`, or -1. */
static int faulty_site(const double *values, int sites, int outputs, double floor)
{
    for (size_t i = 0; i < area(sites, outputs); i++)
        if (!(values[i] > floor && values[i] < INFINITY))
            return (int)(i % (size_t)sites);
    return -1;
}

/* The last `positive` of the outputs must be positive. */
static double *evaluate_coefficients(const Operators *operators, const Program *program,
                                     int outputs, int positive, const Sites *sites, Arena *arena,
                                     Error *error)
{
    double *values = sites_evaluate(sites, program, outputs, arena, error);
    if (!values)
        return NULL;
    int site =
        faulty_site(values + area(sites->count, outputs - positive), sites->count, positive, 0);
    if (site < 0)
        site = faulty_site(values, sites->count, outputs - positive, -INFINITY);
    if (site < 0)
        return values;
    blame_coefficient(operators, sites, site, arena, error);
    return NULL;
}

double *operator_coefficients(const Operators *operators, const Operator *rows, const Sites *sites,
                              Arena *arena, Error *error)
{
    int outputs = rows->term_count + MAX_ORDER + 1 + operators->positive_count;
    return evaluate_coefficients(operators, rows->coefficients, outputs, operators->positive_count,
                                 sites, arena, error);
}

double *operators_stiffness(const Operators *operators, const Sites *sites, Arena *arena,
                            Error *error)
{
    return evaluate_coefficients(operators, operators->stiffness, 1, 1, sites, arena, error);
}

static double *evaluate_datum(const Operators *operators, const Datum *datum,
                              const Program *program, int outputs, const Sites *sites, Arena *arena,
                              Error *error)
{
    double *values = sites_evaluate(sites, program, outputs, arena, error);
    int site = values ? faulty_site(values, sites->count, outputs, -INFINITY) : -1;
    if (site < 0)
        return values;
    blame_datum(operators, datum, sites, site, values[site], error);
    return NULL;
}

double *operator_data(const Operators *operators, const Operator *rows, const Sites *sites,
                      Arena *arena, Error *error)
{
    return evaluate_datum(operators, rows->datum, rows->data, 1, sites, arena, error);
}

double *operators_exact(const Operators *operators, const Sites *sites, Arena *arena, Error *error)
{
    return evaluate_datum(operators, &operators->problem->exact, operators->exact,
                          1 + operators->dimension, sites, arena, error);
}
