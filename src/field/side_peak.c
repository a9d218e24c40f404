/* The search goes by the leaves' facets, which are as fine as the data needed. */
#include "field/side_peak.h"

#include <float.h>
#include <math.h>

#include "field/climb.h"
#include "field/dirichlet_parts.h"

enum { MOST_CLIMBERS = 32, ROUNDS = 32, ROUNDS_WITH_ALL = 2, FIRST_STEPS = 12, STEPS = 6 };
/* What a formula's operations leave of the size of its values. */
static const double ROUNDING = 16 * DBL_EPSILON;

typedef struct {
    const Space *space;
    const Data *data;
    const Forest *forest;
    double sign;
    double largest; /* of the values that were seen */
    Climber *climbers;
    int count;
    Arena scratch;
} Search;

/* It keeps clear of the facet's rim, where the formula may give what belongs to another side. */
static void to_reference(const DirichletFacet *held, const Leaf *leaf, const double *unit,
                         double *reference)
{
    for (int axis = 0; axis < held->mesh->dimension; axis++) {
        double clearance = axis == held->facet / 2 ? 0 : held_resolution(held, axis);
        reference[axis] = leaf_reference(leaf, axis, unit[axis]);
        reference[axis] = fmin(fmax(reference[axis], clearance), 1 - clearance);
    }
}

static bool climb(Search *search, Climber *climber, int steps)
{
    Stride stride = {search->forest->mesh->dimension, steps};
    DirichletFacet held =
        leaf_dirichlet_facet(search->space, search->data, climber->leaf, climber->facet);
    int count = stride_points(stride, climber->facet);
    arena_reset(&search->scratch);
    double *references = ARENA_NEW(&search->scratch, double, area(count, MAX_DIMENSION));
    for (int i = 0; references && i < count; i++) {
        double unit[MAX_DIMENSION];
        climber_point(climber, stride, i, unit);
        to_reference(&held, &search->forest->leaves[climber->leaf], unit,
                     references + area(i, MAX_DIMENSION));
    }
    double *heights = references ? held_values(&held, references, count, &search->scratch) : NULL;
    if (!heights)
        return false;
    for (int i = 0; i < count; i++) {
        heights[i] = isfinite(heights[i]) ? search->sign * heights[i] : NAN;
        search->largest = fmax(search->largest, fabs(heights[i]));
    }
    climber_move(climber, stride, heights, highest_point(climber, stride, heights));
    return true;
}

/* A constant needs no search. It is placed on its widest leaf, far from any singular point. */
static void list_facets(Search *search, Peak *constant)
{
    const Forest *forest = search->forest;
    int level = 0;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++)
        for (int facet = 0; facet < 2 * forest->mesh->dimension; facet++) {
            const RightHandSide *datum =
                leaf_dirichlet_facet(search->space, search->data, leaf, facet).datum;
            Climber climber = climber_start(leaf, facet, -INFINITY);
            double value;
            if (!datum)
                continue;
            if (!formula_is_constant(search->data->problem->formulas, datum->formula, &value)) {
                search->climbers[search->count++] = climber;
            } else if (search->sign * value > constant->height ||
                       (search->sign * value == constant->height &&
                        forest->leaves[leaf].level < level)) {
                constant->height = search->sign * value;
                leaf_point(search->space->decomposition, leaf, climber.unit, constant->at);
                level = forest->leaves[leaf].level;
            }
        }
}

/* Takes the last step, onto the facet's rim if the peak is there. */
static bool settle(Search *search, const Climber *climber, Peak *peak)
{
    DirichletFacet held =
        leaf_dirichlet_facet(search->space, search->data, climber->leaf, climber->facet);
    double reference[MAX_DIMENSION] = {0}, inwards[MAX_DIMENSION] = {0};
    to_reference(&held, &search->forest->leaves[climber->leaf], climber->unit, reference);
    for (int axis = 0; axis < held.mesh->dimension; axis++)
        if (axis != held.facet / 2 &&
            fmin(reference[axis], 1 - reference[axis]) < 2 * held_resolution(&held, axis)) {
            reference[axis] = round(reference[axis]);
            inwards[axis] = 1 - 2 * reference[axis];
        }
    Limit limit;
    if (!held_limit(&held, reference, inwards, &search->scratch, &limit))
        return false;
    peak->height = fmax(climber->height, search->sign * limit.value);
    peak->uncertainty = fmax(limit.doubt, ROUNDING * search->largest);
    block_point(held.mesh, held.block, reference, peak->at);
    return true;
}

static bool search_facets(Search *search, Peak *peak)
{
    list_facets(search, peak);
    if (search->count == 0)
        return true;
    int first_steps = search->forest->mesh->dimension == 2 ? FIRST_STEPS : STEPS;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < search->count; i++)
            if (!climb(search, &search->climbers[i], round == 0 ? first_steps : STEPS))
                return false;
        climbers_sort(search->climbers, search->count);
        search->count = min_int(round < ROUNDS_WITH_ALL ? search->count : (search->count + 1) / 2,
                                MOST_CLIMBERS);
    }
    Peak found = {0};
    if (!settle(search, &search->climbers[0], &found))
        return false;
    if (found.height > peak->height)
        *peak = found;
    return true;
}

bool find_side_peak(const Space *space, const Data *data, double sign, Peak *peak)
{
    Arena arena = {0};
    Search search = {space, data, decomposition_forest(space->decomposition), .sign = sign};
    size_t facets = 1;
    for (int leaf = 0; leaf < search.forest->leaf_count; leaf++)
        for (int facet = 0; facet < 2 * search.forest->mesh->dimension; facet++)
            facets += leaf_dirichlet_facet(space, data, leaf, facet).datum != NULL;
    search.climbers = ARENA_NEW(&arena, Climber, facets);
    *peak = (Peak){-INFINITY, {NAN, NAN, NAN}, 0};
    bool sound = search.climbers && search_facets(&search, peak);
    arena_free(&search.scratch);
    arena_free(&arena);
    return sound;
}
