#include "problem/data_faults.h"

#include <math.h>
#include <stdio.h>

enum { LATTICE_STEPS = 32, BISECTIONS = 60 };
static const double SMALLEST_JUMP = 1e-9;

typedef struct {
    char text[96];
} PointText;

static PointText point_text(const Sites *sites, int site)
{
    PointText point = {""};
    int length = 0;
    for (int axis = 0; axis < MAX_DIMENSION && sites->variable[axis]; axis++)
        length += snprintf(point.text + length, sizeof point.text - (size_t)length, "%s%.6g",
                           axis == 0 ? "(" : ", ", sites->variable[axis][site]);
    point.text[length] = ')';
    return point;
}

static const char *datum_name(const Problem *problem, const Datum *datum)
{
    const Equation *equation = problem->equation;
    for (int k = 0; k < equation->key_count; k++)
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            if (datum == &problem->materials[0].data[k][axis])
                return equation->keys[k].name;
    for (int side = 0; side < problem->side_count; side++)
        for (int k = 0; k < equation->boundary_key_count; k++)
            if (datum == &problem->sides[side].data[k])
                return equation->boundary_keys[k].name;
    return "exact";
}

void blame_datum(const Operators *operators, const Datum *datum, const Sites *sites, int site,
                 double value, Error *error)
{
    error_set_at(error, datum->place,
                 "%s'%s'%s is %s at %s: look for a division by zero, an overflow, or a root, power "
                 "or logarithm of a negative number",
                 isfinite(value) ? "a derivative of " : "", datum_name(operators->problem, datum),
                 datum->manufactured ? ", derived from 'exact'," : "",
                 isnan(value)   ? "not a number (NaN)"
                 : isinf(value) ? "infinite"
                                : "not finite",
                 point_text(sites, site).text);
}

static bool refuse_sign(const Coefficient *coefficient, const Sites *sites, int site, double value,
                        Error *error)
{
    return RAISE_AT(error, coefficient->datum->place,
                    "'%s' is %.6g at %s, but must be positive everywhere: check its sign and range",
                    coefficient->key->name, value, point_text(sites, site).text);
}

/* The coefficient that the stiffness is made of, for a message about its jumps or derivatives. */
static const Datum *stiffness_datum(const Operators *operators)
{
    for (int i = 0; i < operators->coefficient_count; i++)
        if (operators->coefficients[i].key->is_positive)
            return operators->coefficients[i].datum;
    return &operators->problem->materials[0].data[0][0];
}

void blame_coefficient(const Operators *operators, const Sites *sites, int site, Arena *arena,
                       Error *error)
{
    for (int i = 0; i < operators->coefficient_count; i++) {
        const Coefficient *coefficient = &operators->coefficients[i];
        const double *values = sites_evaluate(sites, coefficient->program, 1, arena, error);
        if (values && !isfinite(values[site]))
            blame_datum(operators, coefficient->datum, sites, site, values[site], error);
        else if (values && coefficient->key->is_positive && values[site] <= 0)
            refuse_sign(coefficient, sites, site, values[site], error);
    }
    blame_datum(operators, stiffness_datum(operators), sites, site, 0, error);
}

static bool lattice_sites(const Domain *domain, Sites *sites, Arena *arena)
{
    *sites = (Sites){.count = 1};
    for (int axis = 0; axis < domain->dimension; axis++)
        sites->count *= LATTICE_STEPS + 1;
    for (int axis = 0, stride = 1; axis < domain->dimension; axis++, stride *= LATTICE_STEPS + 1) {
        double *x = ARENA_DOUBLES(arena, (size_t)sites->count);
        if (!x)
            return false;
        for (int i = 0; i < sites->count; i++) {
            double t = (double)(i / stride % (LATTICE_STEPS + 1)) / LATTICE_STEPS;
            x[i] = (1 - t) * domain->lower[axis] + t * domain->upper[axis];
        }
        sites->variable[axis] = x;
    }
    return true;
}

