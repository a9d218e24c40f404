#include "mesh/msh_split.h"

#include <float.h>
#include <math.h>

/* Of a face's width: it is flat if its diagonals pass each other as closely. */
static const double FLAT = 1e-11;

static int lowest_of(const int *nodes, int count)
{
    int lowest = 0;
    for (int i = 1; i < count; i++)
        if (nodes[i] < nodes[lowest])
            lowest = i;
    return lowest;
}

int split_face(const int *nodes, int count, int triangles[2][3])
{
    int first = lowest_of(nodes, count);
    for (int t = 0; t < count - 2; t++)
        for (int c = 0; c < 3; c++)
            triangles[t][c] = nodes[(first + (c ? t + c : 0)) % count];
    return count - 2;
}

int tetrahedra_in(const ElementType *type)
{
    return type->form == FORM_CUBE ? 6 : type->node_count - 3;
}

static bool is_warped(const MshFile *file, const int *nodes)
{
    /* From the lowest node to its lower neighbour, so that both elements round alike. */
    int first = lowest_of(nodes, 4), turn = nodes[(first + 1) % 4] < nodes[(first + 3) % 4] ? 1 : 3;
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
void split_element(const MshFile *file, const MshElement *element, Element *tetrahedra,
                   EdgeBulges *bulges)
{
    const ElementFace *faces;
    int face_count = element_faces(&element->type, &faces), count = 0, curved = 0;
    int tip = lowest_of(element->nodes, element->type.node_count);
    Diagonal diagonals[MAX_FACETS + 1];
    for (const ElementFace *face = faces; face < faces + face_count; face++) {
        int nodes[4] = {0}, triangles[2][3] = {{0}};
        bool has_tip = false;
        for (int c = 0; c < face->count; c++) {
            nodes[c] = element->nodes[face->nodes[c]];
            has_tip |= face->nodes[c] == tip;
        }
        for (int t = has_tip ? 0 : split_face(nodes, face->count, triangles); t-- > 0;)
            tetrahedra[count++] =
                (Element){FORM_SIMPLEX,
                          {element->nodes[tip], triangles[t][0], triangles[t][1], triangles[t][2]},
                          .degree = 1};
        int first = lowest_of(nodes, face->count);
        if (face->count == 4 && is_warped(file, nodes))
            diagonals[curved++] = diagonal_of(file, nodes, 4, first, first ^ 2);
    }
    /* A straight diagonal would leave a thin, warped hexahedron. */
    if (curved > 0 && element->type.form == FORM_CUBE)
        diagonals[curved++] = diagonal_of(file, element->nodes, 8, tip, tip ^ 6);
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
