#include "mesh/elements.h"

#include <math.h>
#include <string.h>

#include "mesh/element_order.h"

void corner_weights(int dimension, ElementForm form, const double *reference, double *weights)
{
    weights[0] = 1;
    for (int a = 0, count = 1; a < dimension; a++)
        if (a < simplex_axes(dimension, form)) {
            weights[count++] = reference[a];
            weights[0] -= reference[a];
        } else {
            for (int c = 0; c < count; c++) {
                weights[c + count] = weights[c] * reference[a];
                weights[c] *= 1 - reference[a];
            }
            count *= 2;
        }
}

/* The share of an edge's bulge at a point, and where along the edge it is taken. 0 for corners that
 * no edge joins. */
static double edge_share(int dimension, ElementForm form, int from, int to, const double *weights,
                         const double *reference, double *t)
{
    double near = weights[from], far = weights[to];
    if (near <= 0 || far <= 0)
        return 0;
    if (form == FORM_CUBE || (form == FORM_PRISM && to == from + 3)) {
        *t = reference[form == FORM_PRISM ? 2 : (from ^ to) / 2 % dimension];
        return form == FORM_PRISM || __builtin_popcount((unsigned)(from ^ to)) == 1 ? near + far
                                                                                    : 0;
    }
    if (form == FORM_PRISM && from / 3 != to / 3)
        return 0;
    double layer = form == FORM_SIMPLEX ? 1 : from < 3 ? 1 - reference[2] : reference[2];
    *t = (layer + far - near) / (2 * layer);
    return *t > 0 && *t < 1 ? near * far / (layer * *t * (1 - *t)) : 0;
}

void blend_edges(int dimension, ElementForm form, EdgeBulge *along, const void *shape,
                 const double *reference, double *bulge)
{
    double weights[MAX_CORNERS] = {0};
    corner_weights(dimension, form, reference, weights);
    for (int x = 0; x < dimension; x++)
        bulge[x] = 0;
    for (int to = 1; to < corner_count(dimension, form); to++)
        for (int from = 0; from < to; from++) {
            double t = 0, share = edge_share(dimension, form, from, to, weights, reference, &t);
            if (share == 0 || t <= 0 || t >= 1)
                continue;
            double own[MAX_DIMENSION] = {0};
            along(shape, from, to, t, own);
            for (int x = 0; x < dimension; x++)
                bulge[x] += own[x] * share;
        }
}

/* A block within its element. Each of its corners is the mean of a set of the element's. */
typedef struct {
    int element;
    int set[MAX_CORNERS]; /* as bits */
    double reference[MAX_CORNERS][MAX_DIMENSION], bulge[MAX_CORNERS][MAX_DIMENSION];
} Piece;

static const double *element_corner(const ElementList *list, const Element *element, int corner)
{
    return list->vertices + area(element->corner[corner], list->dimension);
}

/* The slope of a corner's weight in the middle of the element, times a factor for each axis. */
static int corner_slope(ElementForm form, int corner, int axis)
{
    if (form == FORM_CUBE || (form == FORM_PRISM && axis == 2))
        return 2 * corner_coordinate(form, corner, axis) - 1;
    return corner_coordinate(form, corner, axis) - (form == FORM_PRISM && corner == 3);
}

/* A thin, curved simplex may have another orientation than its corners alone. */
static void add_bulge_slopes(const ElementList *list, int number, Mapped *middle)
{
    const double step = 0.125, centre = 1.0 / (list->dimension + 1);
    for (int a = 0; a < min_int(list->dimension, MAX_DIMENSION); a++)
        for (int sign = -1; sign <= 1; sign += 2) {
            double reference[MAX_DIMENSION] = {centre, centre, centre}, bulge[MAX_DIMENSION] = {0};
            reference[a] += sign * step;
            list->bulge(list->shapes, number, reference, bulge);
            for (int x = 0; x < MAX_DIMENSION; x++)
                middle->jacobian[x][a] += sign * bulge[x] / (2 * step);
        }
}

static bool is_mirrored(const ElementList *list, int number)
{
    const Element *element = &list->elements[number];
    int dimension = list->dimension;
    Mapped middle = {0};
    for (int c = 1; c < corner_count(dimension, element->form); c++)
        for (int a = 0; a < dimension; a++)
            for (int x = 0; x < dimension; x++)
                middle.jacobian[x][a] +=
                    corner_slope(element->form, c, a) *
                    (element_corner(list, element, c)[x] - element_corner(list, element, 0)[x]);
    if (element->form == FORM_SIMPLEX && element->degree > 1)
        add_bulge_slopes(list, number, &middle);
    return jacobian_determinant(dimension, ((const Mapped *)&middle)->jacobian) < 0;
}

