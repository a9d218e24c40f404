/* Exact derivatives, each made once and kept in its node. */
#include <math.h>
#include <stdlib.h>

#include "formula/algebra.h"
#include "formula/pool.h"

/* slope * change, where a term that does not vary drops out even if its slope is infinite. */
static Formula chain(FormulaPool *pool, Formula slope, Formula change)
{
    return change == FORMULA_ZERO ? FORMULA_ZERO : formula_multiply(pool, slope, change);
}

static Formula quotient(FormulaPool *pool, Formula change, Formula divisor)
{
    return change == FORMULA_ZERO ? FORMULA_ZERO : formula_binary(pool, OP_DIVIDE, change, divisor);
}

static Formula squared(FormulaPool *pool, Formula a)
{
    return formula_multiply(pool, a, a);
}

/* u du + v dv */
static Formula chain_both(FormulaPool *pool, Formula u, Formula du, Formula v, Formula dv)
{
    Formula first = chain(pool, u, du);
    return formula_add(pool, first, chain(pool, v, dv));
}

static Formula choose(FormulaPool *pool, Formula condition, Formula then, Formula otherwise)
{
    if (then == FORMULA_ZERO && otherwise == FORMULA_ZERO)
        return FORMULA_ZERO;
    return formula_if(pool, condition, then, otherwise);
}

/* A root's slope is infinite at 0, yet sqrt(max(x, 0)) is flat for x < 0. So where a branch holds
 * the base at 0, the derivative is 0 and not infinity times 0. */
static Formula unless_held_at_zero(FormulaPool *pool, Formula base, Formula change,
                                   Formula derivative)
{
    if (!pool->nodes[base].has_branches)
        return derivative;
    Formula away = formula_binary(pool, OP_NOT_EQUAL, base, FORMULA_ZERO);
    Formula moving = formula_binary(pool, OP_NOT_EQUAL, change, FORMULA_ZERO);
    return choose(pool, formula_add(pool, away, moving), derivative, FORMULA_ZERO);
}

/* sqrt(1 - a^2), without cancellation near 1. */
static Formula other_leg(FormulaPool *pool, Formula a)
{
    Formula below = formula_subtract(pool, FORMULA_ONE, a);
    Formula above = formula_add(pool, FORMULA_ONE, a);
    return formula_unary(pool, OP_SQRT, formula_multiply(pool, below, above));
}

/* Of f = operation(a). */
static Formula derive_unary(FormulaPool *pool, Operation operation, Formula f, Formula a,
                            Formula da)
{
    switch (operation) {
    case OP_SIN:
        return chain(pool, formula_unary(pool, OP_COS, a), da);
    case OP_COS:
        return chain(pool, formula_negate(pool, formula_unary(pool, OP_SIN, a)), da);
    case OP_TAN:
        return chain(pool, formula_add(pool, FORMULA_ONE, squared(pool, f)), da);
    case OP_ASIN:
        return quotient(pool, da, other_leg(pool, a));
    case OP_ACOS:
        return formula_negate(pool, quotient(pool, da, other_leg(pool, a)));
    case OP_ATAN:
        return quotient(pool, da, formula_add(pool, FORMULA_ONE, squared(pool, a)));
    case OP_SINH:
        return chain(pool, formula_unary(pool, OP_COSH, a), da);
    case OP_COSH:
        return chain(pool, formula_unary(pool, OP_SINH, a), da);
    case OP_TANH:
        return chain(pool, formula_subtract(pool, FORMULA_ONE, squared(pool, f)), da);
    case OP_EXP:
        return chain(pool, f, da);
    case OP_LOG:
        return quotient(pool, da, a);
    case OP_ERF: {
        Formula bell = formula_unary(pool, OP_EXP, formula_negate(pool, squared(pool, a)));
        return chain(pool, formula_scale(pool, M_2_SQRTPI, bell), da);
    }
    case OP_SQRT:
        return unless_held_at_zero(pool, a, da, quotient(pool, formula_scale(pool, 0.5, da), f));
    case OP_ABS: {
        Formula negative = formula_binary(pool, OP_LESS, a, FORMULA_ZERO);
        return choose(pool, negative, formula_negate(pool, da), da);
    }
    default:
        return FORMULA_ZERO;
    }
}