bool check_positive_coefficients(const Operators *operators, Arena *arena, Error *error)
{
    Sites sites;
    if (!lattice_sites(&operators->problem->domain, &sites, arena))
        return RAISE_NO_MEMORY(error);
    for (int i = 0; i < operators->coefficient_count; i++) {
        const Coefficient *coefficient = &operators->coefficients[i];
        if (!coefficient->key->is_positive)
            continue;
        const double *values = sites_evaluate(&sites, coefficient->program, 1, arena, error);
        if (!values)
            return false;
        /* A NaN passes: sin(r)/r has one at a lattice point, and is a fine coefficient. */
        for (int site = 0; site < sites.count; site++)
            if (values[site] <= 0)
                return refuse_sign(coefficient, &sites, site, values[site], error);
    }
    return true;
}

const Key *find_resonant_coefficient(const Operators *operators, Arena *arena)
{
    Sites sites;
    bool has_sites = lattice_sites(&operators->problem->domain, &sites, arena);
    for (int i = 0; has_sites && i < operators->coefficient_count; i++) {
        const Coefficient *coefficient = &operators->coefficients[i];
        if (!coefficient->key->resonates_if_negative)
            continue;
        const double *values = sites_evaluate(&sites, coefficient->program, 1, arena, &(Error){0});
        for (int site = 0; values && site < sites.count; site++)
            if (values[site] < 0)
                return coefficient->key;
    }
    return NULL;
}

/* A point on each segment from the centre to a site. */
typedef struct {
    Sites sites;
    double *x[MAX_DIMENSION];
} Probes;

static bool probes_create(Probes *probes, int dimension, int count, Arena *arena)
{
    *probes = (Probes){.sites.count = count};
    for (int axis = 0; axis < dimension; axis++) {
        probes->sites.variable[axis] = probes->x[axis] = ARENA_DOUBLES(arena, (size_t)count);
        if (!probes->x[axis])
            return false;
    }
    return true;
}

/* Moves `near` and `far` to the two sides of a change of branch, where there is one between them.
 */
static bool close_in(const Operators *operators, Probes *near, Probes *far, Arena *arena,
                     Error *error)
{
    int count = near->sites.count;
    const Program *branches = operators->stiffness_branches;
    const double *home = sites_evaluate(&near->sites, branches, 1, arena, error);
    double *branch = ARENA_DOUBLES(arena, (size_t)count);
    double *scratch = ARENA_DOUBLES(arena, program_scratch_size(branches));
    Probes middle;
    if (!home || !branch || !scratch || !probes_create(&middle, operators->dimension, count, arena))
        return RAISE_NO_MEMORY(error);
    for (int step = 0; step < BISECTIONS; step++) {
        for (int axis = 0; axis < operators->dimension; axis++)
            for (int i = 0; i < count; i++)
                middle.x[axis][i] = (near->x[axis][i] + far->x[axis][i]) / 2;
        program_run(branches, (size_t)count, middle.sites.variable, branch, scratch);
        for (int axis = 0; axis < operators->dimension; axis++)
            for (int i = 0; i < count; i++)
                (branch[i] == home[i] ? near : far)->x[axis][i] = middle.x[axis][i];
    }
    return true;
}

bool check_stiffness_continuous(const Operators *operators, const double *centre,
                                const Sites *sites, Arena *arena, Error *error)
{
    if (!operators->stiffness_branches)
        return true;
    Probes near, far;
    if (!probes_create(&near, operators->dimension, sites->count, arena) ||
        !probes_create(&far, operators->dimension, sites->count, arena))
        return RAISE_NO_MEMORY(error);
    for (int axis = 0; axis < operators->dimension; axis++)
        for (int i = 0; i < sites->count; i++) {
            near.x[axis][i] = centre[axis];
            far.x[axis][i] = sites->variable[axis][i];
        }
    if (!close_in(operators, &near, &far, arena, error))
        return false;
    const double *inner = sites_evaluate(&near.sites, operators->stiffness, 1, arena, error);
    const double *outer = sites_evaluate(&far.sites, operators->stiffness, 1, arena, error);
    if (!inner || !outer)
        return false;
    const Datum *datum = stiffness_datum(operators);
    for (int i = 0; i < sites->count; i++)
        if (fabs(outer[i] - inner[i]) > SMALLEST_JUMP * inner[i])
            return RAISE_AT(error, datum->place,
                            "'%s' jumps from %.6g to %.6g at %s, inside a subdomain: choose "
                            "--subdomains so that the jump lies on their edges, or smooth it",
                            datum_name(operators->problem, datum), inner[i], outer[i],
                            point_text(&far.sites, i).text);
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
