/* Covers the graph with steps, fusing sums and products so that there are few. */
#include <stdlib.h>

#include "formula/algebra.h"
#include "formula/pool.h"
#include "formula/step.h"

typedef struct {
    const FormulaPool *pool;
    FormulaList nodes; /* node i has the value VARIABLE_COUNT + i */
    bool *is_needed;   /* by value */
} Selection;

static void add_input(Selection *selection, Step *step, Formula formula)
{
    const Node *node = &selection->pool->nodes[formula];
    int value = node->operation == OP_VARIABLE
                    ? (int)node->value
                    : VARIABLE_COUNT + list_position(&selection->nodes, formula);
    selection->is_needed[value] = true;
    step->inputs[step->input_count++] = value;
}

/* Whether the formula is a sum or product, as `operation` says, with no number as an operand. */
static bool joins_two_values(const FormulaPool *pool, Formula formula, Operation operation)
{
    const Node *node = &pool->nodes[formula];
    return node->operation == operation && !formula_is_constant(pool, node->operands[0], NULL);
}

/* Adds p a or p (a b) to the step, and says whether it was the latter. */
static bool select_first_term(Selection *selection, Step *step, Scaled term)
{
    step->p = term.factor;
    if (!joins_two_values(selection->pool, term.rest, OP_MULTIPLY)) {
        add_input(selection, step, term.rest);
        return false;
    }
    for (int i = 0; i < 2; i++)
        add_input(selection, step, selection->pool->nodes[term.rest].operands[i]);
    return true;
}

static void select_arithmetic(Selection *selection, Step *step, Formula formula)
{
    const FormulaPool *pool = selection->pool;
    const Node *node = &pool->nodes[formula];
    step->r = -0.0; /* adding it changes nothing, not even the sign of a zero */
    if (node->operation == OP_ADD && formula_is_constant(pool, node->operands[0], &step->r))
        formula = node->operands[1];
    if (!joins_two_values(pool, formula, OP_ADD)) {
        bool is_product = select_first_term(selection, step, formula_split(pool, formula));
        step->kind = is_product ? STEP_PRODUCT : STEP_SCALE;
        return;
    }
    Scaled terms[2];
    for (int i = 0; i < 2; i++)
        terms[i] = formula_split(pool, pool->nodes[formula].operands[i]);
    int first = joins_two_values(pool, terms[1].rest, OP_MULTIPLY);
    step->kind = select_first_term(selection, step, terms[first]) ? STEP_PRODUCT_SUM : STEP_SUM;
    step->q = terms[1 - first].factor;
    add_input(selection, step, terms[1 - first].rest);
}

static Step select_node(Selection *selection, int index)
{
    Formula formula = selection->nodes.items[index];
    const Node *node = &selection->pool->nodes[formula];
    Step step = {
        .operation = node->operation, .output_count = 1, .outputs = {VARIABLE_COUNT + index}};
    if (node->operation == OP_NUMBER) {
        step.kind = STEP_FILL;
        step.r = node->value;
    } else if (node->operation == OP_CALLBACK) {
        step.kind = STEP_CALL;
        step.call = &selection->pool->calls[(int)node->value];
    } else if (node->operation == OP_ADD || node->operation == OP_MULTIPLY) {
        select_arithmetic(selection, &step, formula);
    } else {
        step.kind = STEP_OPERATION;
        for (int i = 0; i < operation_arity(node->operation); i++)
            add_input(selection, &step, node->operands[i]);
    }
    return step;
}

static Step select_waves(const Selection *selection, int index, const Waves *waves)
{
    Step step = {.kind = STEP_WAVES, .waves = waves, .output_count = waves->sum_count};
    step.outputs[waves->sum_count - 1] = VARIABLE_COUNT + index;
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        if (selection->pool->nodes[selection->nodes.items[index]].variables >> axis & 1)
            step.inputs[step.input_count++] = axis;
    return step;
}

/* Merges the sums of the same waves into the earliest of their steps, which has the last sum. */
static void join_wave_sums(StepList *list)
{
    Step *end = list->steps + list->count, *kept = list->steps;
    for (Step *step = list->steps; step < end; step++) {
        if (step->kind == STEP_WAVES && step->output_count < step->waves->sum_count)
            continue;
        int missing = step->kind == STEP_WAVES ? step->output_count - 1 : 0;
        for (const Step *later = step + 1; missing > 0 && later < end; later++)
            if (later->waves == step->waves) {
                missing--;
                step->outputs[missing] = later->outputs[missing];
            }
        *kept++ = *step;
    }
    list->count = (int)(kept - list->steps);
}

/* Merges the sine and the cosine of one value into the earlier of their steps. */
static bool pair_sines_and_cosines(StepList *list, Arena *work)
{
    Step **earlier = ARENA_NEW(work, Step *, list->value_count);
    if (!earlier)
        return false;
    int kept = 0;
    for (int i = 0; i < list->count; i++) {
        Step step = list->steps[i];
        if (step.operation == OP_SIN || step.operation == OP_COS) {
            Step *pair = earlier[step.inputs[0]];
            if (pair) {
                pair->kind = STEP_SINCOS;
                pair->output_count = 2;
                pair->outputs[1] = pair->outputs[0];
                pair->outputs[step.operation == OP_COS] = step.outputs[0];
                continue;
            }
            earlier[step.inputs[0]] = &list->steps[kept];
        }
        list->steps[kept++] = step;
    }
    list->count = kept;
    return true;
}

/* Works back from the results, so that a node that all its users have fused gets no step. */
static bool select_all(Selection *selection, const Formula *formulas, int count, Arena *work,
                       StepList *list)
{
    int value_count = VARIABLE_COUNT + selection->nodes.count;
    int capacity = selection->nodes.count + count, first = capacity;
    Step *steps = ARENA_NEW(work, Step, capacity);
    selection->is_needed = ARENA_NEW(work, bool, value_count);
    WaveFinder *finder = wave_finder_create(selection->pool, &selection->nodes, work);
    if (!steps || !selection->is_needed || !finder)
        return false;
    for (int result = count - 1; result >= 0; result--) {
        steps[--first] = (Step){.kind = STEP_STORE, .result = result};
        add_input(selection, &steps[first], formulas[result]);
    }
    for (int index = selection->nodes.count - 1; index >= 0; index--) {
        const Waves *waves;
        if (!selection->is_needed[VARIABLE_COUNT + index])
            continue;
        if (!wave_finder_take(finder, index, &waves))
            return false;
        steps[--first] =
            waves ? select_waves(selection, index, waves) : select_node(selection, index);
    }
    *list = (StepList){steps + first, capacity - first, value_count};
    join_wave_sums(list);
    return true;
}

bool steps_select(const FormulaPool *pool, const Formula *formulas, int count, Arena *work,
                  StepList *list)
{
    Selection selection = {.pool = pool};
    bool ok = pool_collect(pool, formulas, count, NULL, 0, &selection.nodes) &&
              select_all(&selection, formulas, count, work, list) &&
              pair_sines_and_cosines(list, work);
    free(selection.nodes.items);
    return ok;
}