static int simplex_set(int dimension, int own, int corner)
{
    int set = 1 << own;
    for (int a = 0; a < dimension; a++)
        if (corner >> a & 1)
            set |= 1 << (dimension == 2 ? (own + a + 1) % 3 : own ^ (a + 1));
    return set;
}

/* The set for one corner of the block at the element's corner `own`. It keeps the orientation. */
static int corner_set(const ElementList *list, const Element *element, int own, int corner)
{
    if (!list->cut)
        return 1 << corner;
    if (element->form == FORM_SIMPLEX)
        return simplex_set(list->dimension, own, corner);
    if (element->form == FORM_PRISM) {
        int triangle = simplex_set(2, own % 3, corner), height = own / 3 + corner / 4;
        return (height < 2 ? triangle : 0) | (height > 0 ? triangle << 3 : 0);
    }
    int set = 0;
    for (int c = 0; c < 1 << list->dimension; c++)
        if (((c ^ own) & ~(own ^ corner)) == 0)
            set |= 1 << c;
    return set;
}

static Piece piece_of(const ElementList *list, int number, int own, bool mirrored)
{
    const Element *element = &list->elements[number];
    Piece piece = {.element = number};
    for (int k = 0; k < 1 << list->dimension; k++) {
        int swapped = (k & 4) | (k & 1) << 1 | (k & 2) >> 1;
        int set = piece.set[k] = corner_set(list, element, own, mirrored ? swapped : k);
        int members = __builtin_popcount((unsigned)set);
        /* Only a curved element needs to know where its pieces lie. */
        for (int a = 0; element->degree > 1 && a < min_int(list->dimension, MAX_DIMENSION); a++) {
            int at_end = 0;
            for (int c = 0; set >> c; c++)
                at_end += set >> c & corner_coordinate(element->form, c, a);
            piece.reference[k][a] = (double)at_end / members;
        }
        if (members > 1 && element->degree > 1)
            list->bulge(list->shapes, number, piece.reference[k], piece.bulge[k]);
    }
    return piece;
}

static int vertices_in(const Element *element, int set, int vertices[MAX_CORNERS])
{
    int count = 0;
    for (int c = 0; c < MAX_CORNERS; c++)
        if (set >> c & 1)
            vertices[count++] = element->corner[c];
    return count;
}

/* The mesh's vertices, by the sets of nodes whose means they are. */
typedef struct {
    KeyTable sets;
    int *ranks, rank_count; /* by node, from 1 in the order of first use; keys are made of these */
} Known;

static Key key_of_nodes(Known *known, const int *nodes, int count)
{
    int ranks[KEY_LENGTH];
    for (int i = 0; i < count; i++) {
        int *rank = &known->ranks[nodes[i]];
        ranks[i] = *rank = *rank ? *rank : ++known->rank_count;
    }
    return key_of(ranks, count);
}

static int piece_vertex(const ElementList *list, const Piece *piece, int corner, Known *known,
                        Mesh *mesh)
{
    int vertices[MAX_CORNERS] = {0}, dimension = list->dimension;
    int count = vertices_in(&list->elements[piece->element], piece->set[corner], vertices);
    /* A set too large for a key is the middle of its element, which no other shares. */
    int vertex =
        key_table_add(&known->sets, count <= KEY_LENGTH ? key_of_nodes(known, vertices, count)
                                                        : (Key){{-1, piece->element}});
    if (vertex < mesh->vertex_count)
        return vertex;
    mesh->vertex_count++;
    for (int x = 0; x < dimension; x++) {
        const double *along = list->vertices + x;
        double first = along[area(vertices[0], dimension)], sum = 0;
        for (int i = 1; i < count; i++)
            sum += along[area(vertices[i], dimension)] - first;
        mesh->vertices[vertex * dimension + x] = first + (sum / count + piece->bulge[corner][x]);
    }
    return vertex;
}

