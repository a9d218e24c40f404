/* The line is halved until each span is fine enough, and then spans are joined while they stay so.
 */
#include "problem/profile.h"

#include <math.h>
#include <string.h>

#include "base/order.h"
#include "formula/program.h"
#include "formula/walk.h"

enum { FIRST_SPANS = 16, MOST_SPANS = 512, MOST_NODES = 16 };
/* Of the line: the narrowest span. */
static const double NARROWEST = 1e-9;
/* A span's conductance over the whole line's. The interface problem squares this in its condition.
 */
static const double MOST_CONDUCTANCE = 1e6;
/* A span's ends are sampled so far inside it, since a break may be a jump. */
static const double INSET = 1e-6;

/* With its values at the Chebyshev points of twice the degree. */
typedef struct {
    double from, to, values[2 * MOST_NODES];
    double integral, error;
    bool starts_at_break;
} Span;

typedef struct {
    const Profile *profile;
    const Program *program;
    double *scratch;
    Span *spans;
    int count;
    bool is_finite;
} Cutter;

static double node_at(const Cutter *cutter, const Span *span, int node)
{
    double share = (1 - (1 - INSET) * cos(M_PI * node / (2 * cutter->profile->degree))) / 2;
    return span->from + share * (span->to - span->from);
}

/* Of the polynomial through the even nodes of `whole`, integrated over `part`. */
static double error_on(const Cutter *cutter, const Span *whole, const Span *part)
{
    int last = 2 * cutter->profile->degree;
    double nodes[2 * MOST_NODES], error = 0;
    for (int node = 0; node <= last; node += 2)
        nodes[node] = node_at(cutter, whole, node);
    for (int point = 1; point < last; point += 2) {
        double at = node_at(cutter, part, point), sum = 0, weights = 0;
        for (int node = 0; node <= last; node += 2) {
            double weight = (node % 4 ? -1 : 1) * (node % last ? 1 : 0.5) / (at - nodes[node]);
            sum += weight * whole->values[node];
            weights += weight;
        }
        error = fmax(error, fabs(sum / weights - part->values[point]));
    }
    return error * (part->to - part->from);
}

static Span sample_span(Cutter *cutter, double from, double to, bool starts_at_break)
{
    const Profile *profile = cutter->profile;
    int count = 2 * profile->degree + 1;
    Span span = {from, to, .starts_at_break = starts_at_break};
    double at[MAX_DIMENSION][2 * MOST_NODES];
    for (int a = 0; a < MAX_DIMENSION; a++)
        for (int node = 0; node < count; node++)
            at[a][node] = a == profile->axis ? node_at(cutter, &span, node) : profile->from[a];
    program_run(cutter->program, (size_t)count,
                (const double *[VARIABLE_COUNT]){at[0], at[1], at[2]}, span.values,
                cutter->scratch);
    for (int node = 0; node < count; node++) {
        double *value = &span.values[node];
        *value = profile->is_stiffness ? 1 / *value : *value;
        cutter->is_finite &= isfinite(*value);
        span.integral += fabs(*value) * sin(M_PI * node / (count - 1));
    }
    span.integral *= (to - from) * M_PI / (2 * (count - 1));
    span.error = error_on(cutter, &span, &span);
    return span;
}

/* A steep function is drawn around the zero of a part such as x - 0.3. */
static int add_landmarks(double *marks, int count, const Profile *profile, const Walk *walk,
                         double *values)
{
    double point[MAX_DIMENSION], start = profile->from[profile->axis];
    memcpy(point, profile->from, sizeof point);
    for (int i = 0; i < 3; i++) {
        point[profile->axis] = start + (profile->end - start) * i / 2;
        walk_evaluate(walk, point);
        memcpy(values + area(walk->count, i), walk->values, (size_t)walk->count * sizeof(double));
    }
    for (int i = 0; i < walk->count && count < MOST_SPANS / 4; i++) {
        double first = values[i], middle = values[walk->count + i],
               last = values[2 * walk->count + i];
        if (first * last < 0 && fabs(first + last - 2 * middle) <= 1e-9 * fabs(last - first))
            marks[count++] = start + (profile->end - start) * first / (first - last);
    }
    return count;
}

static bool is_break(const Profile *profile, double at, double reach)
{
    for (int i = 0; i < profile->break_count; i++)
        if (fabs(profile->breaks[i] - at) <= reach)
            return true;
    return false;
}

