#include "layout/grouping.h"

#include <math.h>
#include <string.h>

#include "formula/interval.h"

/* A part of a cut group may be so many times the width that was asked for. */
static const double TOLERATED = 1.3;
/* A part with less than this of the largest part's measure joins a neighbour. */
static const double CRUMB = 0.15;

static Tangents leaf_tangents(const Mesh *mesh, const Leaf *leaf)
{
    double middle[MAX_DIMENSION] = {0}, size = ldexp(1, -leaf->level);
    for (int edge = 0; edge < mesh->dimension; edge++)
        middle[edge] = leaf_reference(leaf, edge, 0.5);
    const Mapped mapped = block_map(mesh, leaf->block, middle);
    Tangents tangents = {.measure = jacobian_determinant(mesh->dimension, mapped.jacobian)};
    for (int x = 0; x < mesh->dimension; x++) {
        tangents.measure *= size;
        tangents.centre[x] = block_corner(mesh, leaf->block, 0)[x] + mapped.offset[x];
        for (int edge = 0; edge < mesh->dimension; edge++)
            tangents.edges[edge][x] = mapped.jacobian[x][edge] * size;
    }
    return tangents;
}

static bool set_forest(LeafGroups *grouping, const Forest *forest, Arena *arena)
{
    Tangents *leaves =
        forest ? arena_reserve(arena, (size_t)forest->leaf_count, sizeof *leaves) : NULL;
    for (int leaf = 0; leaves && leaf < forest->leaf_count; leaf++)
        leaves[leaf] = leaf_tangents(forest->mesh, &forest->leaves[leaf]);
    grouping->forest = forest;
    grouping->leaves = leaves;
    return leaves != NULL;
}

/* Leaves while they are sorted into parts: sets that are named by one of their leaves. */
typedef struct {
    const Forest *forest;
    const Tangents *leaves;
    int origin_count;
    int *origin; /* by leaf: its earlier group */
    int *link;   /* by leaf: towards its part's name */
    Arena scratch;
} Parts;

static int part_of(const Parts *parts, int leaf)
{
    int *link = parts->link;
    for (; link[leaf] != leaf; leaf = link[leaf])
        link[leaf] = link[link[leaf]];
    return leaf;
}

static bool parts_start(Parts *parts, const LeafGroups *grouping, int origin_count)
{
    int count = grouping->forest->leaf_count;
    *parts = (Parts){grouping->forest, grouping->leaves, .origin_count = origin_count};
    parts->origin = ARENA_NEW(&parts->scratch, int, count);
    parts->link = ARENA_NEW(&parts->scratch, int, count);
    for (int leaf = 0; parts->link && leaf < count; leaf++)
        parts->link[leaf] = leaf;
    return parts->origin && parts->link;
}

/* With its earlier neighbours of the same origin and label. */
static void connect_leaf(Parts *parts, const uint64_t *labels, int leaf)
{
    int neighbours[MAX_CONTACTS], count = forest_neighbours(parts->forest, leaf, neighbours);
    for (const int *other = neighbours; other < neighbours + count; other++)
        if (*other != NO_LEAF && *other < leaf && labels[*other] == labels[leaf] &&
            parts->origin[*other] == parts->origin[leaf]) {
            int a = part_of(parts, leaf), b = part_of(parts, *other);
            parts->link[max_int(a, b)] = min_int(a, b);
        }
}

static bool list_members(LeafGroups *grouping, Arena *arena)
{
    int leaf_count = grouping->forest->leaf_count;
    int *first = grouping->first = ARENA_NEW(arena, int, grouping->count + 2);
    grouping->members = ARENA_NEW(arena, int, leaf_count);
    if (!first || !grouping->members)
        return false;
    for (int leaf = 0; leaf < leaf_count; leaf++)
        first[grouping->of_leaf[leaf] + 2]++;
    for (int group = 0; group < grouping->count; group++)
        first[group + 2] += first[group + 1];
    for (int leaf = 0; leaf < leaf_count; leaf++)
        grouping->members[first[grouping->of_leaf[leaf] + 1]++] = leaf;
    return true;
}