static int piece_label(const ElementList *list, const Piece *piece, int facet)
{
    const Element *element = &list->elements[piece->element];
    int set = 0, vertices[MAX_CORNERS];
    for (int k = 0; k < 1 << list->dimension; k++)
        if (corner_on_facet(k, facet))
            set |= piece->set[k];
    int count = vertices_in(element, set, vertices);
    if (facet >= 2 * list->dimension || count == corner_count(list->dimension, element->form))
        return NO_SIDE;
    int label = key_table_find(list->facets, key_of(vertices, count));
    return label == NO_KEY ? NO_SIDE : label;
}

/* The nodes build on the block's own corners, so neighbours agree however those were rounded. */
static bool bend_block(const ElementList *list, const Piece *piece, Mesh *mesh, int block,
                       Arena *arena)
{
    int dimension = list->dimension, degree = mesh->blocks[block].degree;
    int count = curve_node_count(dimension, degree);
    double *nodes = ARENA_DOUBLES(arena, area(count, dimension));
    for (int n = 0; nodes && n < count; n++) {
        double own[MAX_DIMENSION] = {0}, weights[MAX_CORNERS];
        double reference[MAX_DIMENSION] = {0}, bulge[MAX_DIMENSION] = {0};
        curve_node_point(dimension, degree, n, own);
        corner_weights(dimension, FORM_CUBE, own, weights);
        Mapped straight = block_map_straight(mesh, block, own);
        for (int k = 0; k < 1 << dimension; k++)
            for (int a = 0; a < dimension; a++) {
                reference[a] += weights[k] * piece->reference[k][a];
                straight.offset[a] -= weights[k] * piece->bulge[k][a];
            }
        list->bulge(list->shapes, piece->element, reference, bulge);
        for (int x = 0; x < dimension; x++)
            nodes[n * dimension + x] = straight.offset[x] + bulge[x];
    }
    mesh->blocks[block].nodes = nodes;
    return nodes != NULL;
}

static int pieces_in(const ElementList *list, int element)
{
    return list->cut ? corner_count(list->dimension, list->elements[element].form) : 1;
}

/* One for each corner, edge and face, and the middle. */
static int vertices_of_pieces(const ElementList *list, int element)
{
    int axes = simplex_axes(list->dimension, list->elements[element].form);
    int count = (2 << axes) - 1;
    for (; axes < list->dimension; axes++)
        count *= list->cut ? 3 : 2;
    return count;
}

Mesh *blocks_from_elements(const ElementList *list, int **origins, Arena *arena, Arena *scratch)
{
    size_t blocks = 0, corners = 0;
    int last_node = 0;
    for (int e = 0; e < list->count; e++) {
        blocks += (size_t)pieces_in(list, e);
        corners += (size_t)vertices_of_pieces(list, e);
        for (int c = 0; c < corner_count(list->dimension, list->elements[e].form); c++)
            last_node = max_int(last_node, list->elements[e].corner[c]);
    }
    Known known = {.ranks = ARENA_NEW(scratch, int, last_node + 1)};
    const int *order = elements_in_order(list, scratch);
    Mesh *mesh = mesh_allocate(list->dimension, corners, blocks, arena);
    *origins = ARENA_NEW(scratch, int, blocks);
    if (!mesh || !*origins || !known.ranks || !order ||
        !key_table_create(&known.sets, corners, scratch))
        return NULL;
    for (int place = 0; place < list->count; place++) {
        int e = order[place];
        const Element *element = &list->elements[e];
        bool mirrored = is_mirrored(list, e);
        int vertex_of_set[1 << MAX_CORNERS];
        memset(vertex_of_set, -1, sizeof(int) << corner_count(list->dimension, element->form));
        for (int own = 0; own < pieces_in(list, e); own++) {
            Piece piece = piece_of(list, e, own, mirrored);
            int b = mesh->block_count++;
            Block *block = &mesh->blocks[b];
            (*origins)[b] = e;
            *block = (Block){.region = element->region, .degree = element->degree};
            for (int k = 0; k < 1 << list->dimension; k++) {
                int *vertex = &vertex_of_set[piece.set[k]];
                block->corner[k] = *vertex =
                    *vertex < 0 ? piece_vertex(list, &piece, k, &known, mesh) : *vertex;
            }
            for (int f = 0; f < MAX_FACETS; f++)
                block->side[f] = piece_label(list, &piece, f);
            if (block->degree > 1 && !bend_block(list, &piece, mesh, b, arena))
                return NULL;
        }
    }
    return mesh;
}
