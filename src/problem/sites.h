/* Compiled rows at given points, with checks on the user's data. */
#ifndef DDELM_PROBLEM_SITES_H
#define DDELM_PROBLEM_SITES_H

#include "problem/data.h"

/* Points, each with a normal where it has one. */
typedef struct {
    int count;
    const double *variable[VARIABLE_COUNT];
} Sites;

/* Room for `count` points without normals, to be written through `coordinates`. */
bool sites_allocate(Sites *sites, double *coordinates[MAX_DIMENSION], int dimension, int count,
                    Arena *arena);

/* One point, which refers to `variables`. */
Sites single_site(const double variables[VARIABLE_COUNT], int dimension);

PositionText site_text(const Sites *sites, int site);

/* These return arrays in `arena`, or NULL with the error. */

/* Unchecked: output j of `program` at site i is at j * count + i. */
double *sites_evaluate(const Sites *sites, const Program *program, int outputs, Arena *arena,
                       Error *error);
/* Each term's coefficient at all sites, then each order's size likewise. */
double *operator_coefficients(const Operator *rows, const Sites *sites, Arena *arena, Error *error);
double *operator_data(const Operator *rows, const Data *data, const Sites *sites, Arena *arena,
                      Error *error);
double *region_stiffness(const Region *region, const Sites *sites, Arena *arena, Error *error);
/* u at all sites, then each component of its gradient. */
double *exact_solution(const Data *data, const Sites *sites, Arena *arena, Error *error);

/* The key under which the problem file gives a datum. */
const char *datum_name(const Problem *problem, const Datum *datum);
/* The first datum that a solve takes from a C function, or NULL. */
const Datum *callback_datum(const Problem *problem);
/* The coefficient that the stiffness is made of, for a message about its jumps or derivatives. */
const Datum *stiffness_datum(const Region *region);
/* Sets the error for a coefficient that has that `value` at a site, and returns false. */
bool refuse_sign(const Coefficient *coefficient, const Sites *sites, int site, double value,
                 Error *error);

#endif