/* Each part becomes a group, in the order of their origins. */
static bool number_parts(LeafGroups *grouping, Parts *parts, Arena *arena)
{
    int leaf_count = parts->forest->leaf_count;
    int *next = ARENA_NEW(&parts->scratch, int, parts->origin_count + 1);
    grouping->of_leaf = ARENA_NEW(arena, int, leaf_count);
    if (!next || !grouping->of_leaf)
        return false;
    for (int leaf = 0; leaf < leaf_count; leaf++)
        next[parts->origin[leaf] + 1] += parts->link[leaf] == leaf;
    for (int origin = 0; origin < parts->origin_count; origin++)
        next[origin + 1] += next[origin];
    grouping->count = next[parts->origin_count];
    grouping->origin = ARENA_NEW(arena, int, grouping->count);
    if (!grouping->origin)
        return false;
    for (int leaf = 0; leaf < leaf_count; leaf++)
        if (parts->link[leaf] == leaf) {
            grouping->of_leaf[leaf] = next[parts->origin[leaf]]++;
            grouping->origin[grouping->of_leaf[leaf]] = parts->origin[leaf];
        }
    for (int leaf = 0; leaf < leaf_count; leaf++)
        grouping->of_leaf[leaf] = grouping->of_leaf[part_of(parts, leaf)];
    return list_members(grouping, arena);
}

static int size_of(const LeafGroups *grouping, int group)
{
    return grouping->first[group + 1] - grouping->first[group];
}

/* A group that was not cut and has as many leaves as before keeps its box. */
static bool find_boxes(LeafGroups *grouping, const LeafGroups *coarser, const double *widths,
                       Arena *arena)
{
    grouping->boxes = ARENA_NEW(arena, OrientedBox, grouping->count);
    for (int group = 0; grouping->boxes && group < grouping->count; group++) {
        int origin = grouping->origin[group], size = size_of(grouping, group);
        grouping->boxes[group] =
            coarser && widths[origin] == 0 && size == size_of(coarser, origin)
                ? coarser->boxes[origin]
                : box_around(grouping->leaves, grouping->members + grouping->first[group], size,
                             grouping->forest->mesh->dimension);
    }
    return grouping->boxes != NULL;
}

bool grouping_create(LeafGroups *grouping, const Mesh *mesh, const uint64_t *labels, Arena *arena)
{
    Parts parts = {0};
    bool sound =
        set_forest(grouping, forest_create(mesh, arena), arena) && parts_start(&parts, grouping, 1);
    for (int leaf = 0; sound && leaf < mesh->block_count; leaf++)
        connect_leaf(&parts, labels, leaf);
    sound =
        sound && number_parts(grouping, &parts, arena) && find_boxes(grouping, NULL, NULL, arena);
    arena_free(&parts.scratch);
    return sound;
}

typedef struct {
    const LeafGroups *coarser;
    const double *widths;
} Division;

static bool is_too_wide(const Leaf *leaf, int origin, const void *argument)
{
    const Division *cut = argument;
    const LeafGroups *coarser = cut->coarser;
    int group = coarser->of_leaf[origin];
    if (cut->widths[group] == 0)
        return false;
    double reach = 0;
    for (int axis = 0; axis < coarser->forest->mesh->dimension; axis++)
        reach =
            greater(reach, reach_along(&coarser->leaves[origin], coarser->boxes[group].axes[axis]));
    return ldexp(reach, coarser->forest->leaves[origin].level - leaf->level) >
           TOLERATED * cut->widths[group];
}

static bool halve_wide_leaves(LeafGroups *finer, const Division *cut, Arena *arena)
{
    const Forest *forest = cut->coarser->forest;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++)
        if (is_too_wide(&forest->leaves[leaf], leaf, cut))
            return set_forest(finer, forest_split(forest, is_too_wide, cut, arena), arena);
    *finer = (LeafGroups){forest, .leaves = cut->coarser->leaves};
    return true;
}

/* The place of a point in the grid across a box. */
static uint64_t grid_label(const OrientedBox *box, double width, const double *point, int dimension)
{
    const double most = 1 << 20;
    uint64_t label = 0;
    for (int axis = 0; axis < dimension; axis++) {
        double count = lesser(greater(ceil(box->extent[axis] / width - (TOLERATED - 1)), 1), most);
        double place = floor(count * box_coordinate(box, axis, point));
        label = label << 21 | (uint64_t)lesser(greater(place, 0), count - 1);
    }
    return label;
}

