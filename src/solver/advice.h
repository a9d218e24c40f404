/* Warnings about what a problem asks for, whatever its solution. */
#ifndef DDELM_SOLVER_ADVICE_H
#define DDELM_SOLVER_ADVICE_H

#include "problem/data.h"
#include "runtime/info.h"
#include "strategy/plan.h"

/* False if there is no memory. */
bool add_advice(const Operators *operators, const Data *data, const Plan *plan, Warnings *warnings);

#endif
