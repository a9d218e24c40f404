#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "formula/pool.h"

static uint64_t hash_of_call(const Call *call)
{
    uint64_t hash = hash_mix((uintptr_t)call->callback.values, (uintptr_t)call->callback.gradient);
    hash = hash_mix(hash, (uintptr_t)call->callback.user);
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        hash = hash_mix(hash, (uint64_t)call->orders[axis]);
    return hash;
}

static uint64_t hash_of_node(const FormulaPool *pool, const Node *node, const FormulaList *list,
                             const uint64_t *hashes)
{
    uint64_t own, operands[MAX_OPERANDS] = {0};
    memcpy(&own, &node->value, sizeof own);
    if (node->operation == OP_CALLBACK)
        own = hash_of_call(&pool->calls[(int)node->value]);
    for (int i = 0; i < operation_arity(node->operation); i++)
        operands[i] = hashes[list_position(list, node->operands[i])];
    /* A pool orders the operands of these by their age. */
    bool swap =
        (node->operation == OP_ADD || node->operation == OP_MULTIPLY) && operands[1] < operands[0];
    uint64_t hash = hash_mix(hash_mix(0, node->operation), own);
    return hash_mix(hash_mix(hash_mix(hash, operands[swap]), operands[!swap]), operands[2]);
}

bool formula_fingerprint(const FormulaPool *pool, const Formula *formulas, int count,
                         uint64_t *hash)
{
    FormulaList list;
    bool collected = pool_collect(pool, formulas, count, NULL, 0, &list);
    uint64_t *hashes = collected ? calloc((size_t)list.count + 1, sizeof *hashes) : NULL;
    bool has_memory = hashes != NULL;
    for (int i = 0; has_memory && i < list.count; i++)
        hashes[i] = hash_of_node(pool, &pool->nodes[list.items[i]], &list, hashes);
    for (int i = 0; has_memory && i < count; i++)
        *hash = hash_mix(*hash, hashes[list_position(&list, formulas[i])]);
    free(hashes);
    free(list.items);
    return has_memory;
}

static bool leads_to_callback(const Node *node, int unused)
{
    (void)unused;
    return node->has_callback;
}

bool formula_sample_callbacks(const FormulaPool *pool, const Formula *formulas, int count,
                              const double variables[VARIABLE_COUNT], uint64_t *hash)
{
    FormulaList list;
    bool collected = pool_collect(pool, formulas, count, leads_to_callback, 0, &list);
    for (int i = 0; collected && i < list.count; i++) {
        const Node *node = &pool->nodes[list.items[i]];
        if (node->operation != OP_CALLBACK)
            continue;
        Call plain = {.callback = pool->calls[(int)node->value].callback};
        double value;
        uint64_t bits;
        call_run(&plain, 1, variables, 1, &value);
        memcpy(&bits, &value, sizeof bits);
        /* A sum, as their order depends on the pool. */
        *hash += hash_mix(hash_of_call(&plain), bits);
    }
    free(list.items);
    return collected;
}
