/* Reporting what is wrong with a formula's text. */
#ifndef DDELM_FORMULA_FAULT_H
#define DDELM_FORMULA_FAULT_H

#include <stdio.h>

#include "formula/formula.h"

/* Fills in the fault, and is visibly false, for `return FAULT(...)`. */
#define FAULT(fault, at, ...)                                                                      \
    ((fault)->offset = (at),                                                                       \
     (void)snprintf((fault)->message, sizeof(fault)->message, __VA_ARGS__), false)

/* How much of a name or number a message quotes, so that the fix always fits after it. */
static inline int quoted_length(size_t length)
{
    return length < 60 ? (int)length : 60;
}

#endif
