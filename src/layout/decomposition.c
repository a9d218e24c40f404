#include "layout/cells.h"

#include <math.h>
#include <string.h>

#include "base/random.h"

/* Gmsh places the nodes of a regular mesh to about this. */
static const double MESHER_NOISE = 4e-12;

Mapped cell_map(const Decomposition *decomposition, int cell, const double *unit)
{
    const Leaf *leaf = &decomposition->forest->leaves[cell];
    const Form *form = decomposition->forms[leaf->block];
    int dimension = min_int(decomposition->dimension, MAX_DIMENSION);
    double reference[MAX_DIMENSION] = {0}, size = ldexp(1, -leaf->level);
    for (int edge = 0; edge < dimension; edge++)
        reference[edge] = ((double)leaf->index[edge] + unit[edge]) * size;
    Mapped mapped = {0};
    if (!form->is_affine)
        mapped = block_map(decomposition->forest->mesh, leaf->block, reference);
    for (int axis = 0; axis < dimension; axis++)
        for (int edge = 0; edge < dimension; edge++) {
            if (form->is_affine) {
                mapped.jacobian[axis][edge] = form->edges[axis][edge];
                mapped.offset[axis] += form->edges[axis][edge] * reference[edge];
            }
            mapped.jacobian[axis][edge] *= size;
        }
    return mapped;
}

static const double *block_origin(const Decomposition *decomposition, int cell)
{
    const Forest *forest = decomposition->forest;
    return block_corner(forest->mesh, forest->leaves[cell].block, 0);
}

void cell_point(const Decomposition *decomposition, int cell, const double *unit, double *point)
{
    Mapped mapped = cell_map(decomposition, cell, unit);
    for (int axis = 0; axis < decomposition->dimension; axis++)
        point[axis] = block_origin(decomposition, cell)[axis] + mapped.offset[axis];
}

double jacobian_invert(int dimension, const Mapped *mapped,
                       double inverse[MAX_DIMENSION][MAX_DIMENSION])
{
    double j[MAX_DIMENSION][MAX_DIMENSION], determinant = 0;
    memcpy(j, mapped->jacobian, sizeof j);
    if (dimension == 2) {
        j[0][2] = j[1][2] = j[2][0] = j[2][1] = 0;
        j[2][2] = 1;
    }
    for (int row = 0; row < MAX_DIMENSION; row++)
        for (int column = 0; column < MAX_DIMENSION; column++) {
            int r = (row + 1) % 3, s = (row + 2) % 3, c = (column + 1) % 3, d = (column + 2) % 3;
            inverse[column][row] = j[r][c] * j[s][d] - j[r][d] * j[s][c];
        }
    for (int row = 0; row < MAX_DIMENSION; row++)
        determinant += j[row][0] * inverse[0][row];
    for (int row = 0; row < MAX_DIMENSION; row++)
        for (int column = 0; column < MAX_DIMENSION; column++)
            inverse[row][column] =
                row < dimension && column < dimension ? inverse[row][column] / determinant : 0;
    return determinant;
}

static Frame make_frame(const Decomposition *decomposition, int cell)
{
    int dimension = decomposition->dimension;
    Mapped middle = cell_map(decomposition, cell, (double[]){0.5, 0.5, 0.5});
    Frame frame = {0};
    frame.measure = jacobian_invert(dimension, &middle, frame.to_local);
    double squares = 0;
    for (int axis = 0; axis < dimension; axis++) {
        frame.centre[axis] = block_origin(decomposition, cell)[axis] + middle.offset[axis];
        for (int local = 0; local < dimension; local++)
            squares += frame.to_local[local][axis] * frame.to_local[local][axis];
    }
    frame.width = sqrt(dimension / squares);
    return frame;
}

/* The lower cell of a face names it. */
static int face_id(Decomposition *decomposition, int cell, const Contact *contact)
{
    int other = contact->neighbour;
    if (other > cell)
        return decomposition->face_count++;
    int twin = decomposition->first_contact[other];
    while (decomposition->contacts[twin].neighbour != cell ||
           decomposition->contacts[twin].facet != contact->neighbour_facet)
        twin++;
    return decomposition->face_ids[twin];
}

static bool connect_cells(Decomposition *decomposition, Arena *arena)
{
    const Forest *forest = decomposition->forest;
    /* A facet with smaller neighbours takes one contact from each, which has used up one itself. */
    size_t most = area(forest->leaf_count, 2 * decomposition->dimension);
    most += forest->leaf_count > forest->mesh->block_count ? most : 0;
    decomposition->first_contact = ARENA_NEW(arena, int, forest->leaf_count + 1);
    decomposition->contacts = arena_reserve(arena, most + MAX_CONTACTS, sizeof(Contact));
    decomposition->face_ids = arena_reserve(arena, most, sizeof(int));
    if (!decomposition->first_contact || !decomposition->contacts || !decomposition->face_ids)
        return false;
    for (int cell = 0, next = 0; cell < forest->leaf_count; cell++) {
        int end = next + forest_contacts(forest, cell, decomposition->contacts + next);
        decomposition->first_contact[cell + 1] = end;
        for (; next < end; next++)
            if (decomposition->contacts[next].neighbour != NO_LEAF)
                decomposition->face_ids[next] =
                    face_id(decomposition, cell, &decomposition->contacts[next]);
    }
    return true;
}

