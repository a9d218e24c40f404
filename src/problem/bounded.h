/* A formula of the problem with what it takes to tell whether points can miss a part of it. */
#ifndef DDELM_PROBLEM_BOUNDED_H
#define DDELM_PROBLEM_BOUNDED_H

#include "formula/outline.h"
#include "problem/compiler.h"

typedef struct {
    const Program *program;
    const Outline *outline; /* NULL for a constant, and for a callback, which cannot be bounded */
    double gentle_reach;    /* up to this length, it is gentle in the whole domain; may be 0 */
    double typical;         /* at most the mean of its size; 0 until the scout has found it */
    double tolerance;       /* that the accuracy allows its integrals, relative to their size */
    unsigned variables;     /* as formula_variables gives them */
    bool is_sampled;        /* a coefficient of derivatives, which no projection can stand for */
} Bounded;

/* A failure shows in compiler_finish. */
Bounded compile_bounded(Compiler *compiler, Formula formula);

#endif
