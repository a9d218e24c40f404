/* The balanced scheme: Gauss points, and the low Legendre moments of each face as coarse space. */
#include "layout/collocation.h"

#include <math.h>

#include "layout/energy.h"
#include "layout/polynomials.h"
#include "layout/singularities.h"

/* Without a coarse solve, heavy coarse flux rows stall CG. */
static const double COARSE_FLUX_FACTOR = 16, UNSOLVED_COARSE_FLUX_FACTOR = 1;
/* What stands in for the Neumann-Neumann weighting in the methods that lack it. */
static const double UNWEIGHTED_FINE_FLUX_FACTOR = 0.3;

/* What a face loses acts as a point source on the whole domain, and falls with the square of this.
 */
static const double MEAN_WEIGHT = 100;

/* A joined cell has more faces than four or six, and some are small. It cannot move their coarse
 * values one by one, so heavy rows for their fluxes would be left to CG. */
static const double JOINED_COARSE_FLUX = 1.6, JOINED_MEAN_WEIGHT = 20;
/* For the same reason, each face needs only this part of the degree. */
static const double JOINED_DEGREE = 0.85;

/* Of a face's coarse and its fine part. */
typedef struct {
    int rows[2];
    const double *values[2], *fluxes[2];
} Moments;

typedef struct {
    Moments usual;
    /* A cell's singular features differ from its others only near their origin, so a face that ends
     * there keeps all its moments. They are coarse, as their fluxes span many decades. */
    Moments singular;
    double flux_factor[2];
    /* For joined cells, whose faces have moments of their own. */
    int coarse_degree, highest_degree;
    bool keeps_points, conserves;
} Tables;

/* A joined face that is shorter than its cells needs fewer moments along that axis. Returns how
 * many there are of each part, and lists them unless `degrees` is NULL. */
static void face_moments(const Collocation *collocation, int cell, int face, int rows[2],
                         Degrees *degrees)
{
    const Tables *tables = collocation->tables;
    int most[2] = {0};
    double richness = cell_face_richness(collocation->decomposition, cell, face);
    for (int axis = 0; axis < decomposition_dimension(collocation->decomposition) - 1; axis++) {
        double share = cell_face_share(collocation->decomposition, cell, face, axis);
        most[axis] = min_int(
            (int)(JOINED_DEGREE * richness * tables->highest_degree * sqrt(fmin(share, 1)) + 0.3),
            UINT8_MAX);
    }
    rows[0] = rows[1] = 0;
    for (int total = 0; total <= most[0]; total++)
        for (int b = 0; b <= min_int(total, most[1]); b++) {
            if (b > 0 && (total - b) * most[1] + b * most[0] > most[0] * most[1])
                continue;
            rows[total > tables->coarse_degree]++;
            if (degrees)
                *degrees++ = (Degrees){{(unsigned char)(total - b), (unsigned char)b}};
        }
}

/* Rows of a table of polynomials, with the first one weighted. NULL if there is no memory. */
static const double *transposed(const double *table, int points, int rows, double first_weight,
                                Arena *arena)
{
    double *matrix = ARENA_DOUBLES(arena, area(rows, points));
    for (int row = 0; matrix && row < rows; row++)
        for (int i = 0; i < points; i++)
            matrix[area(rows, i) + (size_t)row] =
                table[area(points, row) + (size_t)i] * (row == 0 ? first_weight : 1);
    return matrix;
}

static bool mix_joined(const Collocation *collocation, int cell, int face, const Patch *patch,
                       FaceMixing *mixing, Arena *arena)
{
    const Tables *tables = collocation->tables;
    int dimension = decomposition_dimension(collocation->decomposition) - 1, rows[2];
    Degrees *degrees = ARENA_NEW(
        arena, Degrees, polynomial_count(MOST_RICHNESS * tables->highest_degree + 1, dimension));
    if (!degrees)
        return false;
    face_moments(collocation, cell, face, rows, degrees);
    const double *table = orthonormal_table(patch, dimension, degrees, rows[0] + rows[1], arena);
    if (!table)
        return false;
    mixing->values[0] = transposed(table, patch->count, rows[0], 1, arena);
    mixing->fluxes[0] =
        transposed(table, patch->count, rows[0], tables->conserves ? JOINED_MEAN_WEIGHT : 1, arena);
    mixing->values[1] = mixing->fluxes[1] =
        transposed(table + area(patch->count, rows[0]), patch->count, rows[1], 1, arena);
    return mixing->values[0] && mixing->fluxes[0] && mixing->values[1];
}

