/* A custom equation's terms in each material, and what must hold for its rows to be right. */
#include "problem/custom_terms.h"

#include <math.h>

/* Along no axis or diagonal, so that a jump in any coefficient shows in this direction. */
static const double OBLIQUE[MAX_DIMENSION] = {0.8, 0.5, 0.3};

static int term_order(const CustomTerm *term)
{
    return derivative_order(term->outer) + derivative_order(term->inner);
}

static int power_of(const CustomTerm *term, int axis)
{
    return term->outer.along[axis] + term->inner.along[axis];
}

static Formula scaled(FormulaPool *pool, double factor, Formula formula)
{
    return formula_multiply(pool, formula_number(pool, factor), formula);
}

/* The leading terms on a wave along `direction`: k for -div(k grad u), and 1 for the plate. */
static Formula symbol(const Problem *problem, const Material *material, const double *direction)
{
    const CustomEquation *custom = custom_of(problem);
    double length = 0;
    for (int axis = 0; axis < min_int(problem->domain.dimension, MAX_DIMENSION); axis++)
        length = hypot(length, direction[axis]);
    Formula sum = FORMULA_ZERO;
    for (int i = 0; i < custom->term_count; i++) {
        double factor = custom->order == 2 ? -1 : 1;
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            factor *= pow(direction[axis] / length, power_of(&custom->terms[i], axis));
        if (term_order(&custom->terms[i]) == custom->order)
            sum = formula_add(problem->formulas, sum,
                              scaled(problem->formulas, factor, material->terms[i]));
    }
    return sum;
}

static Formula mean_symbol(const Problem *problem, const Material *material)
{
    int dimension = problem->domain.dimension;
    Formula sum = symbol(problem, material, OBLIQUE);
    for (int axis = 0; axis < dimension; axis++) {
        double direction[MAX_DIMENSION] = {0};
        direction[axis] = 1;
        sum = formula_add(problem->formulas, sum, symbol(problem, material, direction));
    }
    return scaled(problem->formulas, 1.0 / (dimension + 1), sum);
}

/* a d - b c */
static Formula cross(FormulaPool *pool, Formula a, Formula b, Formula c, Formula d)
{
    Formula product = formula_multiply(pool, a, d);
    return formula_subtract(pool, product, formula_multiply(pool, b, c));
}

/* Sylvester's criterion on the symmetric part of the diffusion tensor. */
static Formula least_minor(const Problem *problem, const Material *material)
{
    const CustomEquation *custom = custom_of(problem);
    FormulaPool *pool = problem->formulas;
    Formula k[MAX_DIMENSION][MAX_DIMENSION] = {{0}};
    for (int t = 0; t < custom->term_count; t++)
        for (int i = 0; i < MAX_DIMENSION; i++)
            for (int j = i; j < MAX_DIMENSION; j++)
                if (power_of(&custom->terms[t], i) > (i == j) && power_of(&custom->terms[t], j) > 0)
                    k[i][j] = formula_add(pool, k[i][j],
                                          scaled(pool, i == j ? -1 : -0.5, material->terms[t]));
    Formula second = cross(pool, k[0][0], k[0][1], k[0][1], k[1][1]);
    Formula least = formula_min(pool, k[0][0], second);
    if (problem->domain.dimension == 2)
        return least;
    /* By Chio's condensation, this is the determinant times k[0][0]. */
    Formula mixed = cross(pool, k[0][0], k[0][2], k[0][1], k[1][2]);
    Formula last = cross(pool, k[0][0], k[0][2], k[0][2], k[2][2]);
    return formula_min(pool, least, cross(pool, second, mixed, mixed, last));
}

static Formula least_symbol(const Problem *problem, const Material *material)
{
    enum { DIRECTIONS = 24 };
    Formula least = symbol(problem, material, OBLIQUE);
    for (int i = 0; i < DIRECTIONS; i++) {
        double angle = M_PI * i / DIRECTIONS, direction[MAX_DIMENSION] = {cos(angle), sin(angle)};
        least = formula_min(problem->formulas, least, symbol(problem, material, direction));
    }
    return least;
}

