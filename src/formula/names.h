/* What the names in a formula stand for. A name is `length` bytes of a longer text. */
#ifndef DDELM_FORMULA_NAMES_H
#define DDELM_FORMULA_NAMES_H

#include "formula/formula.h"
#include "formula/operation.h"

typedef struct {
    const char *name;
    const char *parameters; /* for messages */
    int arity;
    Operation operation; /* OP_COUNT for random_field, which is no single operation */
} Function;

/* NULL if there is none. */
const Function *names_find_function(const char *name, size_t length);

const char *names_of_function(Operation operation);
const char *names_of_variable(Variable variable);

/* A variable, a constant or a definition. */
bool names_find_value(FormulaPool *pool, const char *name, size_t length, Formula *formula);

/* Says what an unknown name may have meant. `is_called` if a parenthesis follows it. */
void names_explain_unknown(FormulaPool *pool, const char *name, size_t length, bool is_called,
                           size_t offset, FormulaFault *fault);

#endif
