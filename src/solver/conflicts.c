#include "solver/conflicts.h"

#include <math.h>

#include "problem/sites.h"

/* Of the largest value on the boundary. A smaller jump may be the rounding of typed coordinates. */
static const double LEAST_JUMP = 1e-7;

typedef struct {
    bool is_set;
    int side;
    double value;
} Claim;

typedef struct {
    Claim *claims; /* by vertex */
    double largest, jump;
    int vertex;
    Claim rivals[2];
} Tally;

static void add_claim(Tally *tally, int vertex, Claim claim)
{
    Claim *first = &tally->claims[vertex];
    if (!first->is_set)
        *first = claim;
    double jump = fabs(claim.value - first->value);
    if (first->side != claim.side && jump > tally->jump) {
        tally->jump = jump;
        tally->vertex = vertex;
        tally->rivals[0] = *first;
        tally->rivals[1] = claim;
    }
}

/* The facet's vertices, and a point within it that gives the values a scale. */
static bool tally_facet(Tally *tally, const Program *given, const Mesh *mesh, int block, int facet,
                        Arena *scratch, Error *error)
{
    int vertices[MAX_CORNERS / 2], count = facet_vertices(mesh, block, facet, vertices);
    double *coordinates[MAX_DIMENSION], within[MAX_DIMENSION] = {0.43, 0.43, 0.43};
    within[facet / 2] = facet % 2;
    Mapped mapped = block_map(mesh, block, within);
    Sites sites;
    arena_reset(scratch);
    if (!sites_allocate(&sites, coordinates, mesh->dimension, count + 1, scratch))
        return RAISE_NO_MEMORY(error);
    for (int axis = 0; axis < mesh->dimension; axis++) {
        for (int i = 0; i < count; i++)
            coordinates[axis][i] =
                mesh->vertices[area(vertices[i], mesh->dimension) + (size_t)axis];
        coordinates[axis][count] = block_corner(mesh, block, 0)[axis] + mapped.offset[axis];
    }
    const double *values = sites_evaluate(&sites, given, 1, scratch, error);
    for (int i = 0; values && i <= count; i++) {
        if (!isfinite(values[i]))
            continue;
        tally->largest = fmax(tally->largest, fabs(values[i]));
        if (i < count)
            add_claim(tally, vertices[i],
                      (Claim){true, mesh->blocks[block].side[facet], values[i]});
    }
    return values != NULL;
}

static bool gives_plain_value(const Operator *rows, const Data *data)
{
    return !rows->has_derivatives &&
           formula_variables(data->problem->formulas, data_of(data, rows)->formula) >>
                   VARIABLE_NX ==
               0;
}

bool warn_of_conflicts(const Operators *operators, const Data *data, const Mesh *mesh,
                       Warnings *warnings, Error *error)
{
    Arena arena = {0}, scratch = {0};
    Tally tally = {.claims = ARENA_NEW(&arena, Claim, mesh->vertex_count)};
    bool sound = tally.claims || RAISE_NO_MEMORY(error);
    for (int b = 0; b < mesh->block_count; b++)
        for (int facet = 0; sound && facet < 2 * mesh->dimension; facet++) {
            const Block *block = &mesh->blocks[b];
            if (block->side[facet] == NO_SIDE)
                continue;
            const Operator *rows =
                &operators->regions[block->region].boundary[block->side[facet]][0];
            sound = !gives_plain_value(rows, data) ||
                    tally_facet(&tally, data_of(data, rows)->bounded.program, mesh, b, facet,
                                &scratch, error);
        }
    const char **names = operators->problem->domain.side_names;
    if (sound && tally.jump > LEAST_JUMP * tally.largest)
        warnings_add(
            warnings,
            "sides '%s' and '%s' give conflicting values, %.9g and %.9g, at the corner %s: "
            "the solution jumps there, and the flux through both is unbounded",
            names[tally.rivals[0].side], names[tally.rivals[1].side], tally.rivals[0].value,
            tally.rivals[1].value,
            position_text(mesh->dimension, mesh->vertices + area(tally.vertex, mesh->dimension))
                .text);
    arena_free(&scratch);
    arena_free(&arena);
    return sound;
}