static int balanced_ports(const Collocation *collocation, int cell, Port *ports)
{
    const Tables *tables = collocation->tables;
    Face faces[MAX_FACES];
    int face_count = cell_faces(collocation->decomposition, cell, faces), count = 0;
    for (int face = 0; face < face_count; face++) {
        if (faces[face].neighbour == NO_CELL)
            continue;
        const Moments *moments = face_is_singular(collocation->decomposition, cell, face)
                                     ? &tables->singular
                                     : &tables->usual;
        int rows[2] = {moments->rows[0], moments->rows[1]};
        if (tables->keeps_points)
            rows[1] = collocation_face_points(collocation, &faces[face]);
        else if (collocation->mix)
            face_moments(collocation, cell, face, rows, NULL);
        for (int fine = 0; fine < 2; fine++) {
            Port port = {.kind = fine ? FINE_VALUES : COARSE_VALUES,
                         .joint = faces[face].joint,
                         .part = fine,
                         .face = face,
                         .rows = rows[fine],
                         .mixing = moments->values[fine],
                         .factor = 1};
            if (port.rows == 0)
                continue;
            ports[count++] = port;
            port.kind = fine ? FINE_FLUXES : COARSE_FLUXES;
            port.mixing = moments->fluxes[fine];
            port.factor = tables->flux_factor[fine];
            if (collocation->mix && !fine && collocation->has_coarse_space)
                port.factor = JOINED_COARSE_FLUX *
                              pow(cell_face_openness(collocation->decomposition, cell, face), 1.5);
            ports[count++] = port;
        }
    }
    return count;
}

/* Moments are numbered like the points of a tensor rule. */
static int total_degree(int moment, int per_axis)
{
    int degree = 0;
    for (; moment > 0; moment /= per_axis)
        degree += moment % per_axis;
    return degree;
}

double moments_up_to(int degree, int dimension)
{
    return dimension == 1 ? degree + 1.0 : (degree + 1.0) * (degree + 2.0) / 2;
}

/* A network is about as rich as the polynomials of some degree p, and the equation leaves only its
 * harmonic ones for the faces to fix. A few more moments than those are enough. */
static int face_degree(const SpacePlan *plan, int dimension)
{
    const double spare_moments = 1.15, spare_rows = 1.1;
    double neurons = plan->neurons;
    double p = dimension == 2 ? sqrt(2 * neurons) - 1.5 : cbrt(6 * neurons) - 2;
    double needed = fmax(spare_moments * (dimension == 2 ? 2 * p + 1 : (p + 1) * (p + 1)),
                         spare_rows * neurons - pow(plan->points, dimension));
    for (int degree = max_int(plan->coarse_degree, 1); degree < plan->points; degree++)
        if (neurons > 0 && 2 * dimension * moments_up_to(degree, dimension - 1) >= needed)
            return degree;
    return INT32_MAX;
}

double collocation_face_rows(const SpacePlan *plan, int dimension)
{
    int degree = plan->scheme == SCHEME_PAPER ? INT32_MAX
                 : plan->fit == FIT_ENERGY    ? energy_face_degree(plan, dimension, false)
                                              : face_degree(plan, dimension);
    return fmin(moments_up_to(degree, dimension - 1), pow(plan->points, dimension - 1));
}

/* An orthogonal map. It takes values that already carry the roots of their weights. */
static double moment_entry(const Rule *rule, int dimension, int moment, int point)
{
    double entry = 1;
    for (int axis = 0; axis < dimension; axis++, moment /= rule->count, point /= rule->count) {
        int node = point % rule->count;
        entry *= legendre(moment % rule->count, rule->node[node]) *
                 sqrt(rule->weight[node] / rule->count);
    }
    return entry;
}

