#include "coarse/dissection.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/order.h"
#include "coarse/cuts.h"

/* A leaf's cells have about this many entries between them. Smaller fronts cost more to manage than
 * they save. */
enum { LEAF_ENTRIES = 100 };

typedef struct {
    Dissection *dissection;
    const CoarseMap *map;
    CutItem *items;
    int leaf_cells, numbered;
    Range *span; /* of each entry's cells, in the dissection's order */
    Arena *arena;
    Cutter cutter;
} Builder;

static int grow_tree(Builder *builder, Range cells)
{
    Dissection *dissection = builder->dissection;
    Front front = {{NO_FRONT, NO_FRONT}, dissection->front_count, .cells = cells};
    if (cells.end - cells.first > builder->leaf_cells) {
        int cut = cells.first + cutter_cut(&builder->cutter, builder->items + cells.first,
                                           cells.end - cells.first);
        front.children[0] = grow_tree(builder, (Range){cells.first, cut});
        front.children[1] = grow_tree(builder, (Range){cut, cells.end});
    }
    dissection->fronts[dissection->front_count] = front;
    return dissection->front_count++;
}

static void find_spans(Builder *builder)
{
    const CoarseMap *map = builder->map;
    const Dissection *dissection = builder->dissection;
    for (int place = 0; place < map->cell_count; place++) {
        int cell = dissection->cells[place] = builder->items[place].name;
        for (size_t i = dissection->first_entry[cell]; i < dissection->first_entry[cell + 1]; i++) {
            Range *span = &builder->span[map->index[i]];
            *span = (Range){span->end == 0 ? place : span->first, place + 1};
        }
    }
    for (int i = 0; i < map->shared_count; i++)
        builder->span[map->shared[i]].end = INT_MAX;
}

/* Of a front: the entries that its cells or its children pass to it. Some are listed twice. */
static int list_entries(const Builder *builder, const Front *front, int *entries)
{
    const Dissection *dissection = builder->dissection;
    int count = 0;
    for (int place = front->cells.first; front->children[0] == NO_FRONT && place < front->cells.end;
         place++) {
        const size_t *first = &dissection->first_entry[dissection->cells[place]];
        memcpy(entries + count, builder->map->index + first[0],
               (first[1] - first[0]) * sizeof(int));
        count += (int)(first[1] - first[0]);
    }
    for (int c = 0; c < 2 && front->children[c] != NO_FRONT; c++) {
        const Front *child = &dissection->fronts[front->children[c]];
        memcpy(entries + count, child->contribution,
               (size_t)child->contribution_size * sizeof(int));
        count += child->contribution_size;
    }
    return count;
}

/* Numbers the pivots, and leaves the contribution block as the map's entries. Until an entry has a
 * number, that holds the last front that met it, negated. */
static bool find_pivots(Builder *builder, int index, int *entries)
{
    Dissection *dissection = builder->dissection;
    Front *front = &dissection->fronts[index];
    int count = list_entries(builder, front, entries), met = -1 - index;
    front->first_pivot = builder->numbered;
    front->contribution = arena_reserve(builder->arena, (size_t)count + 1, sizeof(int));
    for (int values = 0; front->contribution && values < 2; values++) {
        front->fluxes = builder->numbered - front->first_pivot;
        for (const int *entry = entries; entry < entries + count; entry++) {
            int *number = &dissection->number[*entry];
            if ((*entry < builder->map->unknowns) != values || *number >= 0 || *number == met)
                continue;
            Range span = builder->span[*entry];
            bool is_within = span.first >= front->cells.first && span.end <= front->cells.end;
            *number = is_within ? builder->numbered++ : met;
            if (!is_within)
                front->contribution[front->contribution_size++] = *entry;
        }
    }
    front->pivots = builder->numbered - front->first_pivot;
    return front->contribution != NULL;
}

static int compare_ints(const void *left, const void *right)
{
    return ORDER(*(const int *)left, *(const int *)right);
}

