/* The steps of a program, and the passes that make them. Each step is one loop over a block. */
#ifndef DDELM_FORMULA_STEP_H
#define DDELM_FORMULA_STEP_H

#include "base/arena.h"
#include "formula/callback.h"
#include "formula/operation.h"
#include "formula/waves.h"

/* With inputs a, b, c. Fused steps round after each operation, as the separate ones would. */
typedef enum {
    STEP_OPERATION,   /* operation(a, b, c) */
    STEP_FILL,        /* r */
    STEP_SCALE,       /* p a + r */
    STEP_PRODUCT,     /* p (a b) + r */
    STEP_SUM,         /* p a + q b + r */
    STEP_PRODUCT_SUM, /* p (a b) + q c + r */
    STEP_SINCOS,      /* sin(a) and cos(a) */
    STEP_WAVES,       /* sums of sines and cosines, which read the variables */
    STEP_CALL,        /* a callback, which reads the variables */
    STEP_STORE        /* copies a to the results */
} StepKind;

enum { MAX_OUTPUTS = MAX_WAVE_SUMS };

/* Inputs and outputs are first numbers of values, each written once, and in the end of registers.
 * Either way, those below VARIABLE_COUNT are the variables. Unused ones are 0. */
typedef struct {
    StepKind kind;
    Operation operation;
    int input_count, inputs[MAX_OPERANDS];
    int output_count, outputs[MAX_OUTPUTS];
    int result; /* which formula a store is of */
    double p, q, r;
    const Call *call;
    const Waves *waves;
} Step;

typedef struct {
    Step *steps; /* a value is written before it is read */
    int count;
    int value_count;
} StepList;

/* Each pass allocates from `work`, and is false if there is no memory. */
bool steps_select(const FormulaPool *pool, const Formula *formulas, int count, Arena *work,
                  StepList *list);

/* Orders the steps so that few values are alive at once. */
bool steps_schedule(StepList *list, Arena *work);

/* Turns values into registers. A step's outputs never share a register with its inputs. */
bool steps_assign_registers(StepList *list, Arena *work, int *register_count);

/* Register i starts at registers[i * stride]. Not for STEP_STORE. */
void step_run(const Step *step, size_t count, double *registers, size_t stride);

#endif
