/* The numbers and orders are facts of the format: see "Node ordering" in Gmsh's manual. */
#include "mesh/msh_types.h"

typedef struct {
    int dimension;
    ElementForm form;
    int complete[MAX_ORDER], incomplete[MAX_ORDER]; /* the types' numbers, from order 1 */
    int edge_count, edges[12][2];
    int face_count;
    ElementFace faces[6];
} Figure;

static const Figure LINE = {1, FORM_SIMPLEX, .complete = {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}};
static const Figure TRIANGLE = {2,
                                FORM_SIMPLEX,
                                {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
                                {0, 0, 20, 22, 24, 52, 53, 54, 55, 56},
                                3,
                                .edges = {{0, 1}, {1, 2}, {2, 0}}};
static const Figure QUADRILATERAL = {2,
                                     FORM_CUBE,
                                     {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
                                     {0, 16, 39, 40, 41, 57, 58, 59, 60, 61},
                                     4,
                                     .edges = {{0, 1}, {1, 2}, {2, 3}, {3, 0}}};
/* clang-format off */
static const Figure TETRAHEDRON = {
    3, FORM_SIMPLEX,
    {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}, {0, 0, 137, 32, 33, 79, 80, 81, 82, 83},
    6, {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
    4, {{3, {0, 2, 1}}, {3, {0, 1, 3}}, {3, {0, 3, 2}}, {3, {3, 1, 2}}}};
static const Figure HEXAHEDRON = {
    3, FORM_CUBE, {5, 12, 92, 93, 94, 95, 96, 97, 98}, {0, 17, 99, 100, 101, 102, 103, 104, 105},
    12, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6},
         {6, 7}},
    6, {{4, {0, 3, 2, 1}}, {4, {0, 1, 5, 4}}, {4, {0, 4, 7, 3}}, {4, {1, 2, 6, 5}},
        {4, {2, 3, 7, 6}}, {4, {4, 5, 6, 7}}}};
static const Figure PRISM = {
    3, FORM_PRISM,
    {6, 13, 90, 91, 106, 107, 108, 109, 110}, {0, 18, 111, 112, 113, 114, 115, 116, 117},
    9, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
    5, {{3, {0, 2, 1}}, {3, {3, 4, 5}}, {4, {0, 1, 4, 3}}, {4, {0, 3, 5, 2}}, {4, {1, 2, 5, 4}}}};
static const Figure PYRAMID = {
    3, FORM_PYRAMID, {7}, .face_count = 5,
    {{3, {0, 1, 4}}, {3, {3, 0, 4}}, {3, {1, 2, 4}}, {3, {2, 3, 4}}, {4, {0, 3, 2, 1}}}};
/* clang-format on */
static const Figure *const FIGURES[] = {&LINE,       &TRIANGLE, &QUADRILATERAL, &TETRAHEDRON,
                                        &HEXAHEDRON, &PRISM,    &PYRAMID};
enum { POINT_TYPE = 15 };

static int node_count(const Figure *figure, int order, bool is_complete)
{
    if (!is_complete || order == 1)
        return corner_count(figure->dimension, figure->form) + figure->edge_count * (order - 1);
    if (figure->form == FORM_PRISM)
        return node_count(&TRIANGLE, order, true) * (order + 1);
    int count = 1;
    for (int a = 1; a <= figure->dimension; a++)
        count = figure->form == FORM_SIMPLEX ? count * (order + a) / a : count * (order + 1);
    return count;
}

bool element_type(int number, ElementType *type)
{
    *type = (ElementType){number, 0, 1, 1, FORM_SIMPLEX, true};
    for (size_t f = 0; number > 0 && f < COUNT_OF(FIGURES); f++)
        for (int order = 1; order <= MAX_ORDER; order++) {
            const Figure *figure = FIGURES[f];
            bool is_complete = figure->complete[order - 1] == number;
            if (!is_complete && figure->incomplete[order - 1] != number)
                continue;
            int nodes = node_count(figure, order, is_complete);
            *type =
                (ElementType){number, figure->dimension, order, nodes, figure->form, is_complete};
            return true;
        }
    return number == POINT_TYPE;
}

bool is_curved_pyramid(int number)
{
    return number == 14 || number == 19 || (number >= 118 && number <= 131);
}

static const Figure *figure_of(const ElementType *type)
{
    size_t f = 0;
    while (f + 1 < COUNT_OF(FIGURES) &&
           (FIGURES[f]->dimension != type->dimension || FIGURES[f]->form != type->form))
        f++;
    return FIGURES[f];
}

int element_faces(const ElementType *type, const ElementFace **faces)
{
    const Figure *figure = figure_of(type);
    *faces = figure->faces;
    return figure->face_count;
}

static Station stepped(Station start, Station from, Station to, int steps, int order)
{
    for (int a = 0; a < MAX_DIMENSION; a++)
        start.at[a] += (to.at[a] - from.at[a]) / order * steps;
    return start;
}

static Station *list_nodes(const Figure *figure, const Station *corners, int order,
                           bool is_complete, Station *next);

/* The inner nodes are those of a smaller figure, whose corners are a step in along each edge. */
static Station *list_inner_nodes(const Figure *figure, const Station *corners, int order,
                                 Station *next)
{
    int inner_order = order - (figure->form == FORM_SIMPLEX ? figure->dimension + 1 : 2);
    if (inner_order < 0)
        return next;
    Station inner[MAX_CORNERS] = {0};
    for (int c = 0; c < corner_count(figure->dimension, figure->form); c++)
        inner[c] = corners[c];
    for (int e = 0; e < figure->edge_count; e++)
        for (int end = 0; end < 2; end++) {
            int from = figure->edges[e][end], to = figure->edges[e][1 - end];
            inner[from] = stepped(inner[from], corners[from], corners[to], 1, order);
        }
    return list_nodes(figure, inner, inner_order, true, next);
}

/* A column stands on each inner node of the base. It lists its two ends first, as a line does. */
static Station *list_inner_prism_nodes(const Station *corners, int order, Station *next)
{
    Station base[MAX_ORDER * MAX_ORDER];
    const Station *end = list_inner_nodes(&TRIANGLE, corners, order, base);
    for (const Station *foot = base; foot < end; foot++)
        for (int i = 0; i < order - 1; i++)
            *next++ = stepped(*foot, corners[0], corners[3],
                              i == 0   ? 1
                              : i == 1 ? order - 1
                                       : i,
                              order);
    return next;
}

static Station *list_nodes(const Figure *figure, const Station *corners, int order,
                           bool is_complete, Station *next)
{
    for (int c = 0; c < (order ? corner_count(figure->dimension, figure->form) : 1); c++)
        *next++ = corners[c];
    for (int e = 0; e < figure->edge_count; e++)
        for (int step = 1; step < order; step++) {
            Station from = corners[figure->edges[e][0]];
            *next++ = stepped(from, from, corners[figure->edges[e][1]], step, order);
        }
    if (!is_complete)
        return next;
    for (int f = 0; f < figure->face_count; f++) {
        Station face[MAX_CORNERS] = {0};
        for (int c = 0; c < figure->faces[f].count; c++)
            face[c] = corners[figure->faces[f].nodes[c]];
        next = list_inner_nodes(figure->faces[f].count == 3 ? &TRIANGLE : &QUADRILATERAL, face,
                                order, next);
    }
    return figure->form == FORM_PRISM ? list_inner_prism_nodes(corners, order, next)
                                      : list_inner_nodes(figure, corners, order, next);
}

void element_stations(const ElementType *type, Station stations[MAX_ELEMENT_NODES])
{
    Station corners[MAX_CORNERS] = {0};
    for (int c = 0; c < corner_count(type->dimension, type->form); c++)
        for (int a = 0; a < type->dimension; a++)
            corners[corner_node(type->form, c)].at[a] =
                type->order * corner_coordinate(type->form, c, a);
    list_nodes(figure_of(type), corners, type->order, type->is_complete, stations);
}
