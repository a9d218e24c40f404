#include "problem/equation.h"

#include <assert.h>
#include <string.h>

const Equation *equation_at(size_t index)
{
    static const Equation *const equations[] = {&second_order_equation, &biharmonic_equation};
    return index < COUNT_OF(equations) ? equations[index] : NULL;
}

Derivative derivative_along(const int *axes, size_t count)
{
    Derivative derivative = NO_DERIVATIVE;
    for (size_t i = 0; i < count; i++)
        derivative.along[axes[i]]++;
    return derivative;
}

int derivative_order(Derivative derivative)
{
    return derivative.along[0] + derivative.along[1] + derivative.along[2];
}

void row_add(Row *row, FormulaPool *pool, Derivative derivative, Formula coefficient)
{
    if (coefficient == FORMULA_ZERO)
        return;
    int term = 0;
    while (term < row->term_count &&
           memcmp(&row->derivative[term], &derivative, sizeof derivative) != 0)
        term++;
    assert(term < MAX_TERMS && derivative_order(derivative) <= MAX_ORDER);
    if (term == row->term_count)
        row->derivative[row->term_count++] = derivative;
    row->coefficient[term] = formula_add(pool, row->coefficient[term], coefficient);
}
