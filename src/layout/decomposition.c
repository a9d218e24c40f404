#include "layout/joined.h"

#include "base/random.h"

/* Gmsh places the nodes of a regular mesh to about this. */
static const double MESHER_NOISE = 4e-12;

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
    most = forest->is_uneven ? area(forest->leaf_count, MAX_CONTACTS) : most;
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

static Decomposition *from_forest(const Forest *forest, const Form **forms, Arena *arena)
{
    Decomposition *decomposition = ARENA_NEW(arena, Decomposition, 1);
    if (!forest || !forms || !decomposition)
        return NULL;
    *decomposition = (Decomposition){.forest = forest,
                                     .dimension = forest->mesh->dimension,
                                     .cell_count = forest->leaf_count,
                                     .forms = forms,
                                     .frames = ARENA_NEW(arena, Frame, forest->leaf_count)};
    if (!decomposition->frames || !connect_cells(decomposition, arena))
        return NULL;
    for (int cell = 0; cell < forest->leaf_count; cell++)
        decomposition->frames[cell] = leaf_frame(decomposition, cell);
    return decomposition;
}

const Decomposition *decomposition_create(const Mesh *mesh, bool is_from_file, Arena *arena)
{
    return from_forest(forest_create(mesh, arena),
                       forms_find(mesh, is_from_file ? MESHER_NOISE : 0, arena), arena);
}

static const Decomposition *finer_than(const Decomposition *coarser, const Forest *forest,
                                       Arena *arena)
{
    Decomposition *finer = from_forest(forest, coarser->forms, arena);
    if (finer)
        finer->corner_modes = coarser->corner_modes;
    return finer;
}

const Decomposition *decomposition_split(const Decomposition *coarser, SplitRule *splits,
                                         const void *argument, Arena *arena)
{
    return finer_than(coarser, forest_split(coarser->forest, splits, argument, arena), arena);
}

const Decomposition *decomposition_cut(const Decomposition *coarser, CutRule *rule,
                                       const void *argument, Arena *arena)
{
    return finer_than(coarser, forest_cut(coarser->forest, rule, argument, arena), arena);
}

typedef struct {
    const Forest *forest;
    const Refinement *refinement;
} Halving;

static bool leaf_is_on_boundary(const Mesh *mesh, const Leaf *leaf)
{
    for (int facet = 0; facet < 2 * mesh->dimension; facet++)
        if (mesh->blocks[leaf->block].side[facet] != NO_SIDE &&
            leaf_touches(leaf, facet / 2, facet % 2))
            return true;
    return false;
}

static bool is_halved(const Leaf *leaf, int origin, const void *argument)
{
    const Halving *halving = argument;
    const Refinement *refinement = halving->refinement;
    const Mesh *mesh = halving->forest->mesh;
    int depth = leaf->level - halving->forest->leaves[origin].level;
    if (depth >= (refinement->depths ? refinement->depths[origin] : 1))
        return false;
    return depth == 0 || refinement->focus == FOCUS_NONE ||
           (refinement->focus == FOCUS_SIDES ? leaf_is_on_boundary(mesh, leaf)
                                             : leaf_has_kink(mesh, refinement->kinks, leaf));
}

const Decomposition *decomposition_refine(const Decomposition *coarser,
                                          const Refinement *refinement, Arena *arena)
{
    return coarser->joined ? joined_refine(coarser, refinement, arena)
                           : decomposition_split(coarser, is_halved,
                                                 &(Halving){coarser->forest, refinement}, arena);
}

bool decomposition_is_joined(const Decomposition *decomposition)
{
    return decomposition->joined != NULL;
}

const int *decomposition_leaf_cells(const Decomposition *decomposition)
{
    return decomposition->joined ? decomposition->joined->grouping.of_leaf : NULL;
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
    return decomposition->cell_count;
}

/* After the faces, each cell names its upper corner. */
int64_t decomposition_joints(const Decomposition *decomposition)
{
    return (int64_t)decomposition->face_count + decomposition->cell_count;
}

int decomposition_locate(const Decomposition *decomposition, const double *point)
{
    return leaf_cell(decomposition, forest_locate(decomposition->forest, point, NULL));
}

Frame cell_frame(const Decomposition *decomposition, int cell)
{
    return decomposition->frames[cell];
}

int cell_region(const Decomposition *decomposition, int cell)
{
    const Forest *forest = decomposition->forest;
    return block_zone(
        &forest->mesh->blocks[forest->leaves[cell_leaf(decomposition, cell, 0)].block]);
}

const double *cell_inner_point(const Decomposition *decomposition, int cell)
{
    const Joined *joined = decomposition->joined;
    return joined ? joined->grouping.leaves[joined->cells[cell].inner_leaf].centre
                  : decomposition->frames[cell].centre;
}