static bool make_first_spans(Cutter *cutter, const FormulaPool *pool, Arena *arena)
{
    const Profile *profile = cutter->profile;
    double start = profile->from[profile->axis], least = NARROWEST * (profile->end - start);
    double marks[MOST_SPANS];
    Walk walk;
    double *values = walk_create(&walk, pool, profile->formula, arena)
                         ? ARENA_DOUBLES(arena, area(walk.count, 3))
                         : NULL;
    if (!values)
        return false;
    int found = 0, count = 0;
    /* Long formulas are sums of waves, whose phases are no landmarks. */
    if (walk.count < MOST_SPANS)
        found = add_landmarks(marks, found, profile, &walk, values);
    for (int i = 1; i < FIRST_SPANS; i++)
        marks[found++] = start + (profile->end - start) * i / FIRST_SPANS;
    for (int i = 0; i < found; i++)
        if (!is_break(profile, marks[i], least))
            marks[count++] = marks[i];
    for (int i = 0; i < profile->break_count; i++)
        marks[count++] = profile->breaks[i];
    qsort(marks, (size_t)count, sizeof *marks, compare_doubles);
    for (int i = 0; i <= count; i++) {
        if (i < count && (marks[i] <= start + least || marks[i] >= profile->end - least))
            continue;
        double end = i < count ? marks[i] : profile->end;
        cutter->spans[cutter->count++] =
            sample_span(cutter, start, end, is_break(profile, start, 0));
        start = end;
    }
    return true;
}

static double whole_integral(const Cutter *cutter)
{
    double integral = 0;
    for (int i = 0; i < cutter->count; i++)
        integral += cutter->spans[i].integral;
    return integral;
}

/* What a span may miss. A stiffness that is not followed loses heat, however narrow the span is. */
static double allowed_error(const Cutter *cutter, const Span *span, double integral)
{
    return cutter->profile->tolerance * (cutter->profile->is_stiffness ? span->integral : integral);
}

static bool may_halve(const Cutter *cutter, const Span *span, double integral)
{
    const Profile *profile = cutter->profile;
    double share = (span->to - span->from) / (profile->end - profile->from[profile->axis]);
    return share > NARROWEST &&
           (profile->is_stiffness ? span->integral / integral : share) > 2 / MOST_CONDUCTANCE;
}

/* The worst first, since the integral is only known once the peaks are. False if there are too
 * many. */
static bool halve_spans(Cutter *cutter)
{
    while (cutter->is_finite && cutter->count < MOST_SPANS) {
        double integral = whole_integral(cutter);
        Span *worst = NULL, *end = cutter->spans + cutter->count;
        for (Span *span = cutter->spans; span < end; span++)
            if (span->error >
                    fmax(worst ? worst->error : 0, allowed_error(cutter, span, integral)) &&
                may_halve(cutter, span, integral))
                worst = span;
        if (!worst)
            return true;
        double middle = (worst->from + worst->to) / 2;
        memmove(worst + 1, worst, (size_t)(end - worst) * sizeof *worst);
        worst[0] = sample_span(cutter, worst->from, middle, worst->starts_at_break);
        worst[1] = sample_span(cutter, middle, worst[1].to, false);
        cutter->count++;
    }
    return false;
}

static bool may_join(Cutter *cutter, const Span *first, const Span *last, double integral)
{
    if (last->starts_at_break)
        return false;
    Span joined = sample_span(cutter, first->from, last->to, false);
    double error = 0;
    for (const Span *span = first; span <= last; span++)
        error += error_on(cutter, &joined, span);
    return error <= allowed_error(cutter, &joined, integral) ||
           (cutter->profile->is_stiffness && joined.integral < integral / MOST_CONDUCTANCE);
}

static void join_spans(Cutter *cutter, ProfileCuts *cuts)
{
    double integral = whole_integral(cutter);
    const Span *end = cutter->spans + cutter->count;
    for (const Span *first = cutter->spans, *next; first < end; first = next) {
        for (next = first + 1; next < end && may_join(cutter, first, next, integral);)
            next++;
        bool starts_at_cut = first > cutter->spans && !first->starts_at_break;
        bool ends_at_cut = next < end && !next->starts_at_break;
        double width = next[-1].to - first->from;
        cuts->widest = fmax(cuts->widest, width);
        if ((starts_at_cut || ends_at_cut) && width < cuts->narrowest) {
            cuts->narrowest = width;
            cuts->where = first->from + width / 2;
        }
        if (ends_at_cut && cuts->count == MAX_PROFILE_CUTS) {
            *cuts = (ProfileCuts){.narrowest = INFINITY};
            return;
        }
        if (ends_at_cut)
            cuts->at[cuts->count++] = next->from;
    }
}

bool profile_cut(ProfileCuts *cuts, const Profile *profile, const FormulaPool *pool)
{
    *cuts = (ProfileCuts){.narrowest = INFINITY};
    if (profile->break_count > MOST_SPANS / 4)
        return true;
    Arena arena = {0};
    Cutter cutter = {profile, program_compile(pool, &profile->formula, 1, &arena),
                     .spans = arena_reserve(&arena, MOST_SPANS, sizeof(Span)), .is_finite = true};
    bool sound = cutter.program && cutter.spans &&
                 (cutter.scratch = ARENA_DOUBLES(&arena, program_scratch_size(cutter.program))) &&
                 make_first_spans(&cutter, pool, &arena);
    if (sound && halve_spans(&cutter))
        join_spans(&cutter, cuts);
    arena_free(&arena);
    return sound;
}