/* A parent's contribution block is what remains of its children's, so only the leaves' need
 * sorting. */
static void number_contribution(const Dissection *dissection, Front *front)
{
    if (front->children[0] == NO_FRONT) {
        for (int i = 0; i < front->contribution_size; i++)
            front->contribution[i] = dissection->number[front->contribution[i]];
        qsort(front->contribution, (size_t)front->contribution_size, sizeof(int), compare_ints);
        return;
    }
    const Front *a = &dissection->fronts[front->children[0]],
                *b = &dissection->fronts[front->children[1]];
    for (int i = 0, j = 0, count = 0; count < front->contribution_size;) {
        int x = i < a->contribution_size ? a->contribution[i] : INT_MAX,
            y = j < b->contribution_size ? b->contribution[j] : INT_MAX;
        i += x <= y;
        j += y <= x;
        if (min_int(x, y) >= front->first_pivot + front->pivots)
            front->contribution[count++] = min_int(x, y);
    }
    front->work = a->work + b->work;
}

static bool describe_fronts(Builder *builder, Arena *scratch)
{
    /* Moving an entry to the parent costs as much as this many flops. */
    const double flops_per_entry = 30;
    Dissection *dissection = builder->dissection;
    int *entries = arena_reserve(scratch, builder->map->entry_count, sizeof(int));
    for (int f = 0; f < dissection->front_count; f++)
        if (!entries || !find_pivots(builder, f, entries))
            return false;
    for (int i = 0; i < builder->map->shared_count; i++)
        dissection->number[builder->map->shared[i]] = builder->numbered++;
    for (Front *front = dissection->fronts; front < dissection->fronts + dissection->front_count;
         front++) {
        double s = front->pivots, r = front->contribution_size;
        number_contribution(dissection, front);
        double flops = s * (s * s / 3 + s * r + r * r);
        front->work += flops + flops_per_entry * (s + r) * (s + r);
        dissection->flops += flops;
        dissection->widest = max_int(dissection->widest, front->pivots + front->contribution_size);
    }
    return true;
}

bool dissection_create(Dissection *dissection, const CoarseMap *map, const Layout *layout,
                       Arena *arena)
{
    Arena scratch = {0};
    int cells = map->cell_count, entries = map->unknowns + map->flux_rows;
    *dissection = (Dissection){.fronts = arena_reserve(arena, 2 * (size_t)cells + 1, sizeof(Front)),
                               .cells = ARENA_NEW(arena, int, cells),
                               .first_entry = ARENA_NEW(arena, size_t, cells + 1),
                               .number = ARENA_NEW(arena, int, entries)};
    Builder builder = {dissection,
                       map,
                       ARENA_NEW(&scratch, CutItem, cells),
                       .leaf_cells = (int)fmax(2, (double)LEAF_ENTRIES * cells /
                                                      fmax((double)map->entry_count, 1)),
                       .span = ARENA_NEW(&scratch, Range, entries),
                       .arena = arena};
    bool sound = dissection->fronts && dissection->cells && dissection->first_entry &&
                 dissection->number && builder.items && builder.span &&
                 cutter_create(&builder.cutter, layout->collocation->decomposition, &scratch);
    for (int i = 0; sound && i < cells; i++) {
        Frame frame = cell_frame(layout->collocation->decomposition, layout->cells[i]);
        memcpy(builder.items[i].centre, frame.centre, sizeof frame.centre);
        builder.items[i].cell = layout->cells[i];
        builder.items[i].name = i;
        dissection->first_entry[i + 1] =
            dissection->first_entry[i] + (size_t)(map->cells[i].values + map->cells[i].fluxes);
    }
    for (int i = 0; sound && i < entries; i++)
        dissection->number[i] = INT_MIN;
    if (sound) {
        grow_tree(&builder, (Range){0, cells});
        find_spans(&builder);
    }
    sound = sound && describe_fronts(&builder, &scratch);
    arena_free(&scratch);
    return sound;
}
