/* Gathers the contacts between joined cells, and those on the boundary, into faces. */
#include "layout/joined.h"

#include <math.h>
#include <string.h>

#include "base/order.h"

/* By dimension: a face whose mean normal is shorter than this bends too far. That of a jagged cut
 * through triangles is about 0.8 long, and through tetrahedra 0.6. */
static const double LEAST_FLATNESS[] = {[2] = 0.65, [3] = 0.4};

typedef struct {
    int64_t key; /* the neighbour or the side, and then the heading */
    int neighbour, side;
    int index; /* among the cell's */
    Part part;
    Tangents tangents;
    double normal[MAX_DIMENSION];
} Touch;

typedef struct {
    void *items;
    int count, capacity;
} List;

static void *list_add(List *list, size_t size)
{
    if (list->count == list->capacity) {
        int capacity = 2 * list->capacity + 64;
        void *items = realloc(list->items, (size_t)capacity * size);
        if (!items)
            return NULL;
        *list = (List){items, list->count, capacity};
    }
    return (char *)list->items + (size_t)list->count++ * size;
}

typedef struct {
    const Decomposition *decomposition;
    const LeafGroups *grouping;
    List touches, faces, parts;
    Arena scratch;
} Finder;

static void describe_touch(Touch *touch, const Decomposition *decomposition)
{
    const Chart *chart = &touch->part.chart;
    int dimension = decomposition->dimension;
    double unit[MAX_DIMENSION];
    memcpy(unit, chart->start, sizeof unit);
    for (int t = 0; t < chart->dimension; t++)
        unit[chart->axis[t]] += chart->span[t] / 2;
    Mapped middle = leaf_map(decomposition, touch->part.leaf, unit);
    touch->tangents.measure = chart_stretch(chart, dimension, &middle, touch->normal);
    for (int x = 0; x < dimension; x++) {
        touch->tangents.centre[x] =
            leaf_origin(decomposition, touch->part.leaf)[x] + middle.offset[x];
        for (int t = 0; t < chart->dimension; t++)
            touch->tangents.edges[t][x] = middle.jacobian[x][chart->axis[t]] * chart->span[t];
    }
    touch->part.size = longest_edge(&touch->tangents);
}

/* Those on the boundary, and with higher cells. */
static bool add_touches(Finder *finder, int cell, int leaf)
{
    const LeafGroups *grouping = finder->grouping;
    int neighbours[MAX_CONTACTS], count = forest_neighbours(grouping->forest, leaf, neighbours);
    Contact contacts[MAX_CONTACTS];
    for (int i = 0, found = 0; i < count; i++) {
        int other = neighbours[i] == NO_LEAF ? NO_CELL : grouping->of_leaf[neighbours[i]];
        if (other != NO_CELL && other <= cell)
            continue;
        found = found ? found : forest_contacts(grouping->forest, leaf, contacts);
        Touch *touch = list_add(&finder->touches, sizeof *touch);
        if (!touch)
            return false;
        int64_t partner = other != NO_CELL ? other : (int64_t)grouping->count + contacts[i].side;
        *touch = (Touch){
            partner * MAX_FACETS, other, contacts[i].side, finder->touches.count,
            .part = {leaf, .chart = contact_chart(&contacts[i], finder->decomposition->dimension)}};
        describe_touch(touch, finder->decomposition);
    }
    return true;
}

static int compare_touches(const void *left, const void *right)
{
    const Touch *a = left, *b = right;
    return ORDER_THEN(a->key, b->key, a->index, b->index);
}

static int run_length(const Touch *first, const Touch *end)
{
    int count = 1;
    while (first + count < end && first[count].key == first->key)
        count++;
    return count;
}

/* Sets the unit mean normal, and returns the length that it had. */
static double flatness(const Touch *touches, int count, double *normal, double *measure)
{
    memset(normal, 0, MAX_DIMENSION * sizeof *normal);
    *measure = 0;
    for (const Touch *touch = touches; touch < touches + count; touch++) {
        *measure += touch->tangents.measure;
        for (int x = 0; x < MAX_DIMENSION; x++)
            normal[x] += touch->tangents.measure * touch->normal[x];
    }
    double length = sqrt(dot_product(normal, normal));
    for (int x = 0; length > 0 && x < MAX_DIMENSION; x++)
        normal[x] /= length;
    return length / *measure;
}

/* The axis and the sign that a normal is nearest to. Rounding does not decide on a diagonal. */
static int heading(const double *normal)
{
    int axis = 0;
    for (int x = 1; x < MAX_DIMENSION; x++)
        axis = fabs(normal[x]) > 1.01 * fabs(normal[axis]) ? x : axis;
    return 2 * axis + (normal[axis] > 0);
}

