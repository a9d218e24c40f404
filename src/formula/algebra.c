#include "formula/algebra.h"

#include <math.h>

#include "base/random.h"
#include "formula/pool.h"

enum { LARGEST_MULTIPLIED_POWER = 16, RANDOM_FIELD_TERMS = 256 };

static bool is_number(const FormulaPool *pool, Formula formula)
{
    return pool->nodes[formula].operation == OP_NUMBER;
}

/* Whether an identity such as 0 * a = 0 may drop the formula. */
static bool may_drop(const FormulaPool *pool, Formula formula)
{
    return !pool->nodes[formula].has_bad_constant;
}

/* One order for a + b and b + a, with a number first. */
static Formula intern_commuting(FormulaPool *pool, Operation operation, Formula a, Formula b)
{
    bool swap = is_number(pool, b) || (!is_number(pool, a) && b < a);
    return pool_intern(pool, operation, swap ? b : a, swap ? a : b, FORMULA_ZERO);
}

Scaled formula_split(const FormulaPool *pool, Formula formula)
{
    const Node *node = &pool->nodes[formula];
    if (node->operation == OP_MULTIPLY && is_number(pool, node->operands[0]))
        return (Scaled){pool->nodes[node->operands[0]].value, node->operands[1]};
    return (Scaled){1, formula};
}

Formula formula_scale(FormulaPool *pool, double factor, Formula a)
{
    if (is_number(pool, a))
        return formula_number(pool, factor * pool->nodes[a].value);
    if (factor == 0 && may_drop(pool, a))
        return FORMULA_ZERO;
    Scaled inner = formula_split(pool, a);
    if (isnormal(factor * inner.factor)) {
        factor *= inner.factor;
        a = inner.rest;
    }
    if (factor == 1)
        return a;
    return pool_intern(pool, OP_MULTIPLY, formula_number(pool, factor), a, FORMULA_ZERO);
}

static Formula add(FormulaPool *pool, Formula a, Formula b)
{
    if (a == FORMULA_ZERO || b == FORMULA_ZERO)
        return a == FORMULA_ZERO ? b : a;
    if (a == b)
        return formula_scale(pool, 2, a);
    Scaled left = formula_split(pool, a), right = formula_split(pool, b);
    if (left.rest == right.rest && left.factor == -right.factor && may_drop(pool, a))
        return FORMULA_ZERO;
    return intern_commuting(pool, OP_ADD, a, b);
}

static Formula plain_square(FormulaPool *pool, Formula a)
{
    if (is_number(pool, a))
        return formula_scale(pool, pool->nodes[a].value, a);
    return pool_intern(pool, OP_MULTIPLY, a, a, FORMULA_ZERO);
}

/* The square of a distance is smooth where the distance is not, so its root is taken out. */
static Formula square(FormulaPool *pool, Formula a)
{
    Node node = pool->nodes[a];
    Formula u = node.operands[0], v = node.operands[1];
    if (node.operation == OP_SQRT && pool->nodes[u].is_sum_of_squares)
        return u;
    if (node.operation != OP_HYPOT)
        return plain_square(pool, a);
    Formula u_squared = plain_square(pool, u);
    return formula_add(pool, u_squared, plain_square(pool, v));
}

static Formula multiply(FormulaPool *pool, Formula a, Formula b)
{
    if (is_number(pool, a))
        return formula_scale(pool, pool->nodes[a].value, b);
    if (is_number(pool, b))
        return formula_scale(pool, pool->nodes[b].value, a);
    return a == b ? square(pool, a) : intern_commuting(pool, OP_MULTIPLY, a, b);
}

static Formula divide(FormulaPool *pool, Formula a, Formula b)
{
    if (b == FORMULA_ONE || (a == FORMULA_ZERO && may_drop(pool, b)))
        return a;
    return pool_intern(pool, OP_DIVIDE, a, b, FORMULA_ZERO);
}

static Formula multiplied_power(FormulaPool *pool, Formula base, int exponent)
{
    if (exponent == 1)
        return base;
    Formula half = multiplied_power(pool, base, exponent / 2);
    Formula even = formula_multiply(pool, half, half);
    return exponent % 2 ? formula_multiply(pool, even, base) : even;
}

