#include "layout/quadrature.h"

#include <math.h>

static bool rule_allocate(Rule *rule, int count, Arena *arena)
{
    *rule = (Rule){count, ARENA_NEW(arena, double, count), ARENA_NEW(arena, double, count)};
    return rule->node && rule->weight;
}

/* P_degree(x) on [-1, 1], and the one before it. */
static double recurrence(int degree, double x, double *previous)
{
    double value = 1;
    *previous = 0;
    for (int n = 1; n <= degree; n++) {
        double next = ((2 * n - 1) * x * value - (n - 1) * *previous) / n;
        *previous = value;
        value = next;
    }
    return value;
}

double legendre(int degree, double t)
{
    double previous;
    return sqrt(2 * degree + 1) * recurrence(degree, 2 * t - 1, &previous);
}

bool rule_gauss(Rule *rule, int count, Arena *arena)
{
    enum { NEWTON_STEPS = 6 };
    if (!rule_allocate(rule, count, arena))
        return false;
    for (int i = 0; i < (count + 1) / 2; i++) {
        double x = cos(M_PI * (i + 0.75) / (count + 0.5)), slope = 1;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            double previous, value = recurrence(count, x, &previous);
            slope = count * (previous - x * value) / (1 - x * x);
            x -= value / slope;
        }
        rule->node[i] = (1 - x) / 2;
        rule->node[count - 1 - i] = (1 + x) / 2;
        rule->weight[i] = rule->weight[count - 1 - i] = count / ((1 - x * x) * slope * slope);
    }
    return true;
}

bool rule_uniform(Rule *rule, int count, Arena *arena)
{
    if (!rule_allocate(rule, count, arena))
        return false;
    for (int i = 0; i < count; i++) {
        rule->node[i] = (double)i / (count - 1);
        rule->weight[i] = 1;
    }
    return true;
}

int rule_points(const Rule *rule, int dimension)
{
    int points = 1;
    for (int axis = 0; axis < dimension; axis++)
        points *= rule->count;
    return points;
}
