#include "layout/composite.h"

#include <stdlib.h>
#include <string.h>

#include "layout/cuts.h"

enum {
    BATCH = 256,
    MOST_POINTS = 64,
    EASY_HALVINGS = 100,
    MOST_HALVINGS = 1000,
    HALVINGS_IN_JOINED_LEAF = 60,
    MOST_KNOTS = 1 << 19
};
/* In half widths. */
static const double TILE_REACH = 0.6;
/* Of the typical size of a formula. */
static const double NEGLIGIBLE = 1e-13;
/* A tile without a finite bound is halved down to this, of the sheet. */
static const double NARROWEST_UNBOUNDED = 1e-7;

/* In half widths. To be met, a feature needs half the points that its integral does. */
static double plain_reach(const Bounded *formula, int points)
{
    return (formula->is_sampled ? 1.5 : 3) / points;
}

bool sheet_is_surely_plain(const Sheet *sheet, const Bounded *formula, int points)
{
    double extent = 0;
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        const double(*tangent)[MAX_DIMENSION] = sheet->middle.tangent;
        extent = greater(extent,
                         fabs(tangent[0][axis]) + fabs(tangent[1][axis]) + fabs(tangent[2][axis]));
    }
    return plain_reach(formula, points) * extent / 2 <= formula->gentle_reach;
}

bool sheet_is_plain(const Sheet *sheet, const Bounded *formula, Survey *survey, int points)
{
    Box box = sheet_box(sheet, &WHOLE_TILE, plain_reach(formula, points));
    Bound bound = survey_box(survey, &box);
    return (bound.is_cut ? interval_width(bound.range) : bound.rough) <=
           NEGLIGIBLE * greater(formula->typical, interval_least(bound.range));
}

/* A tile that its bounds do not vouch for. */
typedef struct {
    Tile tile;
    double doubt;
    bool is_unbounded; /* then the doubt is a guess */
    int axis;          /* to halve */
} OpenTile;

typedef struct {
    Composite *rule;
    const Bounded *formula;
    const Outline *outline; /* of the formula within the sheet */
    bool skips_program;     /* since nearly all of it is idle there */
    Demand demand;
    Cutter cutter;
    Arena arena;
    bool out_of_memory;
    int knot_capacity, line_capacity;
    Rule gauss[MOST_POINTS + 1];
    OpenTile *open;
    int open_count, halvings;
    /* The last knots have no values yet. */
    int waiting;
    double variables[VARIABLE_COUNT][BATCH], *scratch;
} Builder;

/* A tile as it is being integrated. */
typedef struct {
    Tile tile;
    Cuts cuts;
    int points[MAX_DIMENSION]; /* that the formula needs, by depth */
} Job;

static bool make_room(Builder *builder, void **items, int *capacity, int needed, size_t size)
{
    if (needed > *capacity && !builder->out_of_memory) {
        void *larger = realloc(*items, 2 * (size_t)needed * size);
        builder->out_of_memory = !larger;
        *items = larger ? larger : *items;
        *capacity = 2 * needed;
    }
    return !builder->out_of_memory;
}

static void set_value(Composite *rule, int knot, double value)
{
    rule->knots[knot].value = value;
    rule->size += isfinite(value) ? rule->knots[knot].weight * fabs(value) : 0;
}

static void evaluate_waiting(Builder *builder)
{
    const double *variables[VARIABLE_COUNT];
    for (int v = 0; v < VARIABLE_COUNT; v++)
        variables[v] = builder->variables[v];
    double values[BATCH];
    program_run(builder->formula->program, (size_t)builder->waiting, variables, values,
                builder->scratch);
    for (int i = 0; i < builder->waiting; i++)
        set_value(builder->rule, builder->rule->knot_count - builder->waiting + i, values[i]);
    builder->waiting = 0;
}

static void add_knot(Builder *builder, const double *t, int axis, double weight, bool follows_cut)
{
    Composite *rule = builder->rule;
    if (!make_room(builder, (void **)&rule->knots, &builder->knot_capacity, rule->knot_count + 1,
                   sizeof(Knot)))
        return;
    double variables[VARIABLE_COUNT], stretch = sheet_place(builder->cutter.sheet, t, variables);
    rule->knots[rule->knot_count++] = (Knot){t[axis], weight, stretch, 0, follows_cut};
    if (builder->skips_program) {
        set_value(rule, rule->knot_count - 1, survey_value_at(builder->cutter.survey, variables));
        return;
    }
    for (int v = 0; v < VARIABLE_COUNT; v++)
        builder->variables[v][builder->waiting] = variables[v];
    if (++builder->waiting == BATCH)
        evaluate_waiting(builder);
}