static const Decomposition *from_forest(const Forest *forest, const Form **forms, Arena *arena)
{
    Decomposition *decomposition = ARENA_NEW(arena, Decomposition, 1);
    if (!forest || !forms || !decomposition)
        return NULL;
    *decomposition = (Decomposition){.forest = forest,
                                     .dimension = forest->mesh->dimension,
                                     .forms = forms,
                                     .frames = ARENA_NEW(arena, Frame, forest->leaf_count)};
    if (!decomposition->frames || !connect_cells(decomposition, arena))
        return NULL;
    for (int cell = 0; cell < forest->leaf_count; cell++)
        decomposition->frames[cell] = make_frame(decomposition, cell);
    return decomposition;
}

const Decomposition *decomposition_create(const Mesh *mesh, bool is_from_file, Arena *arena)
{
    return from_forest(forest_create(mesh, arena),
                       forms_find(mesh, is_from_file ? MESHER_NOISE : 0, arena), arena);
}

const Decomposition *decomposition_split(const Decomposition *coarser, SplitRule *splits,
                                         const void *argument, Arena *arena)
{
    return from_forest(forest_split(coarser->forest, splits, argument, arena), coarser->forms,
                       arena);
}

const Forest *decomposition_forest(const Decomposition *decomposition)
{
    return decomposition->forest;
}

int decomposition_dimension(const Decomposition *decomposition)
{
    return decomposition->dimension;
}

int decomposition_cells(const Decomposition *decomposition)
{
    return decomposition->forest->leaf_count;
}

/* After the faces, each cell names its upper corner. */
int64_t decomposition_joints(const Decomposition *decomposition)
{
    return (int64_t)decomposition->face_count + decomposition->forest->leaf_count;
}

int decomposition_locate(const Decomposition *decomposition, const double *point)
{
    return forest_locate(decomposition->forest, point, NULL);
}

Frame cell_frame(const Decomposition *decomposition, int cell)
{
    return decomposition->frames[cell];
}

int cell_region(const Decomposition *decomposition, int cell)
{
    const Forest *forest = decomposition->forest;
    return block_zone(&forest->mesh->blocks[forest->leaves[cell].block]);
}

Enclosure cell_block_enclosure(const Decomposition *decomposition, int cell)
{
    const Mesh *mesh = decomposition->forest->mesh;
    const Block *block = &mesh->blocks[decomposition->forest->leaves[cell].block];
    Enclosure bounds = {0};
    for (int axis = 0; axis < mesh->dimension; axis++) {
        double lower = block->degree > 1 ? mesh->lower[axis] : INFINITY;
        double upper = block->degree > 1 ? mesh->upper[axis] : -INFINITY;
        for (int corner = 0; corner < 1 << mesh->dimension; corner++) {
            double x = mesh->vertices[area(block->corner[corner], mesh->dimension) + (size_t)axis];
            lower = x < lower ? x : lower;
            upper = x > upper ? x : upper;
        }
        bounds.lower[axis] = lower;
        bounds.upper[axis] = upper;
    }
    return bounds;
}

int cell_faces(const Decomposition *decomposition, int cell, Face faces[MAX_FACES])
{
    int first = decomposition->first_contact[cell];
    int count = decomposition->first_contact[cell + 1] - first;
    for (int face = 0; face < count; face++) {
        const Contact *contact = &decomposition->contacts[first + face];
        int other = contact->neighbour;
        faces[face] = (Face){.neighbour = other, .side = contact->side};
        if (other != NO_LEAF)
            faces[face].joint = (Joint){decomposition->face_ids[first + face],
                                        2,
                                        {min_int(cell, other), max_int(cell, other)}};
    }
    return count;
}

static int across(const Decomposition *grid, int cell, int face)
{
    return grid->contacts[grid->first_contact[cell] + face].neighbour;
}

/* The lower of the two cells at a face, or NO_CELL on the boundary. */
static int cell_below(const Decomposition *grid, int cell, int face)
{
    int other = across(grid, cell, face);
    return other == NO_CELL ? NO_CELL : min_int(cell, other);
}

Joint cell_corner(const Decomposition *decomposition, int cell, int face, int end)
{
    enum { RIGHT = 1, TOP = 3 };
    int lowest = cell_below(decomposition, cell, face);
    if (lowest != NO_CELL)
        lowest = cell_below(decomposition, lowest, 2 * (1 - face / 2) + end);
    if (lowest == NO_CELL)
        return (Joint){0};
    int above = across(decomposition, lowest, TOP);
    return (Joint){
        (int64_t)decomposition->face_count + lowest,
        4,
        {lowest, across(decomposition, lowest, RIGHT), above, across(decomposition, above, RIGHT)}};
}

uint64_t cell_shape(const Decomposition *decomposition, int cell)
{
    const Leaf *leaf = &decomposition->forest->leaves[cell];
    const Form *form = decomposition->forms[leaf->block];
    uint64_t hash = hash_mix(hash_mix(0, (uint64_t)form->original), (uint64_t)leaf->level);
    for (int edge = 0; !form->is_affine && edge < decomposition->dimension; edge++)
        hash = hash_mix(hash, (uint64_t)leaf->index[edge]);
    for (int i = decomposition->first_contact[cell]; i < decomposition->first_contact[cell + 1];
         i++) {
        const Contact *contact = &decomposition->contacts[i];
        /* Starts and spans are small multiples of 1/2. */
        int code = contact->facet;
        for (int edge = 0; edge < decomposition->dimension; edge++)
            code = 3 * code + (int)(2 * contact->start[edge]);
        for (int t = 0; t < decomposition->dimension - 1; t++)
            code = 15 * code + 5 * contact->axis[t] + (int)(2 * contact->span[t] + 2);
        hash = hash_mix(hash, (uint64_t)code << 32 | (uint32_t)contact->side);
    }
    return hash;
}
