/* Makes and refines the decompositions whose cells are joined leaves. */
#include "layout/joined.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "layout/compression.h"

/* A cell is cut if it is more than this many times as wide as a neighbour. */
static const double MOST_UNEVEN = 4.5;
enum { MOST_ROUNDS = 2 * MAX_LEVEL };

/* The features are not stretched: a thin cell takes a slice of those of a square or cube. */
static Frame frame_of(const OrientedBox *box, int dimension)
{
    Frame frame = {.width = box->extent[0]};
    memcpy(frame.centre, box->centre, sizeof frame.centre);
    for (int local = 0; local < dimension; local++)
        for (int x = 0; x < dimension; x++)
            frame.to_local[local][x] = box->axes[local][x] / frame.width;
    return frame;
}

static void describe_cell(const Decomposition *decomposition, int cell, JoinedCell *own)
{
    const LeafGroups *grouping = &decomposition->joined->grouping;
    const OrientedBox *box = &grouping->boxes[cell];
    Frame *frame = &decomposition->frames[cell];
    int dimension = decomposition->dimension;
    double nearest = INFINITY;
    *frame = frame_of(box, dimension);
    for (int i = grouping->first[cell]; i < grouping->first[cell + 1]; i++) {
        int index = grouping->members[i];
        const Leaf *leaf = &grouping->forest->leaves[index];
        own->name = hash_mix(own->name, (uint64_t)leaf->block << 8 | (uint64_t)leaf->level);
        double square = 0;
        for (int x = 0; x < dimension; x++) {
            double offset = grouping->leaves[index].centre[x] - box->centre[x];
            square += offset * offset;
            own->name = leaf->level ? hash_mix(own->name, leaf_index(leaf, x)) : own->name;
        }
        own->inner_leaf = square < nearest ? index : own->inner_leaf;
        nearest = lesser(nearest, square);
        frame->measure += grouping->leaves[index].measure;
    }
    double across = dimension == 3 ? box->extent[0] * box->extent[1] : box->extent[0];
    own->fill = lesser(frame->measure / (across * frame->width), 1);
}

/* All but what only the sampling needs. */
static const Decomposition *from_grouping(const LeafGroups *grouping, double tolerance,
                                          Arena *arena)
{
    Decomposition *decomposition = ARENA_NEW(arena, Decomposition, 1);
    Joined *joined = ARENA_NEW(arena, Joined, 1);
    if (!decomposition || !joined)
        return NULL;
    *joined =
        (Joined){*grouping, tolerance, .cells = ARENA_NEW(arena, JoinedCell, grouping->count)};
    *decomposition = (Decomposition){.forest = grouping->forest,
                                     .dimension = grouping->forest->mesh->dimension,
                                     .cell_count = grouping->count,
                                     .frames = ARENA_NEW(arena, Frame, grouping->count),
                                     .joined = joined};
    if (!joined->cells || !decomposition->frames)
        return NULL;
    for (int cell = 0; cell < grouping->count; cell++)
        describe_cell(decomposition, cell, &joined->cells[cell]);
    decomposition->face_count = joined_find_faces(joined, decomposition, arena);
    return decomposition->face_count >= 0 ? decomposition : NULL;
}

static Enclosure blocks_around(const Decomposition *decomposition, int cell)
{
    Enclosure all = leaf_block_enclosure(decomposition, cell_leaf(decomposition, cell, 0));
    for (int i = 1; i < cell_leaf_count(decomposition, cell); i++) {
        Enclosure own = leaf_block_enclosure(decomposition, cell_leaf(decomposition, cell, i));
        for (int x = 0; x < decomposition->dimension; x++) {
            all.lower[x] = lesser(all.lower[x], own.lower[x]);
            all.upper[x] = greater(all.upper[x], own.upper[x]);
        }
    }
    return all;
}

/* What a cell has become of the one that the refinement began with. */
typedef struct {
    int origin, cuts;
} Descent;

/* A refinement goes round by round. Only the last one's results are kept. */
typedef struct {
    const Decomposition *start; /* NULL for a first decomposition */
    const Refinement *refinement;
    const Decomposition *latest;
    Descent *descents;
    Arena scratch;
} Rounds;

static bool is_in_focus(const Decomposition *decomposition, const Refinement *refinement, int cell)
{
    const Joined *joined = decomposition->joined;
    if (refinement->focus != FOCUS_SIDES)
        return refinement->focus == FOCUS_NONE ||
               cell_has_kink(decomposition, refinement->kinks, cell);
    for (int i = joined->first_face[cell]; i < joined->first_face[cell + 1]; i++)
        if (joined->faces[joined->face_ids[i]].neighbour == NO_CELL)
            return true;
    return false;
}

static bool is_wanted(const Rounds *rounds, int cell)
{
    const Refinement *refinement = rounds->refinement;
    Descent descent = rounds->descents[cell];
    return refinement &&
           descent.cuts < (refinement->depths ? refinement->depths[descent.origin] : 1) &&
           (descent.cuts == 0 || is_in_focus(rounds->latest, refinement, cell));
}

static bool is_crowded(const Decomposition *decomposition, int cell)
{
    const Joined *joined = decomposition->joined;
    int count = joined->first_face[cell + 1] - joined->first_face[cell];
    for (int face = 0; face < count; face++)
        if (MOST_UNEVEN * face_scale(decomposition, joined_face(joined, cell, face)) <
            decomposition->frames[cell].width)
            return true;
    return count > MAX_FACES;
}

