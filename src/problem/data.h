/* The right-hand sides of an equation's rows, compiled for one problem. */
#ifndef DDELM_PROBLEM_DATA_H
#define DDELM_PROBLEM_DATA_H

#include "problem/operators.h"

typedef struct {
    const Datum *datum; /* which is blamed for a fault */
    Formula formula;
    Bounded bounded;
    Formula plain; /* the coefficient of u itself in its row */
} RightHandSide;

/* They suit the operators of any problem that differs from `problem` only in its data. */
typedef struct {
    const Problem *problem;
    RightHandSide *rows; /* region by region, and in each by slot */
    int slot_count;
    const Program *exact; /* u and its gradient, or NULL */
    double level;         /* they are the data of u less this */
    double cost;          /* of the costliest source, at one point */
} Data;

bool data_compile(Data *data, const Problem *problem, Arena *arena, Error *error);

/* `source` inside, zeros on the sides and no exact solution. It is a formula of the same problem.
 */
bool data_with_source(Data *changed, const Data *data, Formula source, Arena *arena, Error *error);

/* Of u less `level`, from those of u. */
bool data_with_level(Data *changed, const Data *data, double level, Arena *arena, Error *error);

/* Of the constants towards which the rows draw u, the one nearest to 0. It is 0 if they have both
 * signs, or if one is no constant. */
double data_held_level(const Data *data);

/* Of an interior or a boundary row. */
static inline RightHandSide *data_of(const Data *data, const Operator *rows)
{
    return &data->rows[area(rows->region->index, data->slot_count) + (size_t)rows->slot];
}

#endif