static Formula power(FormulaPool *pool, Formula base, Formula exponent)
{
    double n;
    if (formula_is_constant(pool, exponent, &n)) {
        if (n == 0 && may_drop(pool, base))
            return FORMULA_ONE;
        if (n == 0.5)
            return formula_unary(pool, OP_SQRT, base);
        if (n != 0 && n == rint(n) && fabs(n) <= LARGEST_MULTIPLIED_POWER) {
            Formula product = multiplied_power(pool, base, (int)fabs(n));
            return n > 0 ? product : formula_binary(pool, OP_DIVIDE, FORMULA_ONE, product);
        }
    }
    return pool_intern(pool, OP_POWER, base, exponent, FORMULA_ZERO);
}

/* A pool that has failed answers FORMULA_ZERO, even where an identity needs no new node. */
static Formula checked(const FormulaPool *pool, Formula formula)
{
    return pool->state == POOL_SOUND ? formula : FORMULA_ZERO;
}

Formula formula_unary(FormulaPool *pool, Operation operation, Formula a)
{
    const Node *node = &pool->nodes[a];
    if (node->operation == OP_NUMBER)
        return formula_number(pool, operation_value(operation, node->value, 0, 0));
    /* So that its kink is a branch, and can be found. */
    if (operation == OP_SQRT && node->operation == OP_MULTIPLY &&
        node->operands[0] == node->operands[1])
        return formula_abs(pool, node->operands[0]);
    if (operation == OP_ABS && (node->operation == OP_ABS || node->is_sum_of_squares))
        return checked(pool, a);
    return pool_intern(pool, operation, a, FORMULA_ZERO, FORMULA_ZERO);
}

Formula formula_binary(FormulaPool *pool, Operation operation, Formula a, Formula b)
{
    double u, v;
    if (formula_is_constant(pool, a, &u) && formula_is_constant(pool, b, &v))
        return formula_number(pool, operation_value(operation, u, v, 0));
    switch (operation) {
    case OP_ADD:
        return checked(pool, add(pool, a, b));
    case OP_MULTIPLY:
        return checked(pool, multiply(pool, a, b));
    case OP_DIVIDE:
        return checked(pool, divide(pool, a, b));
    case OP_POWER:
        return checked(pool, power(pool, a, b));
    default:
        if (operation == OP_HYPOT && (a == FORMULA_ZERO || b == FORMULA_ZERO))
            return formula_abs(pool, a == FORMULA_ZERO ? b : a);
        return pool_intern(pool, operation, a, b, FORMULA_ZERO);
    }
}

Formula formula_if(FormulaPool *pool, Formula condition, Formula then, Formula otherwise)
{
    double value;
    if (!formula_is_constant(pool, condition, &value))
        return pool_intern(pool, OP_IF, condition, then, otherwise);
    if (isnan(value))
        return condition;
    return checked(pool, value != 0 ? then : otherwise);
}

Formula formula_add(FormulaPool *pool, Formula a, Formula b)
{
    return formula_binary(pool, OP_ADD, a, b);
}

Formula formula_subtract(FormulaPool *pool, Formula a, Formula b)
{
    return formula_add(pool, a, formula_negate(pool, b));
}

Formula formula_multiply(FormulaPool *pool, Formula a, Formula b)
{
    return formula_binary(pool, OP_MULTIPLY, a, b);
}

Formula formula_negate(FormulaPool *pool, Formula a)
{
    return checked(pool, formula_scale(pool, -1, a));
}

Formula formula_abs(FormulaPool *pool, Formula a)
{
    return formula_unary(pool, OP_ABS, a);
}

Formula formula_hypot(FormulaPool *pool, Formula a, Formula b)
{
    return formula_binary(pool, OP_HYPOT, a, b);
}

Formula formula_min(FormulaPool *pool, Formula a, Formula b)
{
    return formula_binary(pool, OP_MIN, a, b);
}

Formula formula_random_field(FormulaPool *pool, double alpha, double sigma, uint64_t seed)
{
    Random random = random_start(seed, 0);
    Formula sum = FORMULA_ZERO;
    for (int term = 0; term < RANDOM_FIELD_TERMS; term++) {
        double amplitude = sigma * random_normal(&random);
        Formula angle = FORMULA_ZERO;
        for (Variable axis = VARIABLE_X; axis <= VARIABLE_Y; axis++) {
            double frequency = alpha * random_normal(&random);
            angle = formula_add(pool, angle,
                                formula_scale(pool, frequency, formula_variable(pool, axis)));
        }
        angle =
            formula_add(pool, angle, formula_number(pool, random_uniform(&random, 0, 2 * M_PI)));
        sum = formula_add(pool, sum,
                          formula_scale(pool, amplitude, formula_unary(pool, OP_SIN, angle)));
    }
    return sum;
}
