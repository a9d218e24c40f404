#include "problem/compiler.h"

#include <string.h>

#include "base/random.h"

struct Compiled {
    const Compiled *next;
    const Program *program;
    uint64_t fingerprint;
    int count;
    Formula formulas[MAX_OUTPUTS];
};

/* Most sides and regions repeat the formulas of a recent one. */
static const Compiled *find_recent(const Compiler *compiler, const Formula *formulas, int count)
{
    enum { REMEMBERED = 64 };
    const Compiled *known = compiler->compiled;
    for (int i = 0; known && i < REMEMBERED; i++, known = known->next)
        if (known->count == count &&
            memcmp(known->formulas, formulas, (size_t)count * sizeof *formulas) == 0)
            return known;
    return NULL;
}

static const Compiled *compile_new(Compiler *compiler, const Formula *formulas, int count)
{
    const FormulaPool *pool = compiler->problem->formulas;
    Compiled *entry = ARENA_NEW(compiler->arena, Compiled, 1);
    if (!entry)
        return NULL;
    *entry = (Compiled){compiler->compiled, program_compile(pool, formulas, count, compiler->arena),
                        .count = count};
    memcpy(entry->formulas, formulas, (size_t)count * sizeof *formulas);
    if (!entry->program || !formula_fingerprint(pool, formulas, count, &entry->fingerprint))
        return NULL;
    return compiler->compiled = entry;
}

const Program *compile(Compiler *compiler, const Formula *formulas, int count)
{
    const Compiled *entry = find_recent(compiler, formulas, count);
    if (!entry)
        entry = compile_new(compiler, formulas, count);
    compiler->out_of_memory |= !entry;
    if (!entry)
        return NULL;
    compiler->fingerprint = hash_mix(compiler->fingerprint, entry->fingerprint);
    return entry->program;
}

bool compiler_finish(const Compiler *compiler, Error *error)
{
    const Problem *problem = compiler->problem;
    if (!formula_pool_check(problem->formulas, (Place){.source = problem->path}, error))
        return false;
    return !compiler->out_of_memory || RAISE_NO_MEMORY(error);
}
