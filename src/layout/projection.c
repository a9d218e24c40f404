#include "layout/projection.h"

#include <string.h>

/* A knot that lies on a singular point by rounding has less weight than this. */
static const double ACCIDENT = 1e-13;

/* Legendre coefficients, with the first axis fastest, and their parts on one plane and one line. */
typedef struct {
    const Sheet *sheet;
    int count, stride[MAX_DIMENSION];
    double *coefficients, *plane, *line, *basis;
    double *ahead, *behind; /* of the recurrence */
} Expansion;

static bool expansion_create(Expansion *e, const Sheet *sheet, const Rule *gauss, Arena *arena)
{
    int n = gauss->count;
    *e = (Expansion){sheet,
                     n,
                     {1, n, n * n},
                     ARENA_NEW(arena, double, rule_points(gauss, sheet->chart.dimension)),
                     ARENA_NEW(arena, double, area(n, n)),
                     ARENA_NEW(arena, double, n),
                     ARENA_NEW(arena, double, n),
                     ARENA_NEW(arena, double, n),
                     ARENA_NEW(arena, double, n)};
    if (!e->coefficients || !e->plane || !e->line || !e->basis || !e->ahead || !e->behind)
        return false;
    for (int k = 1; k < n; k++) {
        e->ahead[k] = sqrt(4.0 * k * k - 1) / k;
        e->behind[k] = k > 1 ? e->ahead[k] / e->ahead[k - 1] : 0;
    }
    return true;
}

/* The orthonormal polynomials at t. */
static const double *basis_at(const Expansion *e, double t)
{
    double value = e->basis[0] = 1, previous = 0;
    for (int k = 1; k < e->count; k++) {
        e->basis[k] = e->ahead[k] * (2 * t - 1) * value - e->behind[k] * previous;
        previous = value;
        value = e->basis[k];
    }
    return e->basis;
}

/* Beyond the chart's dimension there is only the constant. */
static int count_at_depth(const Expansion *e, int depth)
{
    return depth < e->sheet->chart.dimension ? e->count : 1;
}

static bool share_plane(const KnotLine *a, const KnotLine *b)
{
    return memcmp(a->axis, b->axis, sizeof a->axis) == 0 && a->t[a->axis[2]] == b->t[b->axis[2]];
}

typedef enum { COLLECT, EVALUATE } Direction;

static void exchange(Direction direction, double *whole, double *part, double factor)
{
    if (direction == COLLECT)
        *whole += factor * *part;
    else
        *part += factor * *whole;
}

static void exchange_plane(const Expansion *e, const KnotLine *line, Direction direction)
{
    const int *axis = line->axis;
    const double *basis = basis_at(e, line->t[axis[2]]);
    for (int k = 0; k < count_at_depth(e, 2); k++)
        for (int j = 0; j < count_at_depth(e, 1); j++) {
            double *row =
                e->coefficients + area(k, e->stride[axis[2]]) + area(j, e->stride[axis[1]]);
            for (int i = 0; i < e->count; i++)
                exchange(direction, row + area(i, e->stride[axis[0]]),
                         e->plane + area(j, e->count) + i, basis[k]);
        }
}

static void exchange_line(const Expansion *e, const KnotLine *line, Direction direction)
{
    const double *basis = basis_at(e, line->t[line->axis[1]]);
    for (int j = 0; j < count_at_depth(e, 1); j++)
        for (int i = 0; i < e->count; i++)
            exchange(direction, e->plane + area(j, e->count) + i, e->line + i, basis[j]);
}

static void clear(double *numbers, size_t count)
{
    memset(numbers, 0, count * sizeof *numbers);
}

/* It is the formula times the stretch that is expanded. */
static void collect_moments(const Expansion *e, const Composite *rule)
{
    const KnotLine *end = rule->lines + rule->line_count;
    for (const KnotLine *line = rule->lines; line < end; line++) {
        clear(e->line, (size_t)e->count);
        for (const Knot *knot = rule->knots + line->first; knot < rule->knots + line->end; knot++) {
            if (knot->value == 0 || !isfinite(knot->value))
                continue;
            const double *basis = basis_at(e, knot->t);
            double mass = knot->weight * knot->stretch * knot->value;
            for (int i = 0; i < e->count; i++)
                e->line[i] += mass * basis[i];
        }
        exchange_line(e, line, COLLECT);
        if (line + 1 == end || !share_plane(line, line + 1)) {
            exchange_plane(e, line, COLLECT);
            clear(e->plane, area(e->count, e->count));
        }
    }
}

/* `previous` is the line that it was last restricted to, or NULL. */
static void restrict_to_line(const Expansion *e, const KnotLine *line, const KnotLine *previous)
{
    if (!previous || !share_plane(line, previous)) {
        clear(e->plane, area(e->count, e->count));
        exchange_plane(e, line, EVALUATE);
    }
    clear(e->line, (size_t)e->count);
    exchange_line(e, line, EVALUATE);
}

static double value_on_line(const Expansion *e, double t)
{
    const double *basis = basis_at(e, t);
    double sum = 0;
    for (int i = 0; i < e->count; i++)
        sum += e->line[i] * basis[i];
    return sum;
}