static bool cut_into_parts(Parts *parts, const Division *cut)
{
    const Forest *forest = parts->forest;
    const LeafGroups *coarser = cut->coarser;
    uint64_t *labels = ARENA_NEW(&parts->scratch, uint64_t, forest->leaf_count);
    int *names = ARENA_NEW(&parts->scratch, int, coarser->count); /* of those left whole, plus 1 */
    for (int leaf = 0; labels && names && leaf < forest->leaf_count; leaf++) {
        int holder = forest == coarser->forest
                         ? leaf
                         : forest_holder(coarser->forest, &forest->leaves[leaf]);
        int group = parts->origin[leaf] = coarser->of_leaf[holder];
        if (cut->widths[group] > 0) {
            labels[leaf] = grid_label(&coarser->boxes[group], cut->widths[group],
                                      parts->leaves[leaf].centre, forest->mesh->dimension);
            connect_leaf(parts, labels, leaf);
        } else {
            names[group] = names[group] ? names[group] : leaf + 1;
            parts->link[leaf] = names[group] - 1;
        }
    }
    return labels && names;
}

/* Of the parts of one origin: the two largest measures. */
typedef struct {
    double largest, second;
} Siblings;

/* If all but one part were crumbs, nothing would have been cut. */
static bool is_crumb(const Siblings *siblings, double measure)
{
    return measure < lesser(CRUMB * siblings->largest, siblings->second);
}

/* Each crumb goes to the neighbouring part that most of its leaves touch, if there is such a
 * majority, and else to one of them. */
static bool sweep_up_crumbs(Parts *parts)
{
    int count = parts->forest->leaf_count;
    double *measures = ARENA_NEW(&parts->scratch, double, count);
    Siblings *siblings = ARENA_NEW(&parts->scratch, Siblings, parts->origin_count);
    struct {
        int part, lead;
    } *votes = arena_allocate(&parts->scratch, (size_t)count, sizeof *votes);
    if (!measures || !siblings || !votes)
        return false;
    for (int leaf = 0; leaf < count; leaf++)
        measures[part_of(parts, leaf)] += parts->leaves[leaf].measure;
    for (int leaf = 0; leaf < count; leaf++) {
        Siblings *own = &siblings[parts->origin[leaf]];
        own->second = greater(own->second, lesser(own->largest, measures[leaf]));
        own->largest = greater(own->largest, measures[leaf]);
    }
    for (int leaf = 0; leaf < count; leaf++) {
        const Siblings *own = &siblings[parts->origin[leaf]];
        int part = part_of(parts, leaf), neighbours[MAX_CONTACTS];
        int touched =
            is_crumb(own, measures[part]) ? forest_neighbours(parts->forest, leaf, neighbours) : 0;
        for (const int *other = neighbours; other < neighbours + touched; other++) {
            if (*other == NO_LEAF || parts->origin[*other] != parts->origin[leaf] ||
                is_crumb(own, measures[part_of(parts, *other)]))
                continue;
            if (votes[part].lead <= 1) {
                votes[part].part = part_of(parts, *other);
                votes[part].lead = 1;
            }
            votes[part].lead += votes[part].part == part_of(parts, *other) ? 1 : -1;
        }
    }
    for (int leaf = 0; leaf < count; leaf++)
        if (votes[leaf].lead > 0)
            parts->link[leaf] = votes[leaf].part;
    return true;
}

bool grouping_cut(LeafGroups *finer, const LeafGroups *coarser, const double *widths, Arena *arena)
{
    Division cut = {coarser, widths};
    Parts parts = {0};
    bool sound = halve_wide_leaves(finer, &cut, arena) &&
                 parts_start(&parts, finer, coarser->count) && cut_into_parts(&parts, &cut) &&
                 sweep_up_crumbs(&parts) && number_parts(finer, &parts, arena) &&
                 find_boxes(finer, coarser, widths, arena);
    arena_free(&parts.scratch);
    return sound;
}

bool grouping_move(LeafGroups *grouping, const LeafGroups *kept, Arena *arena)
{
    int leaf_count = grouping->forest->leaf_count, count = grouping->count;
    if (kept->forest != grouping->forest) {
        grouping->forest = forest_copy(grouping->forest, arena);
        grouping->leaves = ARENA_COPY(arena, grouping->leaves, leaf_count);
    }
    grouping->of_leaf = ARENA_COPY(arena, grouping->of_leaf, leaf_count);
    grouping->members = ARENA_COPY(arena, grouping->members, leaf_count);
    grouping->first = ARENA_COPY(arena, grouping->first, count + 1);
    grouping->origin = ARENA_COPY(arena, grouping->origin, count);
    grouping->boxes = ARENA_COPY(arena, grouping->boxes, count);
    return grouping->forest && grouping->leaves && grouping->of_leaf && grouping->members &&
           grouping->first && grouping->origin && grouping->boxes;
}
