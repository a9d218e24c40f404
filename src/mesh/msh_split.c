#include "mesh/msh_split.h"

#include <float.h>
#include <math.h>

/* Of a face's width: it is flat if its diagonals pass each other as closely. */
static const double FLAT = 1e-11;
enum { SWEEPS = 4 };

static int lowest_of(const Splitting *splitting, const int *nodes, int count)
{
    int lowest = 0;
    for (int i = 1; i < count; i++)
        if (splitting->rank[nodes[i]] < splitting->rank[nodes[lowest]])
            lowest = i;
    return lowest;
}

static bool is_right_handed(const MshFile *file, int origin, const int *ends)
{
    Mapped edges = {0};
    for (int a = 0; a < MAX_DIMENSION; a++)
        for (int x = 0; x < MAX_DIMENSION; x++)
            edges.jacobian[x][a] = file->nodes[ends[a]][x] - file->nodes[origin][x];
    return jacobian_determinant(3, ((const Mapped *)&edges)->jacobian) > 0;
}

enum { EVEN_CORNERS = 5, ODD_CORNERS = 10, ALL_CORNERS = 15 };

/* A pyramid whose base has corners of both orientations. */
typedef struct {
    const int *nodes;
    int right_handed; /* those corners, as bits */
    bool is_mirrored;
} Folded;

static bool is_folded(const MshFile *file, const MshElement *element, Folded *folded)
{
    const int *nodes = element->nodes;
    *folded = (Folded){.nodes = nodes};
    for (int c = 0; element->type.form == FORM_PYRAMID && c < 4; c++)
        folded->right_handed |=
            is_right_handed(file, nodes[c],
                            (int[]){nodes[(c + 1) % 4], nodes[(c + 3) % 4], nodes[4]})
            << c;
    return folded->right_handed != 0 && folded->right_handed != ALL_CORNERS;
}

/* Its own nodes do not show which side of its triangles is inside, but a tetrahedron on one does.
 */
static bool orient_folded(const MshFile *file, Folded *folded, int count, Arena *arena)
{
    KeyTable triangles;
    int *owners = ARENA_NEW(arena, int, 4 * count + 1);
    if (!owners || !key_table_create(&triangles, area(4, count) + 1, arena))
        return false;
    for (int i = 0; i < 4 * count; i++) {
        const int *nodes = folded[i / 4].nodes;
        owners[key_table_add(&triangles,
                             key_of((int[]){nodes[i % 4], nodes[(i + 1) % 4], nodes[4]}, 3))] = i;
    }
    for (const MshElement *element = file->elements; element < file->elements + file->element_count;
         element++)
        for (int c = 0; element->type.dimension == 3 && element->type.form == FORM_SIMPLEX && c < 4;
             c++) {
            const int *own = element->nodes;
            int found =
                key_table_find(&triangles, key_of((int[]){own[c ^ 1], own[c ^ 2], own[c ^ 3]}, 3));
            if (found == NO_KEY)
                continue;
            int i = owners[found];
            const int *nodes = folded[i / 4].nodes;
            folded[i / 4].is_mirrored =
                !is_right_handed(file, nodes[i % 4], (int[]){nodes[(i + 1) % 4], nodes[4], own[c]});
        }
    return true;
}

/* If a diagonal cuts it into two sound tetrahedra, that one gets the base's lowest node. */
static void flatten(Splitting *splitting, const Folded *folded, int sweep, int *lowest_rank)
{
    int sound = folded->is_mirrored ? ALL_CORNERS ^ folded->right_handed : folded->right_handed;
    int first = (sound & EVEN_CORNERS) == EVEN_CORNERS;
    if (!first && (sound & ODD_CORNERS) != ODD_CORNERS)
        return;
    key_table_add(&splitting->flattened, key_of(folded->nodes, 4));
    if (lowest_of(splitting, folded->nodes, 4) % 2 != first)
        splitting->rank[folded->nodes[first + sweep % 2 * 2]] = --*lowest_rank;
}

bool splitting_create(Splitting *splitting, const MshFile *file, Arena *arena)
{
    Folded *folded = arena_reserve(arena, (size_t)file->element_count + 1, sizeof *folded);
    int count = 0;
    for (int e = 0; folded && e < file->element_count; e++)
        count += is_folded(file, &file->elements[e], &folded[count]);
    *splitting = (Splitting){file, .rank = ARENA_NEW(arena, int, file->node_count)};
    if (!folded || !splitting->rank || !orient_folded(file, folded, count, arena) ||
        !key_table_create(&splitting->flattened, (size_t)count + 1, arena))
        return false;
    for (int n = 0; n < file->node_count; n++)
        splitting->rank[n] = n;
    /* A new lowest node may turn a neighbour's diagonal, so each sweep tries the other end. */
    for (int sweep = 0, lowest_rank = 0; sweep < SWEEPS; sweep++)
        for (int i = 0; i < count; i++)
            flatten(splitting, &folded[i], sweep, &lowest_rank);
    return true;
}

int split_face(const Splitting *splitting, const int *nodes, int count, int triangles[2][3])
{
    int first = lowest_of(splitting, nodes, count);
    for (int t = 0; t < count - 2; t++)
        for (int c = 0; c < 3; c++)
            triangles[t][c] = nodes[(first + (c ? t + c : 0)) % count];
    return count - 2;
}

int tetrahedra_in(const ElementType *type)
{
    return type->form == FORM_CUBE ? 6 : type->node_count - 3;
}

