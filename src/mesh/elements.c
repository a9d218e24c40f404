#include "mesh/elements.h"

#include <math.h>

void corner_weights(int dimension, bool is_simplex, const double *reference, double *weights)
{
    weights[0] = 1;
    for (int a = 0; a < dimension; a++)
        if (is_simplex) {
            weights[a + 1] = reference[a];
            weights[0] -= reference[a];
        } else {
            for (int c = 0; c < 1 << a; c++) {
                weights[c + (1 << a)] = weights[c] * reference[a];
                weights[c] *= 1 - reference[a];
            }
        }
}

void blend_edges(int dimension, bool is_simplex, EdgeBulge *along, const void *shape,
                 const double *reference, double *bulge)
{
    double weights[MAX_CORNERS];
    corner_weights(dimension, is_simplex, reference, weights);
    for (int x = 0; x < dimension; x++)
        bulge[x] = 0;
    for (int to = 1; to < corner_count(dimension, is_simplex); to++)
        for (int from = 0; from < to; from++) {
            double near = weights[from], far = weights[to];
            bool is_edge = is_simplex || __builtin_popcount((unsigned)(from ^ to)) == 1;
            double t = is_simplex ? (1 + far - near) / 2 : reference[(from ^ to) / 2 % dimension];
            if (!is_edge || near <= 0 || far <= 0 || t <= 0 || t >= 1)
                continue;
            double own[MAX_DIMENSION] = {0};
            along(shape, from, to, t, own);
            for (int x = 0; x < dimension; x++)
                bulge[x] += own[x] * (is_simplex ? near * far / (t * (1 - t)) : near + far);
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

static bool is_mirrored(const ElementList *list, const Element *element)
{
    int dimension = list->dimension;
    Mapped mean = {0};
    for (int c = 1; c < corner_count(dimension, element->is_simplex); c++)
        for (int a = 0; a < dimension; a++) {
            int weight = element->is_simplex ? c == a + 1 : 2 * (c >> a & 1) - 1;
            for (int x = 0; x < dimension; x++)
                mean.jacobian[x][a] += weight * (element_corner(list, element, c)[x] -
                                                 element_corner(list, element, 0)[x]);
        }
    return jacobian_determinant(dimension, ((const Mapped *)&mean)->jacobian) < 0;
}

/* The set for one corner of the block at the element's corner `own`. It keeps the orientation. */
static int corner_set(const ElementList *list, const Element *element, int own, int corner)
{
    int set = 1 << own;
    if (!list->cut)
        return 1 << corner;
    if (!element->is_simplex)
        return set | 1 << corner | ((own ^ corner) == 3 ? 15 : 0);
    for (int a = 0; a < list->dimension; a++)
        if (corner >> a & 1)
            set |= 1 << (list->dimension == 2 ? (own + a + 1) % 3 : own ^ (a + 1));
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
        for (int a = 0; a < min_int(list->dimension, MAX_DIMENSION); a++) {
            int at_end = element->is_simplex ? 2 << a : (const int[]){0xAA, 0xCC, 0xF0}[a];
            piece.reference[k][a] = (double)__builtin_popcount((unsigned)(set & at_end)) / members;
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

static int piece_vertex(const ElementList *list, const Piece *piece, int corner, KeyTable *known,
                        Mesh *mesh)
{
    int vertices[MAX_CORNERS] = {0}, dimension = list->dimension;
    int count = vertices_in(&list->elements[piece->element], piece->set[corner], vertices);
    int vertex = key_table_add(known, key_of(vertices, count));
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
    if (facet >= 2 * list->dimension ||
        count != corner_count(list->dimension - 1, element->is_simplex))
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
        corner_weights(dimension, false, own, weights);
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
    return list->cut ? corner_count(list->dimension, list->elements[element].is_simplex) : 1;
}

Mesh *blocks_from_elements(const ElementList *list, int **origins, Arena *arena, Arena *scratch)
{
    size_t blocks = 0;
    for (int e = 0; e < list->count; e++)
        blocks += (size_t)pieces_in(list, e);
    size_t corners = blocks << list->dimension;
    KeyTable known;
    Mesh *mesh = mesh_allocate(list->dimension, corners, blocks, arena);
    *origins = ARENA_NEW(scratch, int, blocks);
    if (!mesh || !*origins || !key_table_create(&known, corners, scratch))
        return NULL;
    for (int e = 0; e < list->count; e++) {
        const Element *element = &list->elements[e];
        bool mirrored = is_mirrored(list, element);
        for (int own = 0; own < pieces_in(list, e); own++) {
            Piece piece = piece_of(list, e, own, mirrored);
            int b = mesh->block_count++;
            Block *block = &mesh->blocks[b];
            (*origins)[b] = e;
            *block = (Block){.region = element->region, .degree = element->degree};
            for (int k = 0; k < 1 << list->dimension; k++)
                block->corner[k] = piece_vertex(list, &piece, k, &known, mesh);
            for (int f = 0; f < MAX_FACETS; f++)
                block->side[f] = piece_label(list, &piece, f);
            if (block->degree > 1 && !bend_block(list, &piece, mesh, b, arena))
                return NULL;
        }
    }
    return mesh;
}
