#include "solver/conflicts.h"

#include <math.h>

#include "problem/side_values.h"

/* A jump at single points of a solid's edge leaves the flux bounded, so the ends are left out. */
enum { POINTS_ON_EDGE = 32 };

typedef struct {
    const Ridge *ridge;
    double along, jump; /* which is 0 if there is none */
    Limit limits[2];
} Meeting;

static DirichletFacet held_by(const Boundary *boundary, int block, int facet)
{
    return held_facet(boundary->operators, boundary->data, boundary->mesh, block, facet);
}

static double jump_between(const Boundary *boundary, Limit a, Limit b)
{
    double jump = fabs(a.value - b.value);
    return jump > a.doubt + b.doubt + boundary->least_jump && isfinite(jump) ? jump : 0;
}

static bool meet(const Boundary *boundary, Meeting *meeting, Arena *scratch)
{
    arena_reset(scratch);
    for (int i = 0; i < 2; i++) {
        Flank flank = meeting->ridge->flanks[i];
        DirichletFacet held = held_by(boundary, flank.block, flank.facet);
        if (!held.datum)
            return true;
        double reference[MAX_DIMENSION], inwards[MAX_DIMENSION] = {0};
        ridge_reference(boundary->mesh, meeting->ridge, flank, meeting->along, reference);
        inwards[flank.across / 2] = flank.across % 2 ? -1 : 1;
        if (!held_limit(&held, reference, inwards, scratch, &meeting->limits[i]))
            return false;
    }
    meeting->jump = jump_between(boundary, meeting->limits[0], meeting->limits[1]);
    return true;
}

bool jumps_at_ridge(const Boundary *boundary, const Ridge *ridge, double along, bool *jumps)
{
    Arena scratch = {0};
    Meeting meeting = {ridge, .along = along};
    bool sound = meet(boundary, &meeting, &scratch);
    arena_free(&scratch);
    *jumps = meeting.jump > 0;
    return sound;
}

bool jumps_in_facet(const Boundary *boundary, int block, int facet, const double *reference,
                    bool *jumps)
{
    /* A line of jumps may run along one of them, but not along both. */
    static const double DIRECTIONS[][MAX_DIMENSION] = {{1, 0.8, 0.6}, {0.6, -1, 0.8}};
    DirichletFacet held = held_by(boundary, block, facet);
    Arena scratch = {0};
    bool sound = true;
    *jumps = false;
    for (size_t i = 0; held.datum && sound && i < COUNT_OF(DIRECTIONS); i++) {
        const double *ahead = DIRECTIONS[i], back[] = {-ahead[0], -ahead[1], -ahead[2]};
        Limit first, second;
        sound = held_limit(&held, reference, ahead, &scratch, &first) &&
                held_limit(&held, reference, back, &scratch, &second);
        *jumps |= sound && jump_between(boundary, first, second) > 0;
    }
    arena_free(&scratch);
    return sound;
}

static double shown_value(Limit limit)
{
    return fabs(limit.value) > limit.doubt ? limit.value : 0;
}

static void warn_of(const Boundary *boundary, const Meeting *meeting, Warnings *warnings)
{
    const Mesh *mesh = boundary->mesh;
    const char **names = boundary->data->problem->domain.side_names;
    const Flank *flanks = meeting->ridge->flanks;
    double reference[MAX_DIMENSION];
    ridge_reference(mesh, meeting->ridge, flanks[0], meeting->along, reference);
    Mapped mapped = block_map(mesh, flanks[0].block, reference);
    for (int axis = 0; axis < mesh->dimension; axis++)
        mapped.offset[axis] += block_corner(mesh, flanks[0].block, 0)[axis];
    warnings_add(warnings,
                 "sides '%s' and '%s' give conflicting values, %.9g and %.9g, %s %s: the solution "
                 "jumps there, and the flux through both is unbounded",
                 names[flank_side(mesh, flanks[0])], names[flank_side(mesh, flanks[1])],
                 shown_value(meeting->limits[0]), shown_value(meeting->limits[1]),
                 mesh->dimension == 2 ? "at the corner" : "on their edge at",
                 position_text(mesh->dimension, mapped.offset).text);
}

bool find_conflicts(const Boundary *boundary, bool *conflicting, Warnings *warnings)
{
    const Ridges *ridges = &boundary->ridges;
    int points = boundary->mesh->dimension == 2 ? 1 : POINTS_ON_EDGE;
    Arena scratch = {0};
    Meeting worst = {0};
    bool sound = true;
    for (const Ridge *ridge = ridges->items; ridge < ridges->items + ridges->count; ridge++) {
        int first = flank_side(boundary->mesh, ridge->flanks[0]),
            second = flank_side(boundary->mesh, ridge->flanks[1]);
        for (int i = 0; sound && first != second && i < points; i++) {
            Meeting meeting = {ridge, .along = (i + 0.5) / points};
            sound = meet(boundary, &meeting, &scratch);
            if (meeting.jump > 0)
                conflicting[first] = conflicting[second] = true;
            if (meeting.jump > worst.jump)
                worst = meeting;
        }
    }
    arena_free(&scratch);
    if (sound && worst.ridge)
        warn_of(boundary, &worst, warnings);
    return sound;
}
