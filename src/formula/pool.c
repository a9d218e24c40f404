#include "formula/pool.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formula/fault.h"

enum { FIRST_CAPACITY = 256, EMPTY_SLOT = -1 };

#define TOO_LARGE "the formulas and their derivatives exceed %d operations: use fewer terms"

static uint64_t value_bits(const Node *node)
{
    uint64_t bits;
    memcpy(&bits, &node->value, sizeof bits);
    return bits;
}

static size_t hash_node(const Node *node)
{
    const uint64_t golden = 0x9E3779B97F4A7C15U;
    uint64_t hash = value_bits(node) + node->operation;
    for (int i = 0; i < MAX_OPERANDS; i++)
        hash = ((hash ^ (hash >> 32)) + (uint64_t)node->operands[i]) * golden;
    return (size_t)(hash >> 32);
}

static bool same_node(const Node *a, const Node *b)
{
    return a->operation == b->operation && value_bits(a) == value_bits(b) &&
           memcmp(a->operands, b->operands, sizeof a->operands) == 0;
}

/* The slot that holds the node, or the empty one where it belongs. */
static Formula *find_slot(const FormulaPool *pool, const Node *node)
{
    size_t mask = 2 * (size_t)pool->capacity - 1;
    size_t at = hash_node(node) & mask;
    while (pool->slots[at] != EMPTY_SLOT && !same_node(&pool->nodes[pool->slots[at]], node))
        at = (at + 1) & mask;
    return &pool->slots[at];
}

static PoolState grow(FormulaPool *pool)
{
    if (pool->capacity >= MAX_NODES)
        return POOL_FULL;
    size_t capacity = (size_t)max_int(2 * pool->capacity, FIRST_CAPACITY);
    Node *nodes = realloc(pool->nodes, capacity * sizeof *nodes);
    if (!nodes)
        return POOL_NO_MEMORY;
    pool->nodes = nodes;
    Formula *slots = realloc(pool->slots, 2 * capacity * sizeof *slots);
    if (!slots)
        return POOL_NO_MEMORY;
    pool->slots = slots;
    pool->capacity = (int)capacity;
    for (size_t i = 0; i < 2 * capacity; i++)
        slots[i] = EMPTY_SLOT;
    for (Formula formula = 0; formula < pool->count; formula++)
        *find_slot(pool, &nodes[formula]) = formula;
    return POOL_SOUND;
}

Formula pool_intern_node(FormulaPool *pool, Node node)
{
    if (pool->state == POOL_SOUND && pool->count == pool->capacity)
        pool->state = grow(pool);
    if (pool->state != POOL_SOUND)
        return FORMULA_ZERO;
    Formula *slot = find_slot(pool, &node);
    if (*slot == EMPTY_SLOT) {
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            node.derivatives[axis] = (node.variables >> axis) & 1 ? NOT_DERIVED : FORMULA_ZERO;
        *slot = pool->count;
        pool->nodes[pool->count++] = node;
    }
    return *slot;
}

static bool is_branch(Operation operation)
{
    return operation == OP_ABS || operation == OP_IS_POSITIVE || operation == OP_ATAN2 ||
           operation >= OP_MIN;
}

static bool is_sum_of_squares(const FormulaPool *pool, Operation operation, Formula a, Formula b)
{
    bool both_are = pool->nodes[a].is_sum_of_squares && pool->nodes[b].is_sum_of_squares;
    return operation == OP_MULTIPLY ? a == b || both_are : operation == OP_ADD && both_are;
}

Formula pool_intern(FormulaPool *pool, Operation operation, Formula a, Formula b, Formula c)
{
    Node node = {
        .operation = operation,
        .operands = {a, b, c},
        .has_branches = is_branch(operation),
        .has_bad_constant = operation == OP_DIVIDE && b == FORMULA_ZERO,
        .is_sum_of_squares = is_sum_of_squares(pool, operation, a, b),
    };
    for (int i = 0; i < MAX_OPERANDS; i++) {
        const Node *operand = &pool->nodes[node.operands[i]];
        node.variables |= operand->variables;
        node.has_branches |= operand->has_branches;
        node.has_callback |= operand->has_callback;
        node.has_bad_constant |= operand->has_bad_constant;
    }
    return pool_intern_node(pool, node);
}

Formula formula_number(FormulaPool *pool, double value)
{
    /* Adding 0 turns -0 into 0, so that there is one zero. */
    return pool_intern_node(pool, (Node){.operation = OP_NUMBER,
                                         .value = isnan(value) ? NAN : value + 0.0,
                                         .has_bad_constant = !isfinite(value),
                                         .is_sum_of_squares = value >= 0});
}

Formula formula_variable(FormulaPool *pool, Variable variable)
{
    return pool_intern_node(pool, (Node){.operation = OP_VARIABLE,
                                         .value = variable,
                                         .variables = (uint8_t)(1U << variable)});
}

FormulaPool *formula_pool_create(void)
{
    FormulaPool *pool = calloc(1, sizeof *pool);
    if (!pool)
        return NULL;
    pool->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    formula_number(pool, 0);
    formula_number(pool, 1);
    if (pool->c_locale && pool->state == POOL_SOUND)
        return pool;
    formula_pool_destroy(pool);
    return NULL;
}

void formula_pool_destroy(FormulaPool *pool)
{
    if (!pool)
        return;
    if (pool->c_locale)
        freelocale(pool->c_locale);
    definitions_free(&pool->definitions);
    free(pool->calls);
    free(pool->nodes);
    free(pool->slots);
    free(pool);
}

bool formula_pool_check(const FormulaPool *pool, Place place, Error *error)
{
    if (pool->state == POOL_FULL)
        return RAISE_AT(error, place, TOO_LARGE, MAX_NODES);
    return pool->state == POOL_SOUND || RAISE_NO_MEMORY(error);
}

bool pool_check_text(const FormulaPool *pool, size_t offset, FormulaFault *fault)
{
    if (pool->state == POOL_FULL)
        return FAULT(fault, offset, TOO_LARGE, MAX_NODES);
    return pool->state == POOL_SOUND || FAULT(fault, offset, "out of memory");
}

unsigned formula_variables(const FormulaPool *pool, Formula formula)
{
    return pool->nodes[formula].variables;
}

bool formula_is_constant(const FormulaPool *pool, Formula formula, double *value)
{
    if (pool->nodes[formula].operation != OP_NUMBER)
        return false;
    if (value)
        *value = pool->nodes[formula].value;
    return true;
}