static bool is_warped(const Splitting *splitting, const int *nodes)
{
    const MshFile *file = splitting->file;
    if (key_table_find(&splitting->flattened, key_of(nodes, 4)) != NO_KEY)
        return false;
    /* From the lowest node to its lower neighbour, so that both elements round alike. */
    int first = lowest_of(splitting, nodes, 4),
        turn = nodes[(first + 1) % 4] < nodes[(first + 3) % 4] ? 1 : 3;
    const double *origin = file->nodes[nodes[first]];
    double spans[MAX_DIMENSION][MAX_DIMENSION], width = 0, farthest = 0, normal = 0;
    for (int i = 0; i < 3; i++)
        for (int x = 0; x < MAX_DIMENSION; x++) {
            spans[i][x] = file->nodes[nodes[(first + (i + 1) * turn) % 4]][x] - origin[x];
            width = fmax(width, fabs(spans[i][x]));
            farthest = fmax(farthest, fabs(origin[x]));
        }
    double volume = 0;
    for (int x = 0; x < MAX_DIMENSION; x++) {
        int y = (x + 1) % 3, z = (x + 2) % 3;
        double across =
            spans[1][y] * (spans[2][z] - spans[0][z]) - spans[1][z] * (spans[2][y] - spans[0][y]);
        normal = hypot(normal, across);
        volume += across * spans[0][x];
    }
    return fabs(volume) > normal * (FLAT * width + 16 * DBL_EPSILON * farthest);
}

/* An edge that the split adds, and which must pass through the middle of a face or a hexahedron. */
typedef struct {
    Key ends;
    double bulge[MAX_DIMENSION];
} Diagonal;

static Diagonal diagonal_of(const MshFile *file, const int *nodes, int count, int from, int to)
{
    Diagonal diagonal = {.ends = key_of((int[]){nodes[from], nodes[to]}, 2)};
    for (int x = 0; x < MAX_DIMENSION; x++) {
        double start = file->nodes[nodes[from]][x];
        for (int i = 0; i < count; i++)
            diagonal.bulge[x] += (file->nodes[nodes[i]][x] - start) / count;
        diagonal.bulge[x] -= (file->nodes[nodes[to]][x] - start) / 2;
    }
    return diagonal;
}

static void bend_edges(Element *tetrahedron, const Diagonal *diagonal, EdgeBulges *bulges)
{
    for (int to = 1, edge = 0; to < 4; to++)
        for (int from = 0; from < to; from++, edge++) {
            Key ends = key_of((int[]){tetrahedron->corner[from], tetrahedron->corner[to]}, 2);
            if (ends.vertex[0] != diagonal->ends.vertex[0] ||
                ends.vertex[1] != diagonal->ends.vertex[1])
                continue;
            tetrahedron->degree = 2;
            for (int x = 0; x < MAX_DIMENSION; x++)
                bulges->middle[edge][x] = diagonal->bulge[x];
        }
}

/* Each tetrahedron joins the lowest node to a triangle of a face that lacks it. The faces that have
 * it are then cut through it too, as split_face cuts them. */
void split_element(const Splitting *splitting, const MshElement *element, Element *tetrahedra,
                   EdgeBulges *bulges)
{
    const ElementFace *faces;
    int face_count = element_faces(&element->type, &faces), count = 0, curved = 0;
    int tip = lowest_of(splitting, element->nodes, element->type.node_count);
    Diagonal diagonals[MAX_FACETS + 1];
    for (const ElementFace *face = faces; face < faces + face_count; face++) {
        int nodes[4] = {0}, triangles[2][3] = {{0}};
        bool has_tip = false;
        for (int c = 0; c < face->count; c++) {
            nodes[c] = element->nodes[face->nodes[c]];
            has_tip |= face->nodes[c] == tip;
        }
        for (int t = has_tip ? 0 : split_face(splitting, nodes, face->count, triangles); t-- > 0;)
            tetrahedra[count++] =
                (Element){FORM_SIMPLEX,
                          {element->nodes[tip], triangles[t][0], triangles[t][1], triangles[t][2]},
                          .degree = 1};
        int first = lowest_of(splitting, nodes, face->count);
        if (face->count == 4 && is_warped(splitting, nodes))
            diagonals[curved++] = diagonal_of(splitting->file, nodes, 4, first, first ^ 2);
    }
    /* A straight diagonal would leave a thin, warped hexahedron. */
    if (curved > 0 && element->type.form == FORM_CUBE)
        diagonals[curved++] = diagonal_of(splitting->file, element->nodes, 8, tip, tip ^ 6);
    for (int t = 0; t < count; t++) {
        bulges[t] = (EdgeBulges){0};
        for (int d = 0; d < curved; d++)
            bend_edges(&tetrahedra[t], &diagonals[d], &bulges[t]);
    }
}

void split_bulge(const void *shapes, int element, const double *reference, double *bulge)
{
    const EdgeBulges *bulges = (const EdgeBulges *)shapes + element;
    double weights[MAX_CORNERS];
    corner_weights(3, FORM_SIMPLEX, reference, weights);
    for (int x = 0; x < MAX_DIMENSION; x++) {
        bulge[x] = 0;
        for (int to = 1, edge = 0; to < 4; to++)
            for (int from = 0; from < to; from++, edge++)
                bulge[x] += 4 * weights[from] * weights[to] * bulges->middle[edge][x];
    }
}
