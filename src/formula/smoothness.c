#include <stdlib.h>

#include "formula/pool.h"

static bool is_smooth_everywhere(const FormulaPool *pool, const Node *node)
{
    switch (node->operation) {
    case OP_NUMBER:
    case OP_VARIABLE:
    case OP_SIN:
    case OP_COS:
    case OP_SINH:
    case OP_COSH:
    case OP_TANH:
    case OP_ATAN:
    case OP_EXP:
    case OP_ERF:
    case OP_ADD:
    case OP_MULTIPLY:
        return true;
    case OP_DIVIDE:
        return formula_is_constant(pool, node->operands[1], NULL);
    default:
        return false;
    }
}

bool formula_is_smooth(const FormulaPool *pool, Formula formula)
{
    FormulaList nodes;
    bool is_smooth = pool_collect(pool, &formula, 1, NULL, 0, &nodes);
    for (int i = 0; is_smooth && i < nodes.count; i++)
        is_smooth = is_smooth_everywhere(pool, &pool->nodes[nodes.items[i]]);
    free(nodes.items);
    return is_smooth;
}