static void evaluate_at_rule(const Expansion *e, const Rule *gauss, double *values)
{
    KnotLine line = {.axis = {0, 1, 2}}, previous = line;
    for (int n = 0; n < rule_points(gauss, e->sheet->chart.dimension - 1); n++, previous = line) {
        line.t[1] = gauss->node[n % e->count];
        line.t[2] = gauss->node[n / e->count];
        restrict_to_line(e, &line, n > 0 ? &previous : NULL);
        for (int i = 0; i < e->count; i++) {
            double variables[VARIABLE_COUNT];
            line.t[0] = gauss->node[i];
            *values++ = value_on_line(e, line.t[0]) / sheet_place(e->sheet, line.t, variables);
        }
    }
}

/* The knot with the highest score so far. */
typedef struct {
    double score;
    const KnotLine *line;
    const Knot *knot;
} Record;

static void compete(Record *record, double score, const KnotLine *line, const Knot *knot)
{
    if (!record->knot || score > record->score)
        *record = (Record){score, line, knot};
}

static void measure_formula(const Sheet *sheet, const Composite *rule, Remainder *remainder)
{
    Record lowest = {0}, faulty = {0};
    double faulty_weight = 0;
    for (const KnotLine *line = rule->lines; line < rule->lines + rule->line_count; line++)
        for (const Knot *knot = rule->knots + line->first; knot < rule->knots + line->end; knot++) {
            remainder->measure += knot->weight * knot->stretch;
            if (isfinite(knot->value)) {
                remainder->whole += knot->weight * knot->stretch * fabs(knot->value);
                compete(&lowest, -knot->value, line, knot);
            } else {
                faulty_weight += knot->weight;
                compete(&faulty, knot->weight, line, knot);
            }
        }
    const Record *suspect = faulty_weight > ACCIDENT ? &faulty : &lowest;
    if (suspect->knot)
        knot_place(sheet, suspect->line, suspect->knot, remainder->suspect);
}

static void measure_remainder(const Expansion *e, const Composite *rule, Remainder *remainder)
{
    double mean = remainder->whole / remainder->measure;
    Record largest = {0};
    remainder->size = remainder->square = remainder->relative = 0;
    for (const KnotLine *line = rule->lines; line < rule->lines + rule->line_count; line++) {
        restrict_to_line(e, line, line > rule->lines ? line - 1 : NULL);
        for (const Knot *knot = rule->knots + line->first; knot < rule->knots + line->end; knot++) {
            double left = fabs(knot->value - value_on_line(e, knot->t) / knot->stretch);
            if (!isfinite(left) || left == 0)
                continue;
            double mass = knot->weight * knot->stretch * left;
            remainder->size += mass;
            remainder->square += mass * left;
            remainder->relative += mass / lesser(fabs(knot->value), mean);
            compete(&largest, left, line, knot);
        }
    }
    if (largest.knot)
        knot_place(e->sheet, largest.line, largest.knot, remainder->at);
    else
        memcpy(remainder->at, e->sheet->middle.variables, sizeof remainder->at);
    double doubt = rule->doubt * remainder->measure;
    remainder->size += doubt;
    remainder->square += doubt * rule->doubt;
    remainder->relative += doubt > 0 ? doubt / mean : 0;
}

static int total_degree(const Expansion *e, int index)
{
    return index % e->count + index / e->count % e->count + index / e->count / e->count;
}

/* A network cannot follow the highest degrees of rough data, and in trying it spoils the lowest,
 * which act far away. So those go that are hardly more than what is left anyway. */
static bool drop_futile_degrees(const Expansion *e, int terms, const Remainder *remainder)
{
    int dimension = e->sheet->chart.dimension, highest = dimension * (e->count - 1);
    bool is_face = dimension < decomposition_dimension(e->sheet->decomposition);
    int kept = highest, least = max_int((e->count - 1) / (is_face ? 3 : 2), 2);
    for (double dropped = 0; kept > least; kept--) {
        for (int i = 0; i < terms; i++)
            dropped += total_degree(e, i) == kept ? e->coefficients[i] * e->coefficients[i] : 0;
        if (dropped > FUTILE * remainder->square * remainder->measure)
            break;
    }
    for (int i = 0; i < terms; i++)
        e->coefficients[i] *= total_degree(e, i) <= kept;
    return kept < highest;
}

bool project_formula(const Sheet *sheet, const Composite *composite, const Rule *gauss,
                     double *values, Remainder *remainder)
{
    Arena arena = {0};
    Expansion expansion;
    bool created = expansion_create(&expansion, sheet, gauss, &arena);
    if (created) {
        collect_moments(&expansion, composite);
        *remainder = (Remainder){.width = pow(sheet->middle.stretch, 1.0 / sheet->chart.dimension),
                                 .dimension = sheet->chart.dimension};
        measure_formula(sheet, composite, remainder);
        measure_remainder(&expansion, composite, remainder);
    }
    if (created && values) {
        if (drop_futile_degrees(&expansion, rule_points(gauss, sheet->chart.dimension), remainder))
            measure_remainder(&expansion, composite, remainder);
        evaluate_at_rule(&expansion, gauss, values);
    }
    arena_free(&arena);
    return created;
}

static double spread_square(const Remainder *remainder, double spacing)
{
    return remainder->size * remainder->size / pow(spacing, remainder->dimension);
}

bool remainder_is_narrow(const Remainder *remainder, double spacing)
{
    return spread_square(remainder, spacing) < remainder->square;
}

double remainder_mean_square(const Remainder *remainder, double spacing)
{
    return lesser(remainder->square, spread_square(remainder, spacing)) / remainder->measure;
}
