#include "mesh/msh.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "mesh/cracks.h"
#include "mesh/msh_groups.h"
#include "mesh/msh_shapes.h"
#include "mesh/msh_split.h"
#include "mesh/soundness.h"

/* The most tetrahedra of a file make so many blocks. */
enum { MAX_MSH_BLOCKS = 4 * MAX_MSH_ELEMENTS, MAX_CURVED_NODES = 1 << 26 };

/* Of its extent: the noise in z of a plane mesh that has passed through single precision. */
static const double PLANE = 1e-6;

typedef struct {
    const MshFile *file;
    int dimension;
    Listing cells, facets;
    Splitting splitting; /* if it has pyramids */
    int *cell_of;        /* each element that makes blocks */
    int64_t *tags;       /* of each block's element */
    NamedMesh *named;
    Place place;
    Arena *arena, scratch;
    Error *error;
} Builder;

static bool find_dimension(Builder *builder)
{
    for (int e = 0; e < builder->file->element_count; e++)
        builder->dimension = max_int(builder->dimension, builder->file->elements[e].type.dimension);
    return builder->dimension >= 2 ||
           RAISE_AT(
               builder->error, builder->place,
               "the mesh has the wrong dimension: it has %s, and no surface or volume; mesh it "
               "with 'gmsh -2' or '-3', and give it a Physical Surface or Volume, since Gmsh "
               "saves only what is in a physical group",
               builder->dimension == 1 ? "only lines" : "no elements but points");
}

static bool list_cells_and_facets(Builder *builder)
{
    NamedMesh *named = builder->named;
    if (!list_elements(builder->file, builder->dimension, NULL, &builder->cells, &builder->scratch))
        return RAISE_NO_MEMORY(builder->error);
    named->element_count = builder->cells.keys.count;
    for (int e = 0; e < named->element_count; e++) {
        named->order = max_int(named->order, builder->cells.elements[e]->type.order);
        named->has_pyramids |= builder->cells.elements[e]->type.form == FORM_PYRAMID;
    }
    if (named->has_pyramids && named->order > 1)
        return RAISE_AT(builder->error, builder->place,
                        "the mesh has pyramids, and elements of order %d; mesh it at order 1, or "
                        "without pyramids",
                        named->order);
    Splitting *splitting = named->has_pyramids ? &builder->splitting : NULL;
    if (splitting && !splitting_create(splitting, builder->file, &builder->scratch))
        return RAISE_NO_MEMORY(builder->error);
    named->flattened_count = builder->splitting.flattened.count;
    if (named->flattened_count > 0)
        named->flattened =
            position_text(3, builder->file->nodes[builder->splitting.flattened.keys->vertex[0]]);
    return list_elements(builder->file, builder->dimension - 1, splitting, &builder->facets,
                         &builder->scratch) ||
           RAISE_NO_MEMORY(builder->error);
}

static bool check_plane(const Builder *builder)
{
    double lower[MAX_DIMENSION] = {INFINITY, INFINITY, INFINITY};
    double upper[MAX_DIMENSION] = {-INFINITY, -INFINITY, -INFINITY};
    for (int e = 0; e < builder->cells.keys.count; e++) {
        const MshElement *element = builder->cells.elements[e];
        for (int n = 0; n < element->type.node_count; n++)
            for (int x = 0; x < MAX_DIMENSION; x++) {
                lower[x] = fmin(lower[x], builder->file->nodes[element->nodes[n]][x]);
                upper[x] = fmax(upper[x], builder->file->nodes[element->nodes[n]][x]);
            }
    }
    double extent = fmax(upper[0] - lower[0], upper[1] - lower[1]);
    return upper[2] - lower[2] <= PLANE * extent + 64 * DBL_EPSILON * fabs(upper[2]) ||
           RAISE_AT(
               builder->error, builder->place,
               "the mesh has the wrong dimension: it is a surface in space, from z = %g to %g; "
               "put a 2D domain in the xy plane, and mesh a 3D one with 'gmsh -3' and a "
               "Physical Volume",
               lower[2], upper[2]);
}

static bool check_size(const Builder *builder, double blocks, double curved_nodes)
{
    if (blocks > MAX_MSH_BLOCKS)
        return RAISE_AT(
            builder->error, builder->place,
            "the mesh's %d elements make %.0f blocks, and the limit is %d; make it coarser",
            builder->named->element_count, blocks, MAX_MSH_BLOCKS);
    return curved_nodes <= MAX_CURVED_NODES ||
           RAISE_AT(builder->error, builder->place,
                    "the mesh's curved elements need %.0f nodes, and the limit is %d; make it "
                    "coarser, or lower its order",
                    curved_nodes, MAX_CURVED_NODES);
}

