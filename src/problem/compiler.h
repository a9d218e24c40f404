/* Compiles the many formulas of a problem's rows, each list of them once. */
#ifndef DDELM_PROBLEM_COMPILER_H
#define DDELM_PROBLEM_COMPILER_H

#include "formula/program.h"
#include "problem/equation.h"

enum { MAX_OUTPUTS = MAX_TERMS + MAX_ORDER + 1 + MAX_EQUATION_KEYS * MAX_DIMENSION };

typedef struct Compiled Compiled;

/* Start with the first two set and the rest zero. */
typedef struct {
    const Problem *problem;
    Arena *arena;
    const Compiled *compiled;
    uint64_t fingerprint; /* of all that was compiled, in its order */
    bool out_of_memory;
} Compiler;

/* A failure shows in compiler_finish. */
const Program *compile(Compiler *compiler, const Formula *formulas, int count);
bool compiler_finish(const Compiler *compiler, Error *error);

#endif