/* A narrow piece sees little of a polynomial's degree. The number is even, so that no knot lies at
 * a centre, where sin(r)/r likes to have no value. */
static const Rule *piece_rule(Builder *builder, int needed, double width)
{
    int count = needed + (int)(builder->demand.points * cbrt(width) / 2);
    count = min_int(count + count % 2, MOST_POINTS);
    Rule *rule = &builder->gauss[count];
    if (rule->count == 0 && !rule_gauss(rule, count, &builder->arena))
        builder->out_of_memory = true;
    return rule;
}

static void add_line(Builder *builder, const Job *job, const double *t, int first)
{
    Composite *rule = builder->rule;
    const int *axis = job->cuts.axis;
    if (make_room(builder, (void **)&rule->lines, &builder->line_capacity, rule->line_count + 1,
                  sizeof(KnotLine)))
        rule->lines[rule->line_count++] =
            (KnotLine){{axis[0], axis[1], axis[2]}, {t[0], t[1], t[2]}, first, rule->knot_count};
}

static void integrate_axis(Builder *builder, const Job *job, int depth, double *t, double weight)
{
    double ends[MOST_CUTS + 2];
    int pieces = cuts_find(&builder->cutter, &job->tile, &job->cuts, depth, t, ends);
    int axis = job->cuts.axis[depth], first = builder->rule->knot_count;
    for (int piece = 0; piece < pieces; piece++) {
        double width = ends[piece + 1] - ends[piece];
        const Rule *gauss = piece_rule(builder, job->points[depth], width);
        for (int i = 0; i < gauss->count && !builder->out_of_memory; i++) {
            double share = weight * width * gauss->weight[i] / gauss->count;
            t[axis] = ends[piece] + width * gauss->node[i];
            if (depth > 0)
                integrate_axis(builder, job, depth - 1, t, share);
            else
                add_knot(builder, t, axis, share, piece > 0 && i == 0);
        }
    }
    if (depth == 0)
        add_line(builder, job, t, first);
}

static double tile_measure(const Builder *builder, const Tile *tile)
{
    double measure = 1;
    for (int axis = 0; axis < builder->cutter.sheet->chart.dimension; axis++)
        measure *= interval_width(tile->along[axis]);
    return measure;
}

/* It grows with the work done, since each digit along a singular curve costs more than all before.
 */
static double allowance(const Builder *builder)
{
    double cost = builder->cutter.sheet->is_curved ? 3 : 1;
    double fatigue = greater(builder->halvings * cost / EASY_HALVINGS, 1);
    return fatigue * fatigue * fatigue *
           greater(builder->demand.tolerance * builder->rule->size,
                   lesser(builder->demand.tolerance, NEGLIGIBLE) * builder->formula->typical);
}

/* Each point along an axis gains about a digit. */
static int needed_points(const Builder *builder, const Job *job, const Bound *bound)
{
    int most = builder->cutter.sheet->chart.dimension == 3 ? 6 : 12;
    double stake = interval_width(bound->range) * tile_measure(builder, &job->tile);
    double digits = log10(stake / allowance(builder));
    return digits < most ? (int)greater(digits + 1, 2) : most;
}

static void integrate_tile(Builder *builder, Job *job, const Bound *bound)
{
    const Sheet *sheet = builder->cutter.sheet;
    int dimension = sheet->chart.dimension, needed = needed_points(builder, job, bound);
    bool is_cut_within = false;
    for (int depth = 0; depth < dimension; depth++) {
        bool varies = is_cut_within || interval_most(bound->slope[job->cuts.axis[depth]]) > 0;
        job->points[depth] = max_int(varies ? needed : 2, sheet->is_curved ? 6 : 3);
        is_cut_within |= job->cuts.count[depth] > 0;
    }
    integrate_axis(builder, job, dimension - 1, (double[MAX_DIMENSION]){0}, 1);
    evaluate_waiting(builder);
}

/* The longest of `axes` that can still be halved, or -1. */
static int axis_to_halve(const Sheet *sheet, const OpenTile *open, unsigned axes)
{
    int best = -1;
    double longest = 0;
    for (int axis = 0; axis < sheet->chart.dimension; axis++) {
        double width = interval_width(open->tile.along[axis]);
        double narrowest =
            greater(16 * sheet->rounding[axis], open->is_unbounded ? NARROWEST_UNBOUNDED : 0);
        if (axes >> axis & 1 && width > narrowest && width * sheet->length[axis] > longest) {
            longest = width * sheet->length[axis];
            best = axis;
        }
    }
    return best;
}