static bool check_elements(const Builder *builder, const ElementList *list)
{
    double blocks = 0, nodes = 0;
    for (const Element *element = list->elements; element < list->elements + list->count;
         element++) {
        double own = list->cut ? corner_count(list->dimension, element->form) : 1;
        blocks += own;
        nodes += element->degree > 1 ? own * curve_node_count(list->dimension, element->degree) : 0;
    }
    return check_size(builder, blocks, nodes);
}

static bool take_elements(Builder *builder, ElementList *list)
{
    int count = list->count = builder->cells.keys.count;
    Element *elements = ARENA_NEW(&builder->scratch, Element, count);
    ElementShape *shapes =
        element_shapes(builder->file, builder->cells.elements, count, &builder->scratch);
    builder->cell_of = ARENA_NEW(&builder->scratch, int, count);
    if (!elements || !shapes || !builder->cell_of)
        return RAISE_NO_MEMORY(builder->error);
    list->elements = elements;
    list->bulge = element_bulge;
    list->shapes = shapes;
    for (int e = 0; e < count; e++) {
        const MshElement *given = builder->cells.elements[e];
        ElementForm form = given->type.form;
        elements[e] = (Element){form, .degree = shapes[e].bulges ? given->type.order : 1};
        for (int c = 0; c < corner_count(list->dimension, form); c++)
            elements[e].corner[c] = given->nodes[corner_node(form, c)];
        list->cut |= form != FORM_CUBE;
        builder->cell_of[e] = e;
    }
    return true;
}

static bool take_tetrahedra(Builder *builder, ElementList *list)
{
    const Listing *cells = &builder->cells;
    for (int e = 0; e < cells->keys.count; e++)
        list->count += tetrahedra_in(&cells->elements[e]->type);
    if (!check_size(builder, 4.0 * list->count, 0))
        return false;
    Element *elements = ARENA_NEW(&builder->scratch, Element, list->count);
    EdgeBulges *bulges = ARENA_NEW(&builder->scratch, EdgeBulges, list->count);
    builder->cell_of = ARENA_NEW(&builder->scratch, int, list->count);
    if (!elements || !bulges || !builder->cell_of)
        return RAISE_NO_MEMORY(builder->error);
    list->elements = elements;
    list->bulge = split_bulge;
    list->shapes = bulges;
    list->cut = true;
    for (int e = 0, done = 0; e < cells->keys.count; e++) {
        split_element(&builder->splitting, cells->elements[e], elements + done, bulges + done);
        for (int t = tetrahedra_in(&cells->elements[e]->type); t > 0; t--)
            builder->cell_of[done++] = e;
    }
    return true;
}

static bool describe_elements(Builder *builder, ElementList *list)
{
    const MshFile *file = builder->file;
    int dimension = builder->dimension;
    double *vertices = ARENA_DOUBLES(&builder->scratch, area(file->node_count, dimension));
    if (!vertices)
        return RAISE_NO_MEMORY(builder->error);
    *list = (ElementList){dimension, .vertices = vertices, .facets = &builder->facets.keys};
    for (int n = 0; n < file->node_count; n++)
        for (int x = 0; x < dimension; x++)
            *vertices++ = file->nodes[n][x];
    return (builder->named->has_pyramids ? take_tetrahedra : take_elements)(builder, list) &&
           check_elements(builder, list);
}

/* Where the elements of a listing lie, all alike. NULL if there is no memory. */
static unsigned char *all_lying(Builder *builder, const Listing *listing, int lies)
{
    size_t count = (size_t)listing->keys.count + 1;
    unsigned char *list = arena_reserve(&builder->scratch, count, 1);
    return list ? memset(list, lies, count) : NULL;
}

static bool group(const Builder *builder, const Listing *listing, const unsigned char *lies)
{
    return lies ? find_groups(builder->file, listing, lies,
                              &builder->named->groupings[listing->dimension], builder->place,
                              builder->arena, builder->error)
                : RAISE_NO_MEMORY(builder->error);
}

static bool make_blocks(Builder *builder, const ElementList *list)
{
    if (!group(builder, &builder->cells, all_lying(builder, &builder->cells, LIES_IN_USE)))
        return false;
    int *origins;
    Mesh *mesh = builder->named->mesh =
        blocks_from_elements(list, &origins, builder->arena, &builder->scratch);
    if (!mesh)
        return RAISE_NO_MEMORY(builder->error);
    Grouping *regions = &builder->named->groupings[builder->dimension];
    regions->item_count = mesh->block_count;
    regions->part_of = ARENA_NEW(builder->arena, int, mesh->block_count);
    builder->tags = ARENA_NEW(&builder->scratch, int64_t, mesh->block_count);
    if (!regions->part_of || !builder->tags)
        return RAISE_NO_MEMORY(builder->error);
    for (int b = 0; b < mesh->block_count; b++) {
        int cell = builder->cell_of[origins[b]];
        builder->tags[b] = builder->cells.elements[cell]->tag;
        regions->part_of[b] = builder->cells.part_of[cell];
    }
    return true;
}

