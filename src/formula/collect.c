/* Walks the graph from its newest node down, through a heap. A node then comes up only after all
 * its users, with its repeats in a row, so the walk needs no marks in the pool. */
#include <stdlib.h>

#include "formula/pool.h"

static bool append(FormulaList *list, Formula formula)
{
    if (list->count == list->capacity) {
        int capacity = max_int(2 * list->capacity, 64);
        Formula *items = realloc(list->items, (size_t)capacity * sizeof *items);
        if (!items)
            return false;
        list->items = items;
        list->capacity = capacity;
    }
    list->items[list->count++] = formula;
    return true;
}

static bool heap_push(FormulaList *heap, Formula formula)
{
    if (!append(heap, formula))
        return false;
    int at = heap->count - 1;
    for (; at > 0 && heap->items[(at - 1) / 2] < formula; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = formula;
    return true;
}

static Formula heap_pop(FormulaList *heap)
{
    Formula *items = heap->items;
    Formula newest = items[0], last = items[--heap->count];
    int at = 0;
    for (int child = 1; child < heap->count; child = 2 * at + 1) {
        if (child + 1 < heap->count && items[child + 1] > items[child])
            child++;
        if (items[child] <= last)
            break;
        items[at] = items[child];
        at = child;
    }
    items[at] = last;
    return newest;
}

static void reverse(FormulaList *list)
{
    for (int i = 0, j = list->count - 1; i < j; i++, j--) {
        Formula first = list->items[i];
        list->items[i] = list->items[j];
        list->items[j] = first;
    }
}

bool pool_collect(const FormulaPool *pool, const Formula *roots, int count, NodeFilter *filter,
                  int argument, FormulaList *list)
{
    FormulaList heap = {0};
    *list = (FormulaList){0};
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = heap_push(&heap, roots[i]);
    while (ok && heap.count > 0) {
        Formula formula = heap_pop(&heap);
        const Node *node = &pool->nodes[formula];
        bool is_repeat = list->count > 0 && list->items[list->count - 1] == formula;
        if (is_repeat || (filter && !filter(node, argument)))
            continue;
        ok = append(list, formula);
        for (int i = 0; ok && i < operation_arity(node->operation); i++)
            ok = heap_push(&heap, node->operands[i]);
    }
    free(heap.items);
    reverse(list);
    return ok;
}

int list_position(const FormulaList *list, Formula formula)
{
    int position = 0;
    for (int rest = list->count; rest > 1; rest -= rest / 2)
        position += list->items[position + rest / 2] <= formula ? rest / 2 : 0;
    return position;
}
