/* The paper's scheme, in 2D: uniform points, and the cross points as coarse space. */
#include "layout/collocation.h"

typedef struct {
    int points;
    const double *end_value[2], *end_flux[2];
    /* By which ends are cross points (bit 0 the start, bit 1 the end), less their hat functions. */
    const double *middle[4];
    bool hats;
} Tables;

static bool has_corner(const Port *ports, int count, int64_t id)
{
    for (int i = 0; i < count; i++)
        if (ports[i].kind == COARSE_VALUES && ports[i].joint.id == id)
            return true;
    return false;
}

static int paper_ports(const Collocation *collocation, int cell, Port *ports)
{
    const Tables *tables = collocation->tables;
    Face faces[MAX_FACES];
    int face_count = cell_faces(collocation->decomposition, cell, faces), count = 0;
    for (int face = 0; face < face_count; face++) {
        if (faces[face].neighbour == NO_CELL)
            continue;
        Joint edge = faces[face].joint;
        unsigned crossings = 0;
        for (int end = 0; end < 2; end++) {
            Joint corner = cell_corner(collocation->decomposition, cell, face, end);
            if (corner.cell_count == 0)
                continue;
            crossings |= 1U << end;
            if (!has_corner(ports, count, corner.id))
                ports[count++] =
                    (Port){corner, COARSE_VALUES, 0, face, 1, tables->end_value[end], 1};
            ports[count++] =
                (Port){edge, COARSE_FLUXES, 1 + end, face, 1, tables->end_flux[end], 1};
        }
        int rows = tables->points - 2;
        const double *values = tables->middle[tables->hats ? crossings : 0];
        ports[count++] = (Port){edge, FINE_VALUES, 0, face, rows, values, 1};
        ports[count++] = (Port){edge, FINE_FLUXES, 0, face, rows, tables->middle[0], 1};
    }
    return count;
}

/* The point at `end`, or the mean over the edge without its other end. */
static const double *end_row(int points, int end, bool mean, Arena *arena)
{
    double *row = ARENA_NEW(arena, double, points);
    if (row && mean)
        for (int i = 0; i < points - 1; i++)
            row[i + end] = 1.0 / (points - 1);
    else if (row)
        row[end ? points - 1 : 0] = 1;
    return row;
}

/* The rows of the paper's inverse transition matrix that belong to an edge's inner points. */
static const double *middle_rows(const Rule *rule, unsigned crossings, Arena *arena)
{
    int rows = rule->count - 2;
    double *matrix = ARENA_NEW(arena, double, area(rows, rule->count));
    for (int i = 0; matrix && i < rows; i++) {
        double t = rule->node[i + 1];
        matrix[area(rows, i + 1) + (size_t)i] = 1;
        if (crossings & 1U)
            matrix[i] = t - 1;
        if (crossings & 2U)
            matrix[area(rows, rule->count - 1) + (size_t)i] = -t;
    }
    return matrix;
}

static bool make_tables(Tables *tables, const Rule *rule, const SpacePlan *plan, Arena *arena)
{
    bool plain = plan->method == METHOD_DDELM, made = true;
    tables->points = rule->count;
    tables->hats = !plain && !plan->no_corner_hat;
    for (int end = 0; end < 2; end++) {
        tables->end_value[end] = end_row(rule->count, end, false, arena);
        tables->end_flux[end] = end_row(rule->count, end, !plain && !plan->no_corner_mean, arena);
        made &= tables->end_value[end] && tables->end_flux[end];
    }
    for (unsigned crossings = 0; crossings < COUNT_OF(tables->middle); crossings++)
        made &= (tables->middle[crossings] = middle_rows(rule, crossings, arena)) != NULL;
    return made;
}

Collocation *collocation_paper(const Decomposition *decomposition, const SpacePlan *plan,
                               Arena *arena)
{
    Collocation *collocation = ARENA_NEW(arena, Collocation, 1);
    Tables *tables = ARENA_NEW(arena, Tables, 1);
    Rule rule;
    if (!collocation || !tables || !rule_uniform(&rule, plan->points, arena) ||
        !make_tables(tables, &rule, plan, arena))
        return NULL;
    *collocation = (Collocation){.decomposition = decomposition,
                                 .inside_rule = {rule.count - 2, rule.node + 1, rule.weight + 1},
                                 .face_rule = rule,
                                 .has_coarse_space = plan->method != METHOD_DDELM,
                                 .is_all_coarse = plan->method == METHOD_DIRECT,
                                 .interior_weight = 1,
                                 .faces_share_ends = true,
                                 .ports = paper_ports,
                                 .tables = tables};
    return collocation;
}
