#include "mesh/msh.h"

#include <float.h>
#include <math.h>

#include "mesh/msh_groups.h"
#include "mesh/msh_shapes.h"
#include "mesh/soundness.h"

enum { MAX_MSH_BLOCKS = 1 << 22, MAX_CURVED_NODES = 1 << 26 };

/* Elements of one dimension. Version 2 repeats an element for each of its groups. */
typedef struct {
    KeyTable keys;
    const MshElement **elements;
    int (*groups)[2];
} Listing;

typedef struct {
    const MshFile *file;
    int dimension;
    Listing cells, facets;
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

static Key element_key(const MshElement *element)
{
    const int *node = element->nodes;
    int corners = corner_count(element->type.dimension, element->type.is_simplex);
    /* No two hexahedra share every other corner. */
    return corners == 8 ? key_of((int[]){node[0], node[2], node[5], node[7]}, 4)
                        : key_of(node, corners);
}

static bool list_elements(Builder *builder, int dimension, Listing *listing)
{
    const MshFile *file = builder->file;
    size_t room = 0;
    for (int e = 0; e < file->element_count; e++)
        room += file->elements[e].type.dimension == dimension;
    listing->elements = ARENA_NEW(&builder->scratch, const MshElement *, room + 1);
    listing->groups = arena_allocate(&builder->scratch, room + 1, sizeof *listing->groups);
    if (!listing->elements || !listing->groups ||
        !key_table_create(&listing->keys, room + 1, &builder->scratch))
        return RAISE_NO_MEMORY(builder->error);
    for (const MshElement *element = file->elements; element < file->elements + file->element_count;
         element++) {
        if (element->type.dimension != dimension)
            continue;
        int number = key_table_add(&listing->keys, element_key(element));
        if (!listing->elements[number])
            listing->elements[number] = element;
        for (int i = 0; i < 2; i++)
            note_group(listing->groups[number], element->groups[i]);
    }
    return true;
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
    return upper[2] - lower[2] <= 1e-10 * extent + 64 * DBL_EPSILON * fabs(upper[2]) ||
           RAISE_AT(
               builder->error, builder->place,
               "the mesh has the wrong dimension: it is a surface in space, from z = %g to %g; "
               "put a 2D domain in the xy plane, and mesh a 3D one with 'gmsh -3' and a "
               "Physical Volume",
               lower[2], upper[2]);
}

static bool refuse_two_groups(const Builder *builder, int dimension, const int *groups,
                              const char *where)
{
    return RAISE_AT(
        builder->error, builder->place,
        "the mesh at %s is in two physical %ss, '%s' and '%s'; keep each %s in one", where,
        entity_word(dimension, false), group_text(builder->file, dimension, groups[0]).text,
        group_text(builder->file, dimension, groups[1]).text, entity_word(dimension, false));
}

static bool check_elements(const Builder *builder, const ElementList *list)
{
    double blocks = 0, nodes = 0;
    for (int e = 0; e < list->count; e++) {
        const Element *element = &list->elements[e];
        const double *at = list->vertices + area(element->corner[0], list->dimension);
        if (builder->cells.groups[e][1])
            return refuse_two_groups(builder, list->dimension, builder->cells.groups[e],
                                     position_text(list->dimension, at).text);
        if (list->dimension == 3 && element->is_simplex != list->cut)
            return RAISE_AT(builder->error, builder->place,
                            "the mesh has both tetrahedra and hexahedra, whose faces cannot match; "
                            "use one kind");
        double own = list->cut ? corner_count(list->dimension, element->is_simplex) : 1;
        blocks += own;
        nodes += element->degree > 1 ? own * curve_node_count(list->dimension, element->degree) : 0;
    }
    if (blocks > MAX_MSH_BLOCKS)
        return RAISE_AT(builder->error, builder->place,
                        "the mesh makes %.0f subdomains, and the limit is %d; make it coarser",
                        blocks, MAX_MSH_BLOCKS);
    return nodes <= MAX_CURVED_NODES ||
           RAISE_AT(builder->error, builder->place,
                    "the mesh's curved subdomains have %.0f nodes, and the limit is %d; make it "
                    "coarser, or lower its order",
                    nodes, MAX_CURVED_NODES);
}

static bool describe_elements(Builder *builder, ElementList *list)
{
    const MshFile *file = builder->file;
    int dimension = builder->dimension, count = builder->cells.keys.count;
    Element *elements = ARENA_NEW(&builder->scratch, Element, count);
    double *vertices = ARENA_DOUBLES(&builder->scratch, area(file->node_count, dimension));
    ElementShape *shapes = element_shapes(file, builder->cells.elements, count, &builder->scratch);
    if (!elements || !vertices || !shapes)
        return RAISE_NO_MEMORY(builder->error);
    *list = (ElementList){dimension,     count, elements, vertices, false, &builder->facets.keys,
                          element_bulge, shapes};
    for (int n = 0; n < file->node_count; n++)
        for (int x = 0; x < dimension; x++)
            *vertices++ = file->nodes[n][x];
    for (int e = 0; e < count; e++) {
        const MshElement *given = builder->cells.elements[e];
        bool is_simplex = given->type.is_simplex;
        elements[e] = (Element){.is_simplex = is_simplex,
                                .region = builder->cells.groups[e][0],
                                .degree = shapes[e].bulges ? given->type.order : 1};
        for (int c = 0; c < corner_count(dimension, is_simplex); c++)
            elements[e].corner[c] = given->nodes[corner_node(is_simplex, c)];
        list->cut |= is_simplex;
    }
    return check_elements(builder, list);
}

static bool refuse_unnamed(const Builder *builder, const Mesh *mesh, int block, int facet)
{
    int dimension = mesh->dimension - 1;
    return RAISE_AT(builder->error, builder->place,
                    "the boundary at %s is unnamed: it is in no physical %s; add it to one, as in "
                    "'Physical %s(\"wall\") = {1};'. If that place is inside the domain, the "
                    "elements there do not share their nodes",
                    facet_text(mesh, block, facet).text, entity_word(dimension, false),
                    entity_word(dimension, true));
}

static bool name_sides(Builder *builder, NamedMesh *named)
{
    Mesh *mesh = named->mesh;
    int **slots =
        arena_reserve(&builder->scratch, area(mesh->block_count, MAX_FACETS), sizeof *slots);
    if (!slots)
        return RAISE_NO_MEMORY(builder->error);
    size_t count = 0;
    for (int b = 0; b < mesh->block_count; b++)
        for (int f = 0; f < 2 * mesh->dimension; f++) {
            int *side = &mesh->blocks[b].side[f];
            if (mesh->blocks[b].neighbour[f] != NO_BLOCK) {
                *side = NO_SIDE;
                continue;
            }
            if (*side == NO_SIDE || !builder->facets.groups[*side][0])
                return refuse_unnamed(builder, mesh, b, f);
            const int *groups = builder->facets.groups[*side];
            if (groups[1])
                return refuse_two_groups(builder, mesh->dimension - 1, groups,
                                         facet_text(mesh, b, f).text);
            *side = groups[0];
            slots[count++] = side;
        }
    return name_groups(builder->file, mesh->dimension - 1, slots, count, 0, &named->side_names,
                       &named->side_count, builder->place, builder->arena, builder->error);
}

static bool name_regions(Builder *builder, NamedMesh *named)
{
    Mesh *mesh = named->mesh;
    int **slots = arena_reserve(&builder->scratch, (size_t)mesh->block_count, sizeof *slots);
    if (!slots)
        return RAISE_NO_MEMORY(builder->error);
    size_t count = 0;
    for (int b = 0; b < mesh->block_count; b++)
        if (mesh->blocks[b].region)
            slots[count++] = &mesh->blocks[b].region;
    return name_groups(builder->file, mesh->dimension, slots, count, 1, &named->region_names,
                       &named->region_count, builder->place, builder->arena, builder->error);
}

static bool build(Builder *builder, NamedMesh *named)
{
    ElementList list;
    if (!find_dimension(builder) || !list_elements(builder, builder->dimension, &builder->cells) ||
        !list_elements(builder, builder->dimension - 1, &builder->facets) ||
        (builder->dimension == 2 && !check_plane(builder)) || !describe_elements(builder, &list))
        return false;
    int *origins;
    Mesh *mesh = named->mesh =
        blocks_from_elements(&list, &origins, builder->arena, &builder->scratch);
    int64_t *tags = mesh ? ARENA_NEW(&builder->scratch, int64_t, mesh->block_count) : NULL;
    if (!tags)
        return RAISE_NO_MEMORY(builder->error);
    for (int b = 0; b < mesh->block_count; b++)
        tags[b] = builder->cells.elements[origins[b]]->tag;
    return mesh_check_and_connect(mesh, tags, &named->measure, builder->place, builder->error) &&
           name_sides(builder, named) && name_regions(builder, named) &&
           (mesh_finish(mesh, builder->arena) || RAISE_NO_MEMORY(builder->error));
}

bool msh_build(const MshFile *file, const char *name, NamedMesh *named, Arena *arena, Error *error)
{
    Builder builder = {.file = file, .place = {.source = name}, .arena = arena, .error = error};
    bool built = build(&builder, named);
    arena_free(&builder.scratch);
    return built;
}
