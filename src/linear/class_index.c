#include "linear/class_index.h"

#include <stdlib.h>

#include "base/order.h"

struct ClassEntry {
    int64_t signature;
    int index;
};

static int compare_entries(const void *left, const void *right)
{
    const ClassEntry *a = left, *b = right;
    return ORDER(a->signature, b->signature);
}

bool class_index_create(ClassIndex *index, const Layout *layout, Arena *arena)
{
    *index = (ClassIndex){layout, ARENA_NEW(arena, ClassEntry, layout->class_count + 1)};
    if (!index->entries)
        return false;
    for (int c = 0; c < layout->class_count; c++)
        index->entries[c] = (ClassEntry){layout->classes[c].signature, c};
    qsort(index->entries, (size_t)layout->class_count, sizeof(ClassEntry), compare_entries);
    return true;
}

bool layouts_share_classes(const Layout *a, const Layout *b)
{
    return decomposition_forest(a->collocation->decomposition)->mesh ==
               decomposition_forest(b->collocation->decomposition)->mesh &&
           space_plans_are_equal(a->plan, b->plan);
}

int class_index_find(const ClassIndex *index, const Layout *other, int c)
{
    if (!layouts_share_classes(index->layout, other))
        return NO_CLASS;
    ClassEntry key = {.signature = other->classes[c].signature};
    const ClassEntry *found = bsearch(&key, index->entries, (size_t)index->layout->class_count,
                                      sizeof key, compare_entries);
    return found ? found->index : NO_CLASS;
}