/* Of f = a^b. As b a^(b-1), not f b/a, it is right at a = 0 too. */
static Formula derive_power(FormulaPool *pool, Formula f, Formula a, Formula da, Formula b,
                            Formula db)
{
    Formula lowered = formula_binary(pool, OP_POWER, a, formula_subtract(pool, b, FORMULA_ONE));
    Formula by_base = formula_multiply(pool, b, lowered);
    Formula by_exponent = FORMULA_ZERO;
    if (db != FORMULA_ZERO) {
        /* f log(a) tends to 0 with f. */
        Formula slope = formula_multiply(pool, f, formula_unary(pool, OP_LOG, a));
        by_exponent = formula_is_constant(pool, a, NULL) && a != FORMULA_ZERO
                          ? slope
                          : formula_if(pool, f, slope, FORMULA_ZERO);
    }
    return unless_held_at_zero(pool, a, da, chain_both(pool, by_base, da, by_exponent, db));
}

/* Of f = operation(a, b). */
static Formula derive_binary(FormulaPool *pool, Operation operation, Formula f, Formula a,
                             Formula da, Formula b, Formula db)
{
    switch (operation) {
    case OP_ADD:
        return formula_add(pool, da, db);
    case OP_MULTIPLY:
        return chain_both(pool, b, da, a, db);
    case OP_DIVIDE:
        return quotient(pool, formula_subtract(pool, da, chain(pool, f, db)), b);
    case OP_POWER:
        return derive_power(pool, f, a, da, b, db);
    case OP_ATAN2: {
        Formula turn = chain_both(pool, b, da, formula_negate(pool, a), db);
        return quotient(pool, turn, chain_both(pool, a, a, b, b));
    }
    case OP_HYPOT: {
        Formula derivative = quotient(pool, chain_both(pool, a, da, b, db), f);
        return unless_held_at_zero(pool, f, formula_hypot(pool, da, db), derivative);
    }
    case OP_MIN:
        return choose(pool, formula_binary(pool, OP_LESS, b, a), db, da);
    case OP_MAX:
        return choose(pool, formula_binary(pool, OP_LESS, a, b), db, da);
    default:
        return FORMULA_ZERO;
    }
}

/* The operands' derivatives are known. */
static Formula derive_node(FormulaPool *pool, Formula f, int axis)
{
    Node node = pool->nodes[f];
    const Formula *operands = node.operands;
    Formula changes[MAX_OPERANDS];
    for (int i = 0; i < MAX_OPERANDS; i++)
        changes[i] = pool->nodes[operands[i]].derivatives[axis];
    switch (operation_arity(node.operation)) {
    case 0:
        return node.operation == OP_CALLBACK ? call_derivative(pool, f, axis) : FORMULA_ONE;
    case 1:
        return derive_unary(pool, node.operation, f, operands[0], changes[0]);
    case 2:
        return derive_binary(pool, node.operation, f, operands[0], changes[0], operands[1],
                             changes[1]);
    default:
        return choose(pool, operands[0], changes[1], changes[2]);
    }
}

static bool is_not_derived(const Node *node, int axis)
{
    return node->derivatives[axis] == NOT_DERIVED;
}

Formula formula_derivative(FormulaPool *pool, Formula formula, int axis)
{
    FormulaList list;
    if (!pool_collect(pool, &formula, 1, is_not_derived, axis, &list))
        pool->state = POOL_NO_MEMORY;
    for (int i = 0; i < list.count && pool->state == POOL_SOUND; i++) {
        Formula derivative = derive_node(pool, list.items[i], axis);
        pool->nodes[list.items[i]].derivatives[axis] = derivative;
    }
    free(list.items);
    return pool->state == POOL_SOUND ? pool->nodes[formula].derivatives[axis] : FORMULA_ZERO;
}
