#include "picture/section.h"

#include <math.h>
#include <string.h>

enum { MAX_STEPS = 1000 };

Spot section_spot(const Section *section, const double *point)
{
    return figure_spot(section->figure, point[section->across], point[section->up]);
}

int section_steps(const Section *section, double length)
{
    return (int)fmin(MAX_STEPS, fmax(1, ceil(length / section->spacing)));
}

Piece *section_add_piece(Section *section, int leaf, int columns, int rows)
{
    size_t count = area(columns, rows), dimension = (size_t)section->forest->mesh->dimension;
    Piece *piece = ARENA_NEW(section->arena, Piece, 1);
    double *points = ARENA_DOUBLES(section->arena, count * dimension);
    Spot *spots = ARENA_NEW(section->arena, Spot, count);
    if (!piece || !points || !spots)
        return NULL;
    *piece = (Piece){section->pieces, leaf, columns, rows, points, spots, NULL};
    return section->pieces = piece;
}

static EdgeKind edge_kind(const Forest *forest, const Leaf *leaf, int facet)
{
    const Block *blocks = forest->mesh->blocks, *block = &blocks[leaf->block];
    if (!leaf_touches(leaf, facet / 2, facet % 2))
        return EDGE_SEAM;
    if (block->neighbour[facet] == NO_BLOCK)
        return EDGE_OUTLINE;
    return blocks[block->neighbour[facet]].region == block->region ? EDGE_SEAM : EDGE_INTERFACE;
}

static bool is_within_cell(const Section *section, int leaf, int facet)
{
    Contact contacts[MAX_CONTACTS];
    int count = section->leaf_cells ? forest_contacts(section->forest, leaf, contacts) : 0;
    for (const Contact *contact = contacts; contact < contacts + count; contact++)
        if (contact->facet == facet &&
            section->leaf_cells[contact->neighbour] == section->leaf_cells[leaf])
            return true;
    return false;
}

Edge *section_add_edge(Section *section, int leaf, int facet, int count)
{
    Edge *edge = arena_allocate(section->arena, 1, sizeof *edge + (size_t)count * sizeof(Spot));
    if (!edge)
        return NULL;
    EdgeKind kind = edge_kind(section->forest, &section->forest->leaves[leaf], facet);
    if (kind == EDGE_SEAM && is_within_cell(section, leaf, facet))
        kind = EDGE_HIDDEN;
    edge->next = section->edges[kind];
    edge->count = count;
    return section->edges[kind] = edge;
}

double *leaf_grid(const Forest *forest, int leaf, const int *counts, double inset, Arena *arena)
{
    const Mesh *mesh = forest->mesh;
    const Leaf *part = &forest->leaves[leaf];
    size_t dimension = (size_t)mesh->dimension, total = 1;
    const double *along[MAX_DIMENSION] = {0};
    for (size_t a = 0; a < dimension; a++) {
        double *coordinates = ARENA_DOUBLES(arena, (size_t)counts[a]);
        if (!coordinates)
            return NULL;
        for (int i = 0; i < counts[a]; i++) {
            double share = inset + (1 - 2 * inset) * i / (counts[a] - 1);
            coordinates[i] = leaf_reference(part, (int)a, share);
        }
        along[a] = coordinates;
        total *= (size_t)counts[a];
    }
    Mapped *mapped = arena_reserve(arena, total, sizeof *mapped);
    double *points = ARENA_DOUBLES(arena, total * dimension);
    if (!mapped || !points || !block_map_grid(mesh, part->block, along, counts, mapped, arena))
        return NULL;
    const double *origin = &mesh->vertices[(size_t)mesh->blocks[part->block].corner[0] * dimension];
    for (size_t i = 0; i < total; i++)
        for (size_t a = 0; a < dimension; a++)
            points[i * dimension + a] = origin[a] + mapped[i].offset[a];
    return points;
}

/* The longest of a 3 by 3 grid's lines along one axis, on the page. */
static double longest_line(const Section *section, const double *grid, int axis)
{
    size_t along = axis == 0 ? 2 : 6, beside = axis == 0 ? 6 : 2;
    double longest = 0;
    for (size_t line = 0; line < 3; line++) {
        const double *start = grid + line * beside;
        Spot a = section_spot(section, start), b = section_spot(section, start + along),
             c = section_spot(section, start + 2 * along);
        longest = fmax(longest, hypot(b.x - a.x, b.y - a.y) + hypot(c.x - b.x, c.y - b.y));
    }
    return longest;
}

static bool add_rim(Section *section, const Piece *piece)
{
    const Forest *forest = section->forest;
    bool is_straight = forest->mesh->blocks[forest->leaves[piece->leaf].block].degree == 1;
    const int counts[] = {piece->columns, piece->rows}, strides[] = {1, piece->columns};
    for (int facet = 0; facet < 4; facet++) {
        int fixed = facet / 2, moving = 1 - fixed;
        int first = facet % 2 * (counts[fixed] - 1) * strides[fixed];
        int skip = is_straight ? counts[moving] - 1 : 1;
        Edge *edge = section_add_edge(section, piece->leaf, facet, (counts[moving] - 1) / skip + 1);
        if (!edge)
            return false;
        for (int i = 0; i < edge->count; i++)
            edge->spots[i] = piece->spots[first + i * skip * strides[moving]];
    }
    return true;
}

static bool add_leaf(Section *section, int leaf, Arena *scratch)
{
    const double *sketch = leaf_grid(section->forest, leaf, (int[]){3, 3, 1}, 0, scratch);
    if (!sketch)
        return false;
    int counts[MAX_DIMENSION] = {1, 1, 1};
    for (int a = 0; a < 2; a++)
        counts[a] += section_steps(section, longest_line(section, sketch, a));
    const double *points = leaf_grid(section->forest, leaf, counts, PIECE_INSET, scratch);
    Piece *piece = section_add_piece(section, leaf, counts[0], counts[1]);
    if (!points || !piece)
        return false;
    size_t count = area(counts[0], counts[1]);
    memcpy(piece->points, points, 2 * count * sizeof *points);
    for (size_t i = 0; i < count; i++)
        piece->spots[i] = section_spot(section, &points[2 * i]);
    return add_rim(section, piece);
}

bool section_of_plane(Section *section)
{
    Arena scratch = {0};
    bool is_done = true;
    for (int leaf = 0; is_done && leaf < section->forest->leaf_count; leaf++) {
        is_done = add_leaf(section, leaf, &scratch);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return is_done;
}