/* Where the user's data for the material stand. */
static Place place_of(const CustomEquation *custom, const Material *material)
{
    for (int key = 0; key < custom->coefficient_count; key++)
        if (material->data[key][0].given && !material->data[key][0].inherited)
            return material->data[key][0].place;
    return material->data[custom->coefficient_count][0].place;
}

/* A jump under a derivative is a source on a line. Flux rows take care of it only for a single
 * derivative in an equation of second order, and only a jump of the diffusion is looked for inside
 * subdomains. */
static bool check_smooth(const Problem *problem, const Material *material, int index, Error *error)
{
    const CustomEquation *custom = custom_of(problem);
    const CustomTerm *term = &custom->terms[index];
    Formula coefficient = material->terms[index];
    int outer = derivative_order(term->outer);
    bool is_in_flux = custom->order == 2 && outer == 1;
    bool differs = coefficient != problem->materials[0].terms[index];
    if (outer == 0 || (is_in_flux && term_order(term) == 2) ||
        ((is_in_flux || !differs) &&
         formula_branches(problem->formulas, coefficient) == FORMULA_ZERO))
        return true;
    return RAISE_AT(error, place_of(custom, material),
                    "the %s equation differentiates '%.60s', which must therefore be smooth: %s",
                    custom->equation.name, term->coefficient,
                    differs && !is_in_flux
                        ? "give all regions the same"
                        : "write it without comparisons, if, abs, min, max and atan2");
}

static bool set_terms(Problem *problem, Material *material, Error *error)
{
    const CustomEquation *custom = custom_of(problem);
    bool is_planar = problem->domain.dimension == 2;
    Formula *terms = ARENA_NEW(&problem->arena, Formula, custom->term_count);
    if (!terms)
        return RAISE_NO_MEMORY(error);
    material->terms = terms;
    Formula meanings[MAX_EQUATION_KEYS];
    for (int key = 0; key < custom->coefficient_count; key++)
        meanings[key] = material->data[key][0].formula;
    for (int i = 0; i < custom->term_count; i++) {
        const CustomTerm *term = &custom->terms[i];
        FormulaFault fault = {0};
        /* In the plane, nothing changes along z. */
        if (is_planar && power_of(term, VARIABLE_Z) > 0)
            continue;
        if (!formula_parse_with(problem->formulas, term->coefficient, custom->names, meanings,
                                custom->coefficient_count, &terms[i], &fault))
            return RAISE_AT(error, place_of(custom, material), "in the term '%.60s', %s",
                            term->coefficient, fault.message);
        if (is_planar && formula_variables(problem->formulas, terms[i]) >> VARIABLE_Z)
            return RAISE_AT(error, place_of(custom, material),
                            "the term '%.60s' uses z, but the domain is two-dimensional",
                            term->coefficient);
        if (!check_smooth(problem, material, i, error))
            return false;
    }
    return true;
}

bool custom_derive(Problem *problem, Error *error)
{
    const CustomEquation *custom = custom_of(problem);
    for (int region = 0; region <= problem->domain.region_count; region++) {
        Material *material = &problem->materials[region];
        if (!set_terms(problem, material, error))
            return false;
        Formula derived[DERIVED_KEY_COUNT] = {
            [MEAN_DIFFUSION] = mean_symbol(problem, material),
            [ELLIPTICITY] = (custom->order == 2 ? least_minor : least_symbol)(problem, material)};
        for (int i = 0; i < custom->term_count; i++)
            if (term_order(&custom->terms[i]) == 0)
                derived[PLAIN_COEFFICIENT] =
                    formula_add(problem->formulas, derived[PLAIN_COEFFICIENT], material->terms[i]);
        for (int key = 0; key < DERIVED_KEY_COUNT; key++)
            material->data[custom_derived_key(custom) + key][0] =
                (Datum){.formula = derived[key], .text = "", .place = place_of(custom, material)};
    }
    return true;
}