double cell_fill(const Decomposition *decomposition, int cell)
{
    return decomposition->joined ? decomposition->joined->cells[cell].fill : 1;
}

int cell_level(const Decomposition *decomposition, int cell)
{
    return decomposition->joined ? decomposition->joined->cells[cell].level
                                 : decomposition->forest->leaves[cell].level;
}

bool cell_has_kink(const Decomposition *decomposition, const Kink *kinks, int cell)
{
    const Forest *forest = decomposition->forest;
    if (!decomposition->joined)
        return leaf_has_kink(forest->mesh, kinks, &forest->leaves[cell]);
    int found = -1;
    bool is_alone = true;
    for (int i = 0; i < cell_leaf_count(decomposition, cell); i++)
        for (int corner = 0; corner < 1 << decomposition->dimension; corner++) {
            int vertex = leaf_kink_at(forest->mesh, kinks,
                                      &forest->leaves[cell_leaf(decomposition, cell, i)], corner);
            if (vertex < 0)
                continue;
            if (kinks[vertex] == KINK_SHARP)
                return true;
            is_alone &= found < 0 || found == vertex;
            found = vertex;
        }
    return found >= 0 && is_alone;
}

int cell_holder(const Decomposition *decomposition, const Decomposition *finer, int cell)
{
    return leaf_cell(
        decomposition,
        forest_holder(decomposition->forest, &finer->forest->leaves[cell_leaf(finer, cell, 0)]));
}

int cell_leaf_count(const Decomposition *decomposition, int cell)
{
    return decomposition->joined ? joined_part_count(decomposition->joined, cell, INSIDE) : 1;
}

int cell_leaf(const Decomposition *decomposition, int cell, int index)
{
    const Joined *joined = decomposition->joined;
    return joined ? joined->grouping.members[joined->grouping.first[cell] + index] : cell;
}

int leaf_cell(const Decomposition *decomposition, int leaf)
{
    return decomposition->joined ? decomposition->joined->grouping.of_leaf[leaf] : leaf;
}

Enclosure cell_block_enclosure(const Decomposition *decomposition, int cell)
{
    return decomposition->joined ? decomposition->joined->cells[cell].blocks
                                 : leaf_block_enclosure(decomposition, cell);
}

static int joined_cell_faces(const Joined *joined, int cell, Face faces[MAX_FACES])
{
    int first = joined->first_face[cell], count = joined->first_face[cell + 1] - first;
    for (int face = 0; face < count; face++) {
        const JoinedFace *own = joined_face(joined, cell, face);
        faces[face] =
            (Face){.neighbour = own->cell == cell ? own->neighbour : own->cell, .side = own->side};
        if (own->neighbour != NO_CELL)
            faces[face].joint =
                (Joint){joined->face_ids[first + face], 2, {own->cell, own->neighbour}};
    }
    return count;
}

int cell_faces(const Decomposition *decomposition, int cell, Face faces[MAX_FACES])
{
    if (decomposition->joined)
        return joined_cell_faces(decomposition->joined, cell, faces);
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

/* No two are alike, but one may come again in a finer decomposition. */
static uint64_t joined_shape(const Joined *joined, int cell)
{
    uint64_t hash = joined->cells[cell].name;
    for (int face = 0; face < joined->first_face[cell + 1] - joined->first_face[cell]; face++) {
        const JoinedFace *own = joined_face(joined, cell, face);
        if (own->neighbour != NO_CELL)
            hash =
                hash_mix(hash, joined->cells[own->cell == cell ? own->neighbour : own->cell].name);
    }
    return hash;
}

uint64_t cell_shape(const Decomposition *decomposition, int cell)
{
    if (decomposition->joined)
        return joined_shape(decomposition->joined, cell);
    const Leaf *leaf = &decomposition->forest->leaves[cell];
    const Form *form = decomposition->forms[leaf->block];
    uint64_t hash = hash_mix(0, (uint64_t)form->original);
    for (int edge = 0; edge < decomposition->dimension; edge++)
        hash = hash_number(hash_number(hash, leaf_size(leaf, edge)),
                           form->is_affine ? 0 : leaf->lower[edge]);
    for (int i = decomposition->first_contact[cell]; i < decomposition->first_contact[cell + 1];
         i++) {
        const Contact *contact = &decomposition->contacts[i];
        int code = 2 * contact->facet + (contact->side == NO_SIDE);
        for (int t = 0; t < decomposition->dimension - 1; t++) {
            code = MAX_DIMENSION * code + contact->axis[t];
            if (contact->span[t] != 1)
                hash = hash_number(hash_number(hash, contact->start[contact->axis[t]]),
                                   contact->span[t] + 4 * t);
        }
        hash = hash_mix(hash, (uint64_t)code);
    }
    return hash;
}
