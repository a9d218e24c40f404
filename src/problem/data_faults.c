#include "problem/data_faults.h"

#include <math.h>

enum { BISECTIONS = 60 };
static const double SMALLEST_JUMP = 1e-9;

/* A point on each segment from a start to a site. */
typedef struct {
    Sites sites;
    double *x[MAX_DIMENSION];
} Probes;

static bool probes_create(Probes *probes, const Region *region, int count, Arena *arena)
{
    return sites_allocate(&probes->sites, probes->x, region->problem->domain.dimension, count,
                          arena);
}

/* Moves `near` and `far` to the two sides of a change of branch, where there is one between them.
 */
static bool close_in(const Region *region, Probes *near, Probes *far, Arena *arena, Error *error)
{
    int count = near->sites.count;
    const Program *branches = region->stiffness_branches;
    const double *home = sites_evaluate(&near->sites, branches, 1, arena, error);
    double *branch = ARENA_DOUBLES(arena, (size_t)count);
    double *scratch = ARENA_DOUBLES(arena, program_scratch_size(branches));
    Probes middle;
    if (!home || !branch || !scratch || !probes_create(&middle, region, count, arena))
        return RAISE_NO_MEMORY(error);
    for (int step = 0; step < BISECTIONS; step++) {
        for (int axis = 0; axis < region->problem->domain.dimension; axis++)
            for (int i = 0; i < count; i++)
                middle.x[axis][i] = (near->x[axis][i] + far->x[axis][i]) / 2;
        program_run(branches, (size_t)count, middle.sites.variable, branch, scratch);
        for (int axis = 0; axis < region->problem->domain.dimension; axis++)
            for (int i = 0; i < count; i++)
                (branch[i] == home[i] ? near : far)->x[axis][i] = middle.x[axis][i];
    }
    return true;
}

bool check_stiffness_continuous(const Region *region, const Sites *starts, const Sites *sites,
                                Arena *arena, Error *error)
{
    if (!region->stiffness_branches)
        return true;
    Probes near, far;
    if (!probes_create(&near, region, sites->count, arena) ||
        !probes_create(&far, region, sites->count, arena))
        return RAISE_NO_MEMORY(error);
    for (int axis = 0; axis < region->problem->domain.dimension; axis++)
        for (int i = 0; i < sites->count; i++) {
            near.x[axis][i] = starts->variable[axis][i % starts->count];
            far.x[axis][i] = sites->variable[axis][i];
        }
    if (!close_in(region, &near, &far, arena, error))
        return false;
    const double *inner = sites_evaluate(&near.sites, region->stiffness, 1, arena, error);
    const double *outer = sites_evaluate(&far.sites, region->stiffness, 1, arena, error);
    if (!inner || !outer)
        return false;
    const Datum *datum = stiffness_datum(region);
    for (int i = 0; i < sites->count; i++)
        if (fabs(outer[i] - inner[i]) > SMALLEST_JUMP * inner[i])
            return RAISE_AT(error, datum->place,
                            "'%s' jumps from %.6g to %.6g at %s, inside a subdomain, and "
                            "subdomains cannot follow that jump: describe the two parts with "
                            "'regions' and 'materials', or smooth it",
                            datum_name(region->problem, datum), inner[i], outer[i],
                            site_text(&far.sites, i).text);
    return true;
}

bool check_magnitude(const Problem *problem, double size, Error *error)
{
    if (size == 0 || (size > 1e-120 && size < 1e120))
        return true;
    return RAISE_AT(error, (Place){.source = problem->path},
                    "the solution is too %s to be squared in double precision: state the problem "
                    "in other units",
                    size < 1 ? "small" : "large");
}
