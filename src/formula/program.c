#include "formula/program.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "formula/step.h"

/* In doubles. A block is as long as lets all registers fit a first-level cache of 32 KiB. */
enum { CACHE_SIZE = 3584, SHORTEST_BLOCK = 32, LONGEST_BLOCK = 256 };

struct Program {
    const Step *steps;
    int step_count;
    int register_count;
    size_t block;
    unsigned variables;
};

static bool copy_attachments(Step *step, Arena *arena)
{
    if (step->kind == STEP_CALL) {
        Call *call = ARENA_NEW(arena, Call, 1);
        if (!call)
            return false;
        *call = *step->call;
        step->call = call;
    } else if (step->kind == STEP_WAVES) {
        Waves *waves = ARENA_NEW(arena, Waves, 1);
        Wave *list = ARENA_NEW(arena, Wave, step->waves->count);
        if (!waves || !list)
            return false;
        *waves = *step->waves;
        waves->waves = memcpy(list, waves->waves, (size_t)waves->count * sizeof *list);
        step->waves = waves;
    }
    return true;
}

static const Program *copy_program(const StepList *list, int register_count, unsigned variables,
                                   Arena *arena)
{
    Program *program = ARENA_NEW(arena, Program, 1);
    Step *steps = ARENA_NEW(arena, Step, list->count);
    if (!program || !steps)
        return NULL;
    memcpy(steps, list->steps, (size_t)list->count * sizeof *steps);
    for (Step *step = steps; step < steps + list->count; step++)
        if (!copy_attachments(step, arena))
            return NULL;
    int block = CACHE_SIZE / register_count / SHORTEST_BLOCK * SHORTEST_BLOCK;
    *program = (Program){
        .steps = steps,
        .step_count = list->count,
        .register_count = register_count,
        .block = (size_t)max_int(SHORTEST_BLOCK, min_int(block, LONGEST_BLOCK)),
        .variables = variables,
    };
    return program;
}

const Program *program_compile(const FormulaPool *pool, const Formula *formulas, int count,
                               Arena *arena)
{
    unsigned variables = 0;
    for (int i = 0; i < count; i++)
        variables |= formula_variables(pool, formulas[i]);
    Arena work = {0};
    StepList list;
    int register_count;
    const Program *program = NULL;
    if (steps_select(pool, formulas, count, &work, &list) && steps_schedule(&list, &work) &&
        steps_assign_registers(&list, &work, &register_count))
        program = copy_program(&list, register_count, variables, arena);
    arena_free(&work);
    return program;
}

size_t program_scratch_size(const Program *program)
{
    return (size_t)program->register_count * program->block;
}

static double step_cost(const Step *step)
{
    if (step->kind == STEP_SINCOS)
        return 60;
    if (step->kind == STEP_WAVES)
        return (step->output_count > 1 ? 45.0 : 25.0) * step->waves->count;
    if (step->kind == STEP_CALL)
        return call_cost(step->call);
    if (step->kind != STEP_OPERATION)
        return 1 + step->input_count;
    switch (step->operation) {
    case OP_SIN:
    case OP_COS:
    case OP_TANH:
    case OP_EXP:
        return 40;
    case OP_SQRT:
    case OP_DIVIDE:
        return 10;
    case OP_ABS:
    case OP_IS_POSITIVE:
        return 1;
    default:
        return step->operation <= OP_HYPOT ? 150 : 3;
    }
}

double program_cost(const Program *program)
{
    double cost = 0;
    for (int i = 0; i < program->step_count; i++)
        cost += step_cost(&program->steps[i]);
    return cost;
}

static void load_variables(const Program *program, const double *const variables[VARIABLE_COUNT],
                           size_t first, size_t count, double *registers)
{
    for (size_t variable = 0; variable < VARIABLE_COUNT; variable++) {
        if (!(program->variables >> variable & 1))
            continue;
        double *values = registers + variable * program->block;
        if (variables[variable])
            memcpy(values, variables[variable] + first, count * sizeof *values);
        else
            memset(values, 0, count * sizeof *values);
    }
}

/* A NaN's sign depends on the order of operands, which a loop and its tail need not share. */
VECTORIZED static void store(size_t count, const double *values, double *restrict results)
{
    for (size_t i = 0; i < count; i++)
        results[i] = isnan(values[i]) ? NAN : values[i];
}

void program_run(const Program *program, size_t count,
                 const double *const variables[VARIABLE_COUNT], double *results, double *scratch)
{
    size_t block = program->block;
    for (size_t first = 0; first < count; first += block) {
        size_t length = count - first < block ? count - first : block;
        load_variables(program, variables, first, length, scratch);
        for (int i = 0; i < program->step_count; i++) {
            const Step *step = &program->steps[i];
            if (step->kind == STEP_STORE)
                store(length, scratch + (size_t)step->inputs[0] * block,
                      results + (size_t)step->result * count + first);
            else
                step_run(step, length, scratch, block);
        }
    }
}
