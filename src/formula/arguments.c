#include "formula/arguments.h"

#include <math.h>
#include <stdlib.h>

#include "formula/pool.h"

static bool is_polynomial_power(const FormulaPool *pool, Formula exponent)
{
    double value;
    return formula_is_constant(pool, exponent, &value) && value >= 0 && value <= 8 &&
           value == floor(value);
}

/* FORMULA_ZERO if the node is smooth at every scale. */
static Argument argument_of(FormulaPool *pool, Formula formula)
{
    Node node = pool->nodes[formula];
    Formula a = node.operands[0], b = node.operands[1];
    switch (node.operation) {
    case OP_EXP:
        return (Argument){a, ABRUPT_AT_PEAK};
    case OP_ATAN:
    case OP_COSH:
    case OP_TANH:
    case OP_ERF:
        return (Argument){a, ABRUPT_AT_FRONT};
    case OP_LOG:
    case OP_SQRT:
    case OP_IS_POSITIVE:
        return (Argument){a, ABRUPT_AT_DIP};
    case OP_POWER:
        if (!pool->nodes[a].variables)
            return (Argument){
                formula_multiply(pool, b, formula_number(pool, log(pool->nodes[a].value))),
                ABRUPT_AT_PEAK};
        return (Argument){is_polynomial_power(pool, b) ? FORMULA_ZERO : a, ABRUPT_AT_DIP};
    case OP_DIVIDE:
        return (Argument){b, ABRUPT_AT_DIP};
    case OP_MIN:
    case OP_MAX:
    case OP_LESS:
    case OP_LESS_EQUAL:
        return (Argument){formula_subtract(pool, a, b), ABRUPT_AT_DIP};
    default:
        return (Argument){FORMULA_ZERO, ABRUPT_AT_DIP};
    }
}

static bool varies(const Node *node, int unused)
{
    (void)unused;
    return node->variables != 0;
}

int formula_arguments(FormulaPool *pool, Formula formula, Argument *arguments, int most)
{
    FormulaList list;
    if (!pool_collect(pool, &formula, 1, varies, 0, &list))
        pool->state = POOL_NO_MEMORY;
    int count = 0;
    for (int i = 0; i < list.count && count < most; i++) {
        Argument argument = argument_of(pool, list.items[i]);
        bool is_new = pool->nodes[argument.formula].variables != 0;
        for (int j = 0; is_new && j < count; j++)
            is_new = arguments[j].formula != argument.formula || arguments[j].kind != argument.kind;
        if (is_new)
            arguments[count++] = argument;
    }
    free(list.items);
    return count;
}
