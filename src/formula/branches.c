/* A signature of the branches taken: each test that holds adds its own random weight. It is always
 * finite, since a test may be NaN inside a branch that is not taken. */
#include <stdlib.h>

#include "base/random.h"
#include "formula/algebra.h"
#include "formula/pool.h"

static bool is_comparison(const Node *node)
{
    return node->operation >= OP_LESS && node->operation <= OP_NOT_EQUAL;
}

/* A formula that is positive on just one side of the node's own branch, if it has one. */
static Formula branch_test(FormulaPool *pool, Formula formula)
{
    Node node = pool->nodes[formula];
    Formula a = node.operands[0], b = node.operands[1];
    switch (node.operation) {
    case OP_IS_POSITIVE:
        return a;
    case OP_ABS:
        return formula_negate(pool, a);
    case OP_ATAN2:
        return formula_negate(pool, formula);
    case OP_MIN:
        return formula_binary(pool, OP_LESS, b, a);
    case OP_MAX:
        return formula_binary(pool, OP_LESS, a, b);
    case OP_IF:
        return is_comparison(&pool->nodes[a]) ? FORMULA_ZERO : formula_abs(pool, a);
    default:
        return is_comparison(&node) ? formula : FORMULA_ZERO;
    }
}

static bool has_branches(const Node *node, int unused)
{
    (void)unused;
    return node->has_branches;
}

Formula formula_branches(FormulaPool *pool, Formula formula)
{
    FormulaList list;
    if (!pool_collect(pool, &formula, 1, has_branches, 0, &list))
        pool->state = POOL_NO_MEMORY;
    Random random = random_start(0, 0);
    Formula signature = FORMULA_ZERO;
    for (int i = 0; i < list.count; i++) {
        Formula holds = formula_unary(pool, OP_IS_POSITIVE, branch_test(pool, list.items[i]));
        double weight = random_uniform(&random, 1, 2);
        signature = formula_add(pool, signature, formula_scale(pool, weight, holds));
    }
    free(list.items);
    return signature;
}