static void separate_headings(Touch *touches, int count, int dimension)
{
    double normal[MAX_DIMENSION], measure;
    if (flatness(touches, count, normal, &measure) >= LEAST_FLATNESS[dimension])
        return;
    for (Touch *touch = touches; touch < touches + count; touch++)
        touch->key += heading(touch->normal);
    qsort(touches, (size_t)count, sizeof *touches, compare_touches);
}

static bool add_face(Finder *finder, int cell, const Touch *touches, int count)
{
    arena_reset(&finder->scratch);
    JoinedFace *face = list_add(&finder->faces, sizeof *face);
    Tangents *pieces = arena_reserve(&finder->scratch, (size_t)count, sizeof *pieces);
    int *indices = arena_reserve(&finder->scratch, (size_t)count, sizeof *indices);
    if (!face || !pieces || !indices)
        return false;
    *face = (JoinedFace){cell, touches->neighbour, touches->side, finder->parts.count,
                         .part_count = count};
    for (int i = 0; i < count; i++) {
        Part *part = list_add(&finder->parts, sizeof *part);
        if (!part)
            return false;
        *part = touches[i].part;
        pieces[i] = touches[i].tangents;
        indices[i] = i;
    }
    double normal[MAX_DIMENSION];
    flatness(touches, count, normal, &face->measure);
    face->plane = box_across(pieces, indices, count, normal);
    return true;
}

static bool add_faces(Finder *finder, int cell)
{
    const LeafGroups *grouping = finder->grouping;
    finder->touches.count = 0;
    for (int i = grouping->first[cell]; i < grouping->first[cell + 1]; i++)
        if (!add_touches(finder, cell, grouping->members[i]))
            return false;
    if (finder->touches.count == 0)
        return true;
    Touch *touches = finder->touches.items, *end = touches + finder->touches.count;
    qsort(touches, (size_t)finder->touches.count, sizeof *touches, compare_touches);
    for (Touch *first = touches, *next; first < end; first = next) {
        next = first + run_length(first, end);
        separate_headings(first, (int)(next - first), finder->decomposition->dimension);
    }
    for (Touch *first = touches; first < end; first += run_length(first, end))
        if (!add_face(finder, cell, first, run_length(first, end)))
            return false;
    return true;
}

static bool index_faces(Joined *joined, int face_count, Arena *arena)
{
    int *first = joined->first_face = ARENA_NEW(arena, int, joined->grouping.count + 2);
    joined->face_ids = ARENA_NEW(arena, int, area(2, face_count));
    if (!first || !joined->face_ids)
        return false;
    for (const JoinedFace *face = joined->faces; face < joined->faces + face_count; face++) {
        first[face->cell + 2]++;
        first[face->neighbour + 2] += face->neighbour != NO_CELL;
    }
    for (int cell = 0; cell < joined->grouping.count; cell++)
        first[cell + 2] += first[cell + 1];
    for (int id = 0; id < face_count; id++) {
        joined->face_ids[first[joined->faces[id].cell + 1]++] = id;
        if (joined->faces[id].neighbour != NO_CELL)
            joined->face_ids[first[joined->faces[id].neighbour + 1]++] = id;
    }
    return true;
}

int joined_find_faces(Joined *joined, const Decomposition *decomposition, Arena *arena)
{
    Finder finder = {decomposition, .grouping = &joined->grouping};
    bool sound = true;
    for (int cell = 0; sound && cell < joined->grouping.count; cell++)
        sound = add_faces(&finder, cell);
    joined->faces =
        arena_copy(arena, finder.faces.items, (size_t)finder.faces.count, sizeof(JoinedFace));
    joined->parts = arena_copy(arena, finder.parts.items, (size_t)finder.parts.count, sizeof(Part));
    free(finder.touches.items);
    free(finder.faces.items);
    free(finder.parts.items);
    arena_free(&finder.scratch);
    return sound && joined->faces && joined->parts && index_faces(joined, finder.faces.count, arena)
               ? finder.faces.count
               : -1;
}

double face_scale(const Decomposition *decomposition, const JoinedFace *face)
{
    return lesser(
        decomposition->frames[face->cell].width,
        decomposition->frames[face->neighbour == NO_CELL ? face->cell : face->neighbour].width);
}

int joined_part_count(const Joined *joined, int cell, int face)
{
    return face == INSIDE ? joined->grouping.first[cell + 1] - joined->grouping.first[cell]
                          : joined_face(joined, cell, face)->part_count;
}

Part joined_part(const Joined *joined, int cell, int face, int index)
{
    if (face != INSIDE)
        return joined->parts[joined_face(joined, cell, face)->first_part + index];
    const LeafGroups *grouping = &joined->grouping;
    int leaf = grouping->members[grouping->first[cell] + index];
    return (Part){leaf, whole_chart(grouping->forest->mesh->dimension),
                  longest_edge(&grouping->leaves[leaf])};
}
