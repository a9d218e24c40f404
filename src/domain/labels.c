#include "domain/labels.h"

#include <string.h>

int find_overlap(const Grouping *grouping, const bool *used, int pair[2])
{
    for (int part = 0; part < grouping->part_count; part++)
        for (int i = grouping->first[part], found = 0; i < grouping->first[part + 1]; i++) {
            if (used[grouping->members[i]])
                pair[found++] = grouping->members[i];
            if (found == 2)
                return part;
        }
    return NO_LABEL;
}

/* The used one, or else the smallest. */
static int best_group(const Grouping *grouping, int part, const bool *used, const int *sizes)
{
    int best = NO_LABEL;
    for (int i = grouping->first[part]; i < grouping->first[part + 1]; i++) {
        int group = grouping->members[i];
        if (used[group])
            return group;
        if (best == NO_LABEL || sizes[group] < sizes[best] ||
            (sizes[group] == sizes[best] && group < best))
            best = group;
    }
    return best;
}

bool labels_choose(Labels *labels, const Grouping *grouping, const bool *used, Arena *arena)
{
    *labels = (Labels){.names = ARENA_NEW(arena, const char *, grouping->count + 1),
                       .of_part = ARENA_NEW(arena, int, grouping->part_count),
                       .of_group = ARENA_NEW(arena, int, grouping->count + 1),
                       .rest = NO_LABEL};
    int *part_sizes = ARENA_NEW(arena, int, grouping->part_count);
    int *sizes = ARENA_NEW(arena, int, grouping->count + 1);
    int *held = ARENA_NEW(arena, int, grouping->count + 1);
    if (!labels->names || !labels->of_part || !labels->of_group || !part_sizes || !sizes || !held)
        return false;
    for (int item = 0; item < grouping->item_count; item++)
        part_sizes[grouping->part_of[item]]++;
    for (int part = 0; part < grouping->part_count; part++)
        for (int i = grouping->first[part]; i < grouping->first[part + 1]; i++)
            sizes[grouping->members[i]] += part_sizes[part];
    for (int part = 0; part < grouping->part_count; part++) {
        int group = labels->of_part[part] = best_group(grouping, part, used, sizes);
        if (group != NO_LABEL)
            held[group] += part_sizes[part];
    }
    for (int group = 0; group < grouping->count; group++) {
        bool is_whole = sizes[group] > 0 && held[group] == sizes[group];
        labels->of_group[group] = is_whole ? labels->count : NO_LABEL;
        if (is_whole)
            labels->names[labels->count++] = grouping->groups[group].name;
    }
    for (int part = grouping->part_count - 1; part >= 0; part--) {
        int *label = &labels->of_part[part];
        *label = *label == NO_LABEL ? NO_LABEL : labels->of_group[*label];
        if (*label == NO_LABEL && part_sizes[part] > 0)
            labels->rest = part;
    }
    return true;
}

PositionText part_text(const NamedMesh *named, int dimension, int part)
{
    const Mesh *mesh = named->mesh;
    const int *part_of = named->groupings[dimension].part_of;
    for (int b = 0; b < mesh->block_count; b++) {
        if (dimension == mesh->dimension && part_of[b] == part)
            return position_text(dimension, block_corner(mesh, b, 0));
        for (int f = 0; dimension < mesh->dimension && f < 2 * mesh->dimension; f++)
            if (mesh->blocks[b].neighbour[f] == NO_BLOCK && *part_of++ == part)
                return facet_text(mesh, b, f);
    }
    return (PositionText){0};
}

struct Labelling {
    Mesh *mesh;
    Labelling *next;
};

/* Writes the labels into the blocks if `is_writing`. Returns whether they had them already. */
static bool visit_labels(Mesh *mesh, const NamedMesh *named, const Labels *sides, int rest_side,
                         const Labels *regions, bool is_writing)
{
    const int *block_part = named->groupings[mesh->dimension].part_of;
    const int *facet_part = named->groupings[mesh->dimension - 1].part_of;
    bool is_same = true;
    for (Block *block = mesh->blocks; block < mesh->blocks + mesh->block_count; block++) {
        Block labelled = *block;
        labelled.region = 1 + regions->of_part[*block_part++];
        for (int f = 0; f < 2 * mesh->dimension; f++)
            if (block->neighbour[f] == NO_BLOCK) {
                int side = sides->of_part[*facet_part++];
                labelled.side[f] = side == NO_LABEL ? rest_side : side;
            }
        is_same = is_same && labelled.region == block->region &&
                  memcmp(labelled.side, block->side, sizeof block->side) == 0;
        if (is_writing)
            *block = labelled;
    }
    return is_same;
}

static Mesh *with_own_blocks(const Mesh *mesh, Arena *arena)
{
    Mesh *copy = ARENA_NEW(arena, Mesh, 1);
    Block *blocks = arena_reserve(arena, (size_t)mesh->block_count, sizeof *blocks);
    if (!copy || !blocks)
        return NULL;
    *copy = *mesh;
    copy->blocks = memcpy(blocks, mesh->blocks, (size_t)mesh->block_count * sizeof *blocks);
    return copy;
}

const Mesh *mesh_with_labels(MeshFile *file, const Labels *sides, int rest_side,
                             const Labels *regions)
{
    for (const Labelling *known = file->labellings; known; known = known->next)
        if (visit_labels(known->mesh, &file->named, sides, rest_side, regions, false))
            return known->mesh;
    /* A solution may still use the earlier ones. */
    Mesh *mesh =
        file->labellings ? with_own_blocks(file->named.mesh, file->arena) : file->named.mesh;
    Labelling *labelling = ARENA_NEW(file->arena, Labelling, 1);
    if (!mesh || !labelling)
        return NULL;
    visit_labels(mesh, &file->named, sides, rest_side, regions, true);
    *labelling = (Labelling){mesh, file->labellings};
    file->labellings = labelling;
    return mesh;
}
