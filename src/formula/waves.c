#include "formula/waves.h"

#include <math.h>
#include <stdlib.h>

#include "formula/algebra.h"

/* Sums may share their parts, and so have many more terms than the pool has nodes. */
enum { FEWEST_WAVES = 8, MOST_WAVES = 1 << 20, WAVES_PER_NODE = 4, REMEMBERED = 4 };

typedef struct {
    bool is_affine;
    double slope[MAX_DIMENSION], offset;
    int waves; /* 0 unless it is a sum of nothing else */
} Shape;

typedef struct {
    double factor;
    int angle; /* a node's index */
    bool is_cosine;
} Term;

typedef struct {
    Waves *waves;
    const Term *terms; /* of the first sum */
} Taken;

struct WaveFinder {
    const FormulaPool *pool;
    const FormulaList *nodes;
    Arena *work;
    Shape *shapes;
    int budget, taken_count;
    Taken taken[REMEMBERED];
};

static const Shape *shape_of(const WaveFinder *finder, Formula formula)
{
    return &finder->shapes[list_position(finder->nodes, formula)];
}

static Shape combine(double factor, const Shape *a, const Shape *b)
{
    Shape sum = {.offset = factor * a->offset + b->offset};
    double size = fabs(sum.offset);
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        sum.slope[axis] = factor * a->slope[axis] + b->slope[axis];
        size += fabs(sum.slope[axis]);
    }
    sum.is_affine = a->is_affine && b->is_affine && isfinite(size);
    return sum;
}

static Shape find_shape(const WaveFinder *finder, Formula formula)
{
    const Node *node = &finder->pool->nodes[formula];
    Scaled scaled = formula_split(finder->pool, formula);
    Shape shape = {0};
    if (node->operation == OP_NUMBER) {
        shape = (Shape){.is_affine = isfinite(node->value), .offset = node->value};
    } else if (node->operation == OP_VARIABLE && node->value < MAX_DIMENSION) {
        shape.is_affine = true;
        shape.slope[(int)node->value] = 1;
    } else if (node->operation == OP_SIN || node->operation == OP_COS) {
        shape.waves = shape_of(finder, node->operands[0])->is_affine;
    } else if (scaled.rest != formula) {
        shape = combine(scaled.factor, shape_of(finder, scaled.rest), &(Shape){.is_affine = true});
        shape.waves = shape_of(finder, scaled.rest)->waves;
    } else if (node->operation == OP_ADD) {
        const Shape *a = shape_of(finder, node->operands[0]);
        const Shape *b = shape_of(finder, node->operands[1]);
        shape = combine(1, a, b);
        if (a->waves > 0 && b->waves > 0 && a->waves + b->waves <= MOST_WAVES)
            shape.waves = a->waves + b->waves;
    }
    return shape;
}

WaveFinder *wave_finder_create(const FormulaPool *pool, const FormulaList *nodes, Arena *work)
{
    WaveFinder *finder = ARENA_NEW(work, WaveFinder, 1);
    Shape *shapes = ARENA_NEW(work, Shape, nodes->count);
    if (!finder || !shapes)
        return NULL;
    *finder = (WaveFinder){pool, nodes, work, shapes, .budget = WAVES_PER_NODE * nodes->count};
    for (int index = 0; index < nodes->count; index++)
        shapes[index] = find_shape(finder, nodes->items[index]);
    return finder;
}

static int compare_angles(const void *left, const void *right)
{
    const Term *a = left, *b = right;
    return a->angle != b->angle ? a->angle - b->angle : a->is_cosine - b->is_cosine;
}

static const Term *list_terms(const WaveFinder *finder, int index, int count)
{
    Term *terms = ARENA_NEW(finder->work, Term, count);
    Scaled *stack = ARENA_NEW(finder->work, Scaled, count);
    if (!terms || !stack)
        return NULL;
    int height = 0, found = 0;
    stack[height++] = (Scaled){1, finder->nodes->items[index]};
    while (height > 0) {
        Scaled part = stack[--height], inner = formula_split(finder->pool, part.rest);
        const Node *node = &finder->pool->nodes[part.rest];
        if (inner.rest != part.rest) {
            stack[height++] = (Scaled){part.factor * inner.factor, inner.rest};
        } else if (node->operation == OP_ADD) {
            stack[height++] = (Scaled){part.factor, node->operands[0]};
            stack[height++] = (Scaled){part.factor, node->operands[1]};
        } else {
            terms[found++] = (Term){part.factor, list_position(finder->nodes, node->operands[0]),
                                    node->operation == OP_COS};
        }
    }
    qsort(terms, (size_t)count, sizeof *terms, compare_angles);
    return terms;
}

static bool has_room_for(const Taken *taken, const Term *terms, int count)
{
    if (taken->waves->count != count || taken->waves->sum_count == MAX_WAVE_SUMS)
        return false;
    bool is_turned = terms[0].is_cosine != taken->terms[0].is_cosine;
    for (int i = 0; i < count; i++)
        if (terms[i].angle != taken->terms[i].angle ||
            (terms[i].is_cosine != taken->terms[i].is_cosine) != is_turned)
            return false;
    return true;
}

/* A quarter turn makes sines of the first sum's cosines. */
static const Taken *start_waves(WaveFinder *finder, const Term *terms, int count)
{
    Waves *waves = ARENA_NEW(finder->work, Waves, 1);
    Wave *list = ARENA_NEW(finder->work, Wave, count);
    if (!waves || !list)
        return NULL;
    *waves = (Waves){.waves = list, .count = count};
    for (int i = 0; i < count; i++) {
        const Shape *angle = &finder->shapes[terms[i].angle];
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            list[i].frequency[axis] = angle->slope[axis] / M_PI;
        list[i].phase = angle->offset / M_PI + (terms[i].is_cosine ? 0.5 : 0);
    }
    Taken *taken = &finder->taken[finder->taken_count++ % REMEMBERED];
    *taken = (Taken){waves, terms};
    return taken;
}

static void add_sum(const Taken *taken, const Term *terms)
{
    Waves *waves = taken->waves;
    int sum = waves->sum_count++;
    waves->has_cosines[sum] = terms[0].is_cosine != taken->terms[0].is_cosine;
    for (int i = 0; i < waves->count; i++) {
        bool is_negated = taken->terms[i].is_cosine && !terms[i].is_cosine;
        waves->waves[i].amplitude[sum] = is_negated ? -terms[i].factor : terms[i].factor;
    }
}

bool wave_finder_take(WaveFinder *finder, int index, const Waves **waves)
{
    int count = finder->shapes[index].waves;
    *waves = NULL;
    if (count < FEWEST_WAVES || count > finder->budget)
        return true;
    finder->budget -= count;
    const Term *terms = list_terms(finder, index, count);
    if (!terms)
        return false;
    const Taken *taken = NULL;
    for (int i = 0; !taken && i < min_int(finder->taken_count, REMEMBERED); i++)
        if (has_room_for(&finder->taken[i], terms, count))
            taken = &finder->taken[i];
    taken = taken ? taken : start_waves(finder, terms, count);
    if (!taken)
        return false;
    add_sum(taken, terms);
    *waves = taken->waves;
    return true;
}
