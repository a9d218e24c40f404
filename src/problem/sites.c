#include "problem/sites.h"

#include <math.h>

bool sites_allocate(Sites *sites, double *coordinates[MAX_DIMENSION], int dimension, int count,
                    Arena *arena)
{
    *sites = (Sites){.count = count};
    for (int axis = 0; axis < dimension; axis++) {
        sites->variable[axis] = coordinates[axis] = ARENA_DOUBLES(arena, (size_t)count);
        if (!coordinates[axis])
            return false;
    }
    return true;
}

Sites single_site(const double variables[VARIABLE_COUNT], int dimension)
{
    Sites site = {.count = 1};
    for (int v = 0; v < VARIABLE_COUNT; v++)
        site.variable[v] = v % MAX_DIMENSION < dimension ? &variables[v] : NULL;
    return site;
}

PositionText site_text(const Sites *sites, int site)
{
    double point[MAX_DIMENSION];
    int axis = 0;
    for (; axis < MAX_DIMENSION && sites->variable[axis]; axis++)
        point[axis] = sites->variable[axis][site];
    return position_text(axis, point);
}

const char *datum_name(const Problem *problem, const Datum *datum)
{
    const Equation *equation = problem->equation;
    for (int region = 0; region <= problem->domain.region_count; region++)
        for (int k = 0; k < equation->key_count; k++)
            for (int axis = 0; axis < MAX_DIMENSION; axis++)
                if (datum == &problem->materials[region].data[k][axis])
                    return equation->keys[k].name;
    for (int side = 0; side < problem->side_count; side++)
        for (int k = 0; k < equation->boundary_key_count; k++)
            if (datum == &problem->sides[side].data[k])
                return equation->boundary_keys[k].name;
    return "exact";
}

static const Datum *first_callback(const Problem *problem, const Datum *data, int count)
{
    for (int i = 0; i < count; i++) {
        const Datum *datum = data[i].manufactured ? &problem->exact : &data[i];
        if (formula_holds_callback(problem->formulas, datum->formula))
            return datum;
    }
    return NULL;
}

const Datum *callback_datum(const Problem *problem)
{
    const Equation *equation = problem->equation;
    const Datum *found = NULL;
    for (int region = 0; region <= problem->domain.region_count; region++)
        for (int k = 0; !found && k < stated_key_count(equation); k++)
            found = first_callback(problem, problem->materials[region].data[k], MAX_DIMENSION);
    for (int side = 0; !found && side < problem->side_count; side++)
        found = first_callback(problem, problem->sides[side].data, equation->boundary_key_count);
    return found;
}

/* If `value` is finite, a derivative is at fault. */
static void blame_datum(const Problem *problem, const Datum *datum, const Sites *sites, int site,
                        double value, Error *error)
{
    if (formula_holds_callback(problem->formulas, datum->formula))
        error_set_at(error, datum->place,
                     "the C function of '%s' failed, or gave no finite number, at or near %s",
                     datum_name(problem, datum), site_text(sites, site).text);
    error_set_at(error, datum->place,
                 "%s'%s'%s is %s at %s: look for a division by zero, an overflow, or a root, power "
                 "or logarithm of a negative number",
                 isfinite(value) ? "a derivative of " : "", datum_name(problem, datum),
                 datum->manufactured ? ", derived from 'exact'," : "",
                 isnan(value)   ? "not a number (NaN)"
                 : isinf(value) ? "infinite"
                                : "not finite",
                 site_text(sites, site).text);
}

bool refuse_sign(const Coefficient *coefficient, const Sites *sites, int site, double value,
                 Error *error)
{
    return RAISE_AT(error, coefficient->datum->place,
                    "'%s' is %.6g at %s, but must be positive everywhere: check its sign and range",
                    coefficient->key->name, value, site_text(sites, site).text);
}

const Datum *stiffness_datum(const Region *region)
{
    for (int i = 0; i < region->coefficient_count; i++)
        if (region->coefficients[i].key->is_positive)
            return region->coefficients[i].datum;
    return &region->problem->materials[0].data[0][0];
}

static void blame_coefficient(const Region *region, const Sites *sites, int site, Arena *arena,
                              Error *error)
{
    for (int i = 0; i < region->coefficient_count; i++) {
        const Coefficient *coefficient = &region->coefficients[i];
        const double *values = sites_evaluate(sites, coefficient->bounded.program, 1, arena, error);
        if (values && !isfinite(values[site]))
            blame_datum(region->problem, coefficient->datum, sites, site, values[site], error);
        else if (values && coefficient->key->is_positive && values[site] <= 0)
            refuse_sign(coefficient, sites, site, values[site], error);
    }
    blame_datum(region->problem, stiffness_datum(region), sites, site, 0, error);
}

double *sites_evaluate(const Sites *sites, const Program *program, int outputs, Arena *arena,
                       Error *error)
{
    double *results = ARENA_DOUBLES(arena, area(sites->count, outputs));
    double *scratch = ARENA_DOUBLES(arena, program_scratch_size(program));
    if (!results || !scratch) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    program_run(program, (size_t)sites->count, sites->variable, results, scratch);
    return results;
}

/* The first site with a value that is not finite and above `floor`, or -1. */
static int faulty_site(const double *values, int sites, int outputs, double floor)
{
    for (size_t i = 0; i < area(sites, outputs); i++)
        if (!(values[i] > floor && values[i] < INFINITY))
            return (int)(i % (size_t)sites);
    return -1;
}

/* The last `positive` of the outputs must be positive. */
static double *evaluate_coefficients(const Region *region, const Program *program, int outputs,
                                     int positive, const Sites *sites, Arena *arena, Error *error)
{
    double *values = sites_evaluate(sites, program, outputs, arena, error);
    if (!values)
        return NULL;
    int site =
        faulty_site(values + area(sites->count, outputs - positive), sites->count, positive, 0);
    if (site < 0)
        site = faulty_site(values, sites->count, outputs - positive, -INFINITY);
    if (site < 0)
        return values;
    blame_coefficient(region, sites, site, arena, error);
    return NULL;
}

double *operator_coefficients(const Operator *rows, const Sites *sites, Arena *arena, Error *error)
{
    int outputs = rows->term_count + MAX_ORDER + 1 + rows->region->positive_count;
    return evaluate_coefficients(rows->region, rows->coefficients, outputs,
                                 rows->region->positive_count, sites, arena, error);
}

double *region_stiffness(const Region *region, const Sites *sites, Arena *arena, Error *error)
{
    return evaluate_coefficients(region, region->stiffness, 1, 1, sites, arena, error);
}

static double *evaluate_datum(const Problem *problem, const Datum *datum, const Program *program,
                              int outputs, const Sites *sites, Arena *arena, Error *error)
{
    double *values = sites_evaluate(sites, program, outputs, arena, error);
    int site = values ? faulty_site(values, sites->count, outputs, -INFINITY) : -1;
    if (site < 0)
        return values;
    blame_datum(problem, datum, sites, site, values[site], error);
    return NULL;
}

double *operator_data(const Operator *rows, const Data *data, const Sites *sites, Arena *arena,
                      Error *error)
{
    const RightHandSide *own = data_of(data, rows);
    return evaluate_datum(data->problem, own->datum, own->bounded.program, 1, sites, arena, error);
}

double *exact_solution(const Data *data, const Sites *sites, Arena *arena, Error *error)
{
    const Problem *problem = data->problem;
    return evaluate_datum(problem, &problem->exact, data->exact, 1 + problem->domain.dimension,
                          sites, arena, error);
}
