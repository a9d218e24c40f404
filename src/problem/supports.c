#include "problem/supports.h"

#include <math.h>

#include "mesh/ridges.h"

/* In radians. The second takes in a regular polygon of twelve sides. */
static const double STRAIGHT = 1e-4, GENTLE = 0.53;
enum { SECOND_CONDITION = 1, FEWEST_TURNS_OF_A_CURVE = 3 };

static bool is_hinged(const Operators *operators, const Data *data, const Mesh *mesh, Flank flank)
{
    const Region *region = &operators->regions[block_zone(&mesh->blocks[flank.block])];
    const Operator *rows = &region->boundary[flank_side(mesh, flank)][SECOND_CONDITION];
    const RightHandSide *right = data_of(data, rows);
    return derivative_order(rows->derivative[0]) == 2 && !right->datum->manufactured &&
           right->formula == FORMULA_ZERO;
}

static bool is_curved(const Mesh *mesh, Flank flank)
{
    double normals[3][MAX_DIMENSION], turn = 0;
    for (int i = 0; i < 3; i++) {
        double reference[MAX_DIMENSION] = {i / 2.0, i / 2.0};
        reference[flank.facet / 2] = flank.facet % 2;
        Mapped mapped = block_map(mesh, flank.block, reference);
        facet_normal(2, &mapped, flank.facet, normals[i]);
        turn = fmax(turn, hypot(normals[i][0] - normals[0][0], normals[i][1] - normals[0][1]));
    }
    return turn > STRAIGHT;
}

bool find_false_supports(const Operators *operators, const Data *data, const Mesh *mesh,
                         FalseSupports *found)
{
    *found = (FalseSupports){.curved_side = NO_SIDE};
    if (data->problem->equation->properties.order != 4)
        return true;
    Arena arena = {0};
    Ridges ridges;
    bool sound = mesh_ridges(&ridges, mesh, &arena);
    int gentle_turns = 0, faceted_side = NO_SIDE;
    for (int r = 0; r < ridges.count; r++) {
        const Ridge *ridge = &ridges.items[r];
        int hinged = 0;
        for (const Flank *flank = ridge->flanks; flank < ridge->flanks + 2; flank++) {
            if (!is_hinged(operators, data, mesh, *flank))
                continue;
            hinged++;
            if (found->curved_side == NO_SIDE && is_curved(mesh, *flank))
                found->curved_side = flank_side(mesh, *flank);
        }
        double turn = M_PI - ridge->angle;
        if (hinged < 2 || fabs(turn) <= STRAIGHT)
            continue;
        if (fabs(turn) <= GENTLE && ++gentle_turns == FEWEST_TURNS_OF_A_CURVE)
            faceted_side = flank_side(mesh, ridge->flanks[0]);
        if (turn < 0 && !found->inner_corner)
            found->inner_corner = mesh->vertices + area(ridge->ends[0], 2);
    }
    if (found->curved_side == NO_SIDE && faceted_side != NO_SIDE)
        *found = (FalseSupports){faceted_side, true, found->inner_corner};
    arena_free(&arena);
    return sound;
}