/* Where parts do not share their nodes, `default` would make a crack of their joint. A crack with a
 * name is meant. */
static bool check_unnamed(const Builder *builder, int block, int facet)
{
    NamedMesh *named = builder->named;
    int other = NO_BLOCK;
    Facing facing = facet_facing(named->mesh, block, facet, &other);
    /* Without groups, Gmsh saves all that it has meshed. */
    if (named->groupings[builder->dimension].count > 0)
        named->unsaved_count = builder->file->unsaved[builder->dimension];
    if (facing == FACES_GAP && !*named->gap.text)
        named->gap = facet_text(named->mesh, block, facet);
    return facing != FACES_BLOCK ||
           RAISE_AT(builder->error, builder->place,
                    "the mesh has a crack at %s: elements %lld and %lld touch or overlap there, "
                    "but share no whole %s, as with doubled or hanging nodes; join the parts "
                    "(Coherence or BooleanFragments in Gmsh), or put both faces of a crack that "
                    "you mean in a Physical %s",
                    facet_text(named->mesh, block, facet).text, (long long)builder->tags[block],
                    (long long)builder->tags[other], builder->dimension == 2 ? "edge" : "face",
                    entity_word(builder->dimension - 1, true));
}

/* Until now, a block's `side` is the number of a listed facet. */
static bool group_facets(Builder *builder)
{
    Mesh *mesh = builder->named->mesh;
    unsigned char *lies = all_lying(builder, &builder->facets, LIES_APART);
    int count = 0;
    for (const Block *block = mesh->blocks; lies && block < mesh->blocks + mesh->block_count;
         block++)
        for (int f = 0; f < 2 * mesh->dimension; f++) {
            count += block->neighbour[f] == NO_BLOCK;
            if (block->side[f] != NO_SIDE)
                lies[block->side[f]] = block->neighbour[f] == NO_BLOCK ? LIES_IN_USE : LIES_INSIDE;
        }
    if (!group(builder, &builder->facets, lies))
        return false;
    Grouping *sides = &builder->named->groupings[mesh->dimension - 1];
    sides->part_of = ARENA_NEW(builder->arena, int, count);
    if (!sides->part_of)
        return RAISE_NO_MEMORY(builder->error);
    for (int b = 0; b < mesh->block_count; b++)
        for (int f = 0; f < 2 * mesh->dimension; f++) {
            int *side = &mesh->blocks[b].side[f];
            int part = *side == NO_SIDE ? 0 : builder->facets.part_of[*side];
            *side = mesh->blocks[b].neighbour[f] == NO_BLOCK ? 0 : NO_SIDE;
            if (*side == NO_SIDE)
                continue;
            sides->part_of[sides->item_count++] = part;
            if (part == 0 && !check_unnamed(builder, b, f))
                return false;
        }
    return true;
}

static bool group_points_and_edges(Builder *builder)
{
    for (int dimension = 0; dimension < builder->dimension - 1; dimension++) {
        Listing listing;
        if (!list_elements(builder->file, dimension, NULL, &listing, &builder->scratch))
            return RAISE_NO_MEMORY(builder->error);
        if (!group(builder, &listing, all_lying(builder, &listing, LIES_APART)))
            return false;
    }
    return true;
}

static bool build(Builder *builder)
{
    NamedMesh *named = builder->named;
    ElementList list;
    return find_dimension(builder) && list_cells_and_facets(builder) &&
           (builder->dimension == 3 || check_plane(builder)) && describe_elements(builder, &list) &&
           make_blocks(builder, &list) &&
           mesh_check_and_connect(named->mesh, builder->tags, named->order, &named->measure,
                                  builder->place, builder->error) &&
           (mesh_finish(named->mesh, builder->arena) || RAISE_NO_MEMORY(builder->error)) &&
           group_facets(builder) && group_points_and_edges(builder);
}

bool msh_build(const MshFile *file, const char *name, NamedMesh *named, Arena *arena, Error *error)
{
    *named = (NamedMesh){.is_periodic = file->is_periodic};
    Builder builder = {file, .named = named, .place = {.source = name}, .arena = arena,
                       .error = error};
    bool built = build(&builder);
    arena_free(&builder.scratch);
    return built;
}
