#include "formula/walk.h"

#include <math.h>
#include <stdlib.h>

#include "formula/algebra.h"
#include "formula/pool.h"

bool walk_create(Walk *walk, const FormulaPool *pool, Formula formula, Arena *arena)
{
    FormulaList list;
    bool collected = pool_collect(pool, &formula, 1, NULL, 0, &list);
    *walk = (Walk){ARENA_NEW(arena, Stop, list.count), list.count,
                   ARENA_NEW(arena, double, list.count)};
    bool sound = collected && walk->stops && walk->values;
    for (int i = 0; sound && i < list.count; i++) {
        const Node *node = &pool->nodes[list.items[i]];
        walk->stops[i] = (Stop){list.items[i], node->operation, .value = node->value};
        for (int o = 0; o < operation_arity(node->operation); o++)
            walk->stops[i].operands[o] = list_position(&list, node->operands[o]);
    }
    free(list.items);
    return sound;
}

static bool is_coordinate(const Stop *stop)
{
    return stop->operation == OP_VARIABLE && stop->value < VARIABLE_NX;
}

double stop_value(const Stop *stop, const double *operands, const double *point)
{
    if (operation_arity(stop->operation) > 0)
        return operation_value(stop->operation, operands[0], operands[1], operands[2]);
    if (is_coordinate(stop))
        return point[(int)stop->value];
    return stop->operation == OP_NUMBER ? stop->value : NAN;
}

double walk_evaluate(const Walk *walk, const double *point)
{
    double *values = walk->values;
    for (int i = 0; i < walk->count; i++) {
        const int *at = walk->stops[i].operands;
        values[i] = stop_value(&walk->stops[i],
                               (double[]){values[at[0]], values[at[1]], values[at[2]]}, point);
    }
    return values[walk->count - 1];
}

Formula stop_rebuild(const Stop *stop, FormulaPool *pool, const Formula *operands)
{
    switch (operation_arity(stop->operation)) {
    case 0:
        return stop->formula;
    case 1:
        return formula_unary(pool, stop->operation, operands[0]);
    case 2:
        return formula_binary(pool, stop->operation, operands[0], operands[1]);
    default:
        return formula_if(pool, operands[0], operands[1], operands[2]);
    }
}

Formula formula_substitute(FormulaPool *pool, Formula formula,
                           const Formula coordinates[MAX_DIMENSION])
{
    Arena scratch = {0};
    Walk walk;
    Formula *made = walk_create(&walk, pool, formula, &scratch)
                        ? ARENA_NEW(&scratch, Formula, walk.count)
                        : NULL;
    if (!made)
        pool->state = POOL_NO_MEMORY;
    for (int i = 0; made && i < walk.count; i++) {
        const Stop *stop = &walk.stops[i];
        const int *at = stop->operands;
        made[i] =
            is_coordinate(stop)
                ? coordinates[(int)stop->value]
                : stop_rebuild(stop, pool, (Formula[]){made[at[0]], made[at[1]], made[at[2]]});
    }
    Formula result = made ? made[walk.count - 1] : FORMULA_ZERO;
    arena_free(&scratch);
    return result;
}