static bool make_moments(Moments *moments, const Rule *rule, int dimension, int coarse_degree,
                         int highest_degree, Arena *arena)
{
    int points = rule_points(rule, dimension);
    for (int moment = 0; moment < points; moment++) {
        int degree = total_degree(moment, rule->count);
        moments->rows[degree > coarse_degree] += degree <= highest_degree;
    }
    for (int fine = 0; fine < 2; fine++) {
        double *matrix = ARENA_NEW(arena, double, area(moments->rows[fine], points));
        if (!matrix)
            return false;
        moments->values[fine] = moments->fluxes[fine] = matrix;
        for (int point = 0; point < points; point++)
            for (int moment = 0; moment < points; moment++) {
                int degree = total_degree(moment, rule->count);
                if ((degree > coarse_degree) == fine && degree <= highest_degree)
                    *matrix++ = moment_entry(rule, dimension, moment, point);
            }
    }
    return true;
}

/* The mean is the first moment. */
static bool weigh_mean_flux(Moments *moments, int points, Arena *arena)
{
    size_t rows = (size_t)moments->rows[0], length = rows * (size_t)points;
    double *matrix = ARENA_NEW(arena, double, length + 1);
    for (size_t i = 0; matrix && i < length; i++)
        matrix[i] = moments->values[0][i] * (i % rows == 0 ? MEAN_WEIGHT / COARSE_FLUX_FACTOR : 1);
    moments->fluxes[0] = matrix;
    return matrix != NULL;
}

static bool make_face(Moments *moments, const Rule *rule, const SpacePlan *plan, int dimension,
                      int coarse_degree, int degree, Arena *arena)
{
    return make_moments(moments, rule, dimension, coarse_degree, degree, arena) &&
           (!plan->conserves || weigh_mean_flux(moments, rule_points(rule, dimension), arena));
}

Collocation *collocation_balanced(const Decomposition *decomposition, const SpacePlan *plan,
                                  Arena *arena)
{
    Collocation *collocation = ARENA_NEW(arena, Collocation, 1);
    Tables *tables = ARENA_NEW(arena, Tables, 1);
    int dimension = decomposition_dimension(decomposition);
    Rule rule;
    if (!collocation || !tables || !rule_gauss(&rule, plan->points, arena))
        return NULL;
    bool is_joined = decomposition_is_joined(decomposition);
    int degree = face_degree(plan, dimension);
    *tables = (Tables){.coarse_degree = plan->coarse_degree,
                       .highest_degree = min_int(degree, plan->points - 1),
                       .keeps_points = plan->coarse_degree < 0,
                       .conserves = plan->conserves};
    if (!is_joined && !tables->keeps_points &&
        (!make_face(&tables->usual, &rule, plan, dimension - 1, plan->coarse_degree, degree,
                    arena) ||
         (dimension == 2 &&
          !make_face(&tables->singular, &rule, plan, 1, INT32_MAX, INT32_MAX, arena))))
        return NULL;
    bool has_coarse_space = plan->method != METHOD_DDELM;
    tables->flux_factor[0] = has_coarse_space ? COARSE_FLUX_FACTOR : UNSOLVED_COARSE_FLUX_FACTOR;
    tables->flux_factor[1] = plan->method == METHOD_NN ? 1 : UNWEIGHTED_FINE_FLUX_FACTOR;
    *collocation = (Collocation){.decomposition = decomposition,
                                 .inside_rule = rule,
                                 .face_rule = rule,
                                 .has_coarse_space = has_coarse_space,
                                 .is_all_coarse = plan->method == METHOD_DIRECT,
                                 .projects_formulas = true,
                                 .rows_without_units = true,
                                 .weighs_regions = true,
                                 .interior_weight = plan->interior_weight,
                                 .ports = balanced_ports,
                                 .mix = is_joined && !tables->keeps_points ? mix_joined : NULL,
                                 .tables = tables};
    return !is_joined || collocation_count_points(collocation, arena) ? collocation : NULL;
}
