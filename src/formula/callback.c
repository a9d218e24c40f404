#include "formula/callback.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formula/pool.h"

enum { BATCH = 256, HIGHEST_ORDER = 6, ACCURACY_ORDER = 8 };
enum { MAX_STENCIL = HIGHEST_ORDER + ACCURACY_ORDER };

static bool same_call(const Call *a, const Call *b)
{
    const FormulaCallback *f = &a->callback, *g = &b->callback;
    return f->values == g->values && f->gradient == g->gradient && f->user == g->user &&
           f->dimension == g->dimension && f->takes_normals == g->takes_normals &&
           f->length == g->length && memcmp(a->orders, b->orders, sizeof a->orders) == 0;
}

static Formula intern_call(FormulaPool *pool, Call call)
{
    int index = 0;
    while (index < pool->call_count && !same_call(&pool->calls[index], &call))
        index++;
    if (index == pool->call_count) {
        Call *calls = realloc(pool->calls, (size_t)(index + 1) * sizeof *calls);
        if (!calls) {
            pool->state = POOL_NO_MEMORY;
            return FORMULA_ZERO;
        }
        pool->calls = calls;
        calls[pool->call_count++] = call;
    }
    unsigned axes = (1U << call.callback.dimension) - 1;
    unsigned normals = call.callback.takes_normals ? axes << VARIABLE_NX : 0;
    return pool_intern_node(pool, (Node){.operation = OP_CALLBACK,
                                         .value = index,
                                         .variables = (uint8_t)(axes | normals),
                                         .has_callback = true});
}

Formula formula_callback(FormulaPool *pool, const FormulaCallback *callback)
{
    return intern_call(pool, (Call){.callback = *callback});
}

bool formulas_have_callbacks(const FormulaPool *pool)
{
    return pool->call_count > 0;
}

bool formula_holds_callback(const FormulaPool *pool, Formula formula)
{
    return pool->nodes[formula].has_callback;
}

Formula call_derivative(FormulaPool *pool, Formula formula, int axis)
{
    Call call = pool->calls[(int)pool->nodes[formula].value];
    if (++call.orders[axis] > HIGHEST_ORDER)
        return formula_number(pool, NAN);
    return intern_call(pool, call);
}

/* What is left to differences once the gradient has done its part. */
typedef struct {
    const FormulaCallback *callback;
    int component; /* of the gradient, or -1 for the values */
    int orders[MAX_DIMENSION];
    double step;
    const double *normals;
} Differences;

static Differences plan_differences(const Call *call)
{
    /* Rounding errors grow as step^-order, so higher orders take longer steps. */
    static const int HALVINGS[] = {0, 10, 9, 8, 7};
    Differences plan = {.callback = &call->callback, .component = -1};
    int total = 0;
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        plan.orders[axis] = call->orders[axis];
        if (plan.orders[axis] > 0 && plan.component < 0 && call->callback.gradient) {
            plan.component = axis;
            plan.orders[axis]--;
        }
        total += plan.orders[axis];
    }
    /* A power of two moves a coordinate without rounding it. */
    int halvings = HALVINGS[min_int(total, COUNT_OF(HALVINGS) - 1)];
    plan.step = exp2(round(log2(call->callback.length)) - halvings);
    return plan;
}

/* Odd, so that it has a middle. */
static int stencil_size(int order)
{
    return (order + ACCURACY_ORDER - 1) | 1;
}

double call_cost(const Call *call)
{
    Differences plan = plan_differences(call);
    double cost = 100;
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        cost *= plan.orders[axis] > 0 ? stencil_size(plan.orders[axis]) : 1;
    return cost;
}

/* The derivative at 0 of the polynomial that is 1 at `node` and 0 at the stencil's other whole
 * numbers. Its coefficients are whole and small, so only the last division rounds. */
static double stencil_weight(int order, int first, int node)
{
    double coefficients[MAX_STENCIL] = {1}, divisor = 1;
    for (int other = first; other < first + stencil_size(order); other++) {
        if (other == node)
            continue;
        for (int power = order; power >= 0; power--)
            coefficients[power] =
                (power > 0 ? power * coefficients[power - 1] : 0) - other * coefficients[power];
        divisor *= node - other;
    }
    return coefficients[order] / divisor;
}