/* Integrates the tile if it may or must, and otherwise keeps it to be halved. */
static void visit(Builder *builder, Tile tile, bool must_close)
{
    const Sheet *sheet = builder->cutter.sheet;
    Box box = sheet_box(sheet, &tile, TILE_REACH);
    Bound bound = survey_box(builder->cutter.survey, &box);
    Job job = {.tile = tile};
    unsigned uncut = cuts_plan(&builder->cutter, &tile, &job.cuts);
    double height = uncut ? interval_width(bound.range) : bound.rough;
    OpenTile open = {tile, .is_unbounded = !isfinite(height)};
    if (open.is_unbounded)
        height =
            16 * (greater(fabs(bound.centre), 0) + builder->rule->size + builder->formula->typical);
    open.doubt = height * tile_measure(builder, &tile);
    open.axis = axis_to_halve(sheet, &open, uncut ? uncut : bound.rough_axes);
    if (!must_close && open.axis >= 0 && (open.is_unbounded || open.doubt > allowance(builder))) {
        builder->open[builder->open_count++] = open;
        return;
    }
    builder->rule->doubt += open.is_unbounded ? 0 : open.doubt;
    integrate_tile(builder, &job, &bound);
}

static OpenTile take_most_doubtful(Builder *builder)
{
    OpenTile *worst = builder->open;
    for (OpenTile *open = worst + 1; open < builder->open + builder->open_count; open++)
        worst = open->doubt > worst->doubt ? open : worst;
    OpenTile taken = *worst;
    *worst = builder->open[--builder->open_count];
    return taken;
}

/* A long formula gets fewer halvings, but enough to close in on one spot. */
static int most_halvings(const Outline *outline)
{
    enum { MOST_OPERATIONS = 500000 };
    return min_int(max_int(MOST_OPERATIONS / outline_size(outline), EASY_HALVINGS / 2),
                   MOST_HALVINGS);
}

static void build(Builder *builder)
{
    /* A joined solid has hundreds of leaves to a cell, which share its budget. */
    const Sheet *sheet = builder->cutter.sheet;
    int most = sheet->chart.dimension == 3 && decomposition_is_joined(sheet->decomposition)
                   ? HALVINGS_IN_JOINED_LEAF
                   : most_halvings(builder->outline);
    visit(builder, WHOLE_TILE, false);
    while (builder->open_count > 0 && !builder->out_of_memory) {
        OpenTile open = take_most_doubtful(builder);
        if (builder->halvings == most || builder->rule->knot_count > MOST_KNOTS ||
            (!open.is_unbounded && open.doubt <= allowance(builder))) {
            visit(builder, open.tile, true);
            continue;
        }
        Tile lower = open.tile, upper = open.tile;
        Interval along = open.tile.along[open.axis];
        lower.along[open.axis].high = upper.along[open.axis].low = (along.low + along.high) / 2;
        visit(builder, lower, false);
        visit(builder, upper, false);
        builder->halvings++;
    }
}

bool composite_create(Composite *rule, const Sheet *sheet, const Bounded *formula, Demand demand)
{
    *rule = (Composite){0};
    Builder builder = {rule, formula, .demand = demand, .cutter = {sheet, .reach = TILE_REACH}};
    Arena *arena = &builder.arena;
    Survey *whole = survey_create(formula->outline, arena);
    if (whole) {
        Box box = sheet_box(sheet, &WHOLE_TILE, TILE_REACH);
        survey_box(whole, &box);
        builder.outline = survey_restrict(whole, arena);
    }
    if (builder.outline) {
        builder.skips_program = 10 * outline_size(builder.outline) < outline_size(formula->outline);
        builder.cutter.survey = survey_create(builder.outline, arena);
        builder.cutter.spare = survey_create(builder.outline, arena);
    }
    builder.open = arena_reserve(arena, MOST_HALVINGS + 1, sizeof(OpenTile));
    builder.scratch = ARENA_DOUBLES(arena, program_scratch_size(formula->program));
    builder.out_of_memory =
        !builder.cutter.survey || !builder.cutter.spare || !builder.open || !builder.scratch;
    if (!builder.out_of_memory)
        build(&builder);
    arena_free(arena);
    return !builder.out_of_memory;
}

void composite_free(Composite *rule)
{
    free(rule->knots);
    free(rule->lines);
}

void knot_place(const Sheet *sheet, const KnotLine *line, const Knot *knot,
                double variables[VARIABLE_COUNT])
{
    double t[MAX_DIMENSION];
    memcpy(t, line->t, sizeof t);
    t[line->axis[0]] = knot->t;
    sheet_place(sheet, t, variables);
}