static bool cut_cells(Rounds *rounds, const double *widths)
{
    const Joined *joined = rounds->latest->joined;
    LeafGroups finer;
    if (!grouping_cut(&finer, &joined->grouping, widths, &rounds->scratch))
        return false;
    Descent *descents = ARENA_NEW(&rounds->scratch, Descent, finer.count);
    for (int cell = 0; descents && cell < finer.count; cell++) {
        descents[cell] = rounds->descents[finer.origin[cell]];
        descents[cell].cuts += widths[finer.origin[cell]] > 0;
    }
    rounds->descents = descents;
    rounds->latest = from_grouping(&finer, joined->tolerance, &rounds->scratch);
    return descents && rounds->latest;
}

static bool cut_until_even(Rounds *rounds)
{
    for (int round = 0; round < MOST_ROUNDS; round++) {
        const Decomposition *latest = rounds->latest;
        double *widths = ARENA_NEW(&rounds->scratch, double, latest->cell_count);
        if (!widths)
            return false;
        bool is_done = true;
        for (int cell = 0; cell < latest->cell_count; cell++)
            if (latest->forest->leaves[cell_leaf(latest, cell, 0)].level < MAX_LEVEL &&
                (is_wanted(rounds, cell) || is_crowded(latest, cell))) {
                widths[cell] = latest->frames[cell].width / 2;
                is_done = false;
            }
        if (is_done)
            return true;
        if (!cut_cells(rounds, widths))
            return false;
    }
    return false;
}

/* It shares what it can with `before`. */
static Decomposition *copy_joined(const Decomposition *original, const LeafGroups *before,
                                  Arena *arena)
{
    const Joined *from = original->joined;
    Decomposition *copy = ARENA_COPY(arena, original, 1);
    Joined *joined = ARENA_COPY(arena, from, 1);
    if (!copy || !joined || !grouping_move(&joined->grouping, before, arena))
        return NULL;
    const JoinedFace *last = &from->faces[original->face_count - 1];
    copy->forest = joined->grouping.forest;
    copy->frames = ARENA_COPY(arena, original->frames, original->cell_count);
    copy->joined = joined;
    joined->cells = ARENA_COPY(arena, from->cells, original->cell_count);
    joined->faces = ARENA_COPY(arena, from->faces, original->face_count);
    joined->parts = ARENA_COPY(arena, from->parts, last->first_part + last->part_count);
    joined->first_face = ARENA_COPY(arena, from->first_face, original->cell_count + 1);
    joined->face_ids = ARENA_COPY(arena, from->face_ids, from->first_face[original->cell_count]);
    return copy->frames && joined->cells && joined->faces && joined->parts && joined->first_face &&
                   joined->face_ids
               ? copy
               : NULL;
}

static const Decomposition *keep_latest(const Rounds *rounds, const LeafGroups *first, Arena *arena)
{
    const Joined *before = rounds->start ? rounds->start->joined : NULL;
    Decomposition *kept = copy_joined(rounds->latest, first, arena);
    for (int cell = 0; kept && cell < kept->cell_count; cell++) {
        JoinedCell *own = &kept->joined->cells[cell];
        const JoinedCell *earlier = before ? &before->cells[rounds->descents[cell].origin] : NULL;
        own->level = earlier ? earlier->level + rounds->descents[cell].cuts : 0;
        if (earlier && earlier->name == own->name) {
            own->blocks = earlier->blocks;
            own->moments = earlier->moments;
            continue;
        }
        own->blocks = blocks_around(kept, cell);
        if (!compression_prepare(kept, cell, &own->moments, arena))
            return NULL;
    }
    return kept;
}

const Decomposition *decomposition_join(const Mesh *mesh, const Joining *joining, Arena *arena)
{
    Rounds rounds = {0};
    LeafGroups whole, first;
    bool sound = grouping_create(&whole, mesh, joining->labels, arena);
    double *widths = sound ? ARENA_DOUBLES(&rounds.scratch, (size_t)whole.count) : NULL;
    for (int group = 0; widths && group < whole.count; group++)
        widths[group] = joining->width;
    sound = widths && grouping_cut(&first, &whole, widths, &rounds.scratch) &&
            (rounds.latest = from_grouping(&first, joining->tolerance, &rounds.scratch)) &&
            (rounds.descents = ARENA_NEW(&rounds.scratch, Descent, first.count)) &&
            cut_until_even(&rounds);
    const Decomposition *kept = sound ? keep_latest(&rounds, &whole, arena) : NULL;
    arena_free(&rounds.scratch);
    return kept;
}

const Decomposition *joined_refine(const Decomposition *coarser, const Refinement *refinement,
                                   Arena *arena)
{
    Rounds rounds = {coarser, refinement, .latest = coarser};
    rounds.descents = ARENA_NEW(&rounds.scratch, Descent, coarser->cell_count);
    for (int cell = 0; rounds.descents && cell < coarser->cell_count; cell++)
        rounds.descents[cell].origin = cell;
    const Decomposition *kept = rounds.descents && cut_until_even(&rounds)
                                    ? keep_latest(&rounds, &coarser->joined->grouping, arena)
                                    : NULL;
    arena_free(&rounds.scratch);
    return kept;
}
