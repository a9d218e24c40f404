#include "problem/layers.h"

#include <string.h>

#include "domain/grid.h"
#include "domain/shape.h"
#include "domain/turning.h"
#include "formula/algebra.h"
#include "formula/walk.h"
#include "problem/profile.h"

/* Of the subdomains' width, and of the widest part, which in a wave is narrow too. Halving copes
 * with wider parts. */
static const double THIN = 0.15;
/* A small network loses too much heat in a part that follows the stiffness more loosely. */
static const double LOOSEST_STIFFNESS = 1e-5;
enum { PLANE_DEGREE = 10, SOLID_DEGREE = 7, MOST_LINES = 128 };
/* A layer must cross two lines, at these shares of the other axes, in the same place. */
static const double PROBES[2][MAX_DIMENSION] = {{0.2718, 0.3141, 0.7071}, {0.6931, 0.7389, 0.2236}};

typedef struct {
    const Problem *problem;
    Domain *domain;
    int room;       /* for borders */
    double *breaks; /* as much */
    double width, accuracy;
} Grader;

static Profile profile_across(const Grader *grader, int axis, int probe)
{
    const Domain *domain = grader->domain;
    Profile profile = {.axis = axis,
                       .degree = domain->dimension == 2 ? PLANE_DEGREE : SOLID_DEGREE,
                       .end = domain->upper[axis],
                       .breaks = grader->breaks};
    for (int a = 0; a < min_int(domain->dimension, MAX_DIMENSION); a++)
        profile.from[a] = domain->lower[a] +
                          (a != axis) * PROBES[probe][a] * (domain->upper[a] - domain->lower[a]);
    for (int i = 0; i < grader->domain->border_count; i++)
        if (grader->domain->borders[i].axis == axis && !grader->domain->borders[i].is_on_side)
            grader->breaks[profile.break_count++] = grader->domain->borders[i].from[axis];
    return profile;
}

static bool grade(const Grader *grader, Formula formula, const Key *key, int axis)
{
    const Domain *domain = grader->domain;
    FormulaPool *pool = grader->problem->formulas;
    if (!(formula_variables(pool, formula) >> axis & 1) || formula_holds_callback(pool, formula))
        return true;
    ProfileCuts cuts[2];
    for (int probe = 0; probe < 2; probe++) {
        Profile profile = profile_across(grader, axis, probe);
        profile.formula = formula;
        profile.is_stiffness = key->is_positive;
        profile.tolerance = fmin(grader->accuracy, key->is_positive ? LOOSEST_STIFFNESS : 1);
        if (!profile_cut(&cuts[probe], &profile, pool))
            return false;
        if (cuts[probe].narrowest >= THIN * fmin(grader->width, cuts[probe].widest))
            return true;
    }
    if (fabs(cuts[0].where - cuts[1].where) > 8 * fmin(cuts[0].narrowest, cuts[1].narrowest) ||
        grader->domain->border_count + cuts->count > grader->room)
        return true;
    for (int i = 0; i < cuts->count; i++) {
        Border *line = &grader->domain->borders[grader->domain->border_count++];
        *line = (Border){.axis = axis, .is_in_layer = true, .key = key->name};
        memcpy(line->from, domain->lower, sizeof line->from);
        memcpy(line->to, domain->upper, sizeof line->to);
        line->from[axis] = line->to[axis] = cuts->at[i];
    }
    return true;
}

/* NaN if there is no memory. */
static double value_at(const FormulaPool *pool, Formula formula, const double *point)
{
    Arena scratch = {0};
    Walk walk;
    double value = walk_create(&walk, pool, formula, &scratch) ? walk_evaluate(&walk, point) : NAN;
    arena_free(&scratch);
    return value;
}

/* Beside a side, -k u'' + b u' + c u = 0 has a solution that falls exponentially inwards. */
static bool grade_side(const Grader *grader, int side)
{
    const Problem *problem = grader->problem;
    const Domain *domain = grader->domain;
    FormulaPool *pool = problem->formulas;
    int axis = side / 2;
    double outward = side % 2 ? 1 : -1,
           level = side % 2 ? domain->upper[axis] : domain->lower[axis];
    double point[MAX_DIMENSION] = {0}, normal[MAX_DIMENSION] = {0}, k = NAN, b = 0, c = 0;
    for (int a = 0; a < domain->dimension; a++)
        point[a] = a == axis ? level : (domain->lower[a] + domain->upper[a]) / 2;
    normal[axis] = outward;
    domain_turn_back(domain, point);
    domain_turn_back(domain, normal);
    const Key *cause = NULL;
    for (int i = 0; i < problem->equation->key_count; i++) {
        const Key *key = &problem->equation->keys[i];
        for (int a = 0; a < (key->is_vector ? domain->dimension : 1); a++) {
            Formula formula = problem->materials[0].data[i][a].formula;
            if (formula == FORMULA_ZERO || key->is_right_hand_side)
                continue;
            double value = value_at(pool, formula, point);
            k = key->is_positive ? value : k;
            b += key->is_convection ? normal[a] * value : 0;
            c = key->resonates_if_negative ? fmax(value, 0) : c;
            cause = key->is_positive ? cause : key;
        }
    }
    double rate = (b + sqrt(b * b + 4 * k * c)) / (2 * k);
    if (!cause || !isfinite(rate) || rate * grader->width < 1)
        return true;
    Formula depth =
        formula_subtract(pool, formula_variable(pool, (Variable)axis), formula_number(pool, level));
    return grade(grader, formula_unary(pool, OP_EXP, formula_scale(pool, outward * rate, depth)),
                 cause, axis);
}

static Formula in_own_coordinates(const Domain *domain, FormulaPool *pool, Formula formula)
{
    if (!domain_is_turned(domain))
        return formula;
    Formula coordinates[MAX_DIMENSION] = {0};
    for (int own = 0; own < 2; own++) {
        double direction[MAX_DIMENSION] = {own == 0, own == 1};
        domain_turn_back(domain, direction);
        for (int a = 0; a < 2; a++)
            coordinates[a] = formula_add(
                pool, coordinates[a],
                formula_scale(pool, direction[a], formula_variable(pool, (Variable)own)));
    }
    return formula_substitute(pool, formula, coordinates);
}

bool layers_add(Domain *domain, const Problem *problem, double width, double accuracy, Arena *arena,
                Error *error)
{
    bool is_grid = !domain->mesh && grid_suits(domain);
    for (int i = 0; i < domain->border_count; i++)
        is_grid &= domain->borders[i].axis != NO_AXIS;
    if (!is_grid)
        return true;
    int room = domain->border_count + MOST_LINES;
    Border *borders = ARENA_NEW(arena, Border, room);
    Grader grader = {problem, domain, room, ARENA_NEW(arena, double, room), width, accuracy};
    if (!borders || !grader.breaks)
        return RAISE_NO_MEMORY(error);
    domain->borders =
        memcpy(borders, domain->borders, (size_t)domain->border_count * sizeof *borders);
    bool sound = true;
    for (int k = 0; k < stated_key_count(problem->equation); k++) {
        const Datum *datum = problem->materials[0].data[k];
        if (datum->manufactured)
            continue;
        Formula formula = in_own_coordinates(domain, problem->formulas, datum->formula);
        for (int axis = 0; sound && axis < domain->dimension; axis++)
            sound = grade(&grader, formula, &problem->equation->keys[k], axis);
    }
    for (int side = 0; sound && side < 2 * domain->dimension; side++)
        sound = grade_side(&grader, side);
    return sound || RAISE_NO_MEMORY(error);
}
