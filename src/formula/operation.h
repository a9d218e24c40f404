/* The operations that formulas are made of, and what each means at one point. */
#ifndef DDELM_FORMULA_OPERATION_H
#define DDELM_FORMULA_OPERATION_H

/* In order of their number of operands. There is no subtraction: a + (-1 * b) has the same bits. */
typedef enum {
    OP_NUMBER,
    OP_VARIABLE,
    OP_CALLBACK,

    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_EXP,
    OP_LOG,
    OP_ERF,
    OP_SQRT,
    OP_ABS,
    OP_IS_POSITIVE, /* 1 or 0, even of a NaN */

    OP_POWER,
    OP_ATAN2,
    OP_HYPOT,
    OP_ADD,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_MIN,
    OP_MAX,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_NOT_EQUAL,

    OP_IF,
    OP_COUNT
} Operation;

enum { MAX_OPERANDS = 3 };

static inline int operation_arity(Operation operation)
{
    return (operation >= OP_SIN) + (operation >= OP_POWER) + (operation >= OP_IF);
}

/* By libm. A NaN operand gives NaN, except in OP_IS_POSITIVE and in the branch that OP_IF does not
 * take. Operands beyond the operation's arity are ignored. */
double operation_value(Operation operation, double a, double b, double c);

#endif