static void call_user(const Differences *plan, size_t count, const double *points, double *out)
{
    const FormulaCallback *callback = plan->callback;
    bool is_gradient = plan->component >= 0;
    size_t width = is_gradient ? (size_t)callback->dimension : 1;
    double results[BATCH * MAX_DIMENSION];
    /* What the function leaves unwritten must not pass for a value. */
    for (size_t i = 0; i < COUNT_OF(results); i++)
        results[i] = NAN;
    FormulaFunction *function = is_gradient ? callback->gradient : callback->values;
    int status =
        function(callback->dimension, count, points, plan->normals, results, callback->user);
    for (size_t i = 0; i < count; i++)
        out[i] = status == 0 ? results[i * width + (size_t)max_int(plan->component, 0)] : NAN;
}

static void differentiate(const Differences *plan, int axis, size_t count, const double *points,
                          double *out);

static void apply_stencil(const Differences *plan, int axis, int first, size_t count,
                          const double *points, double *sums)
{
    size_t dimension = (size_t)plan->callback->dimension;
    int order = plan->orders[axis];
    double moved[BATCH * MAX_DIMENSION], values[BATCH], reference[BATCH];
    memcpy(moved, points, count * dimension * sizeof *moved);
    memset(sums, 0, count * sizeof *sums);
    for (int node = first; node < first + stencil_size(order); node++) {
        for (size_t i = (size_t)axis; i < count * dimension; i += dimension)
            moved[i] = points[i] + node * plan->step;
        differentiate(plan, axis + 1, count, moved, values);
        /* The weights add up to 0. Taking one value from all makes a constant's sum exactly 0. */
        if (node == first)
            memcpy(reference, values, count * sizeof *values);
        double weight = stencil_weight(order, first, node) / pow(plan->step, order);
        for (size_t i = 0; i < count; i++)
            sums[i] += weight * (values[i] - reference[i]);
    }
}

/* Along `axis` and the later ones. A function may be undefined beyond the boundary: where the
 * central stencil finds that, one that looks to one side takes over. */
static void differentiate(const Differences *plan, int axis, size_t count, const double *points,
                          double *out)
{
    while (axis < MAX_DIMENSION && plan->orders[axis] == 0)
        axis++;
    if (axis == MAX_DIMENSION) {
        call_user(plan, count, points, out);
        return;
    }
    int span = stencil_size(plan->orders[axis]) - 1;
    const int firsts[] = {-span / 2, 0, -span};
    bool is_complete = false;
    for (size_t attempt = 0; attempt < COUNT_OF(firsts) && !is_complete; attempt++) {
        double sums[BATCH];
        apply_stencil(plan, axis, firsts[attempt], count, points, sums);
        is_complete = true;
        for (size_t i = 0; i < count; i++) {
            if (attempt == 0 || !isfinite(out[i]))
                out[i] = sums[i];
            is_complete &= isfinite(out[i]) != 0;
        }
    }
}

static void interleave(const double *columns, size_t stride, size_t dimension, size_t count,
                       double *rows)
{
    for (size_t i = 0; i < count; i++)
        for (size_t axis = 0; axis < dimension; axis++)
            rows[i * dimension + axis] = columns[axis * stride + i];
}

void call_run(const Call *call, size_t count, const double *variables, size_t stride, double *out)
{
    size_t dimension = (size_t)call->callback.dimension;
    double points[BATCH * MAX_DIMENSION], normals[BATCH * MAX_DIMENSION];
    Differences plan = plan_differences(call);
    plan.normals = call->callback.takes_normals ? normals : NULL;
    for (size_t first = 0; first < count; first += BATCH) {
        size_t length = count - first < BATCH ? count - first : BATCH;
        interleave(variables + first, stride, dimension, length, points);
        if (plan.normals)
            interleave(variables + VARIABLE_NX * stride + first, stride, dimension, length,
                       normals);
        differentiate(&plan, 0, length, points, out + first);
    }
}
