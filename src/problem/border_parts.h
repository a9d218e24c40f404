/* The parts of a formula's planes on whose two sides it differs. */
#ifndef DDELM_PROBLEM_BORDER_PARTS_H
#define DDELM_PROBLEM_BORDER_PARTS_H

#include "domain/domain.h"
#include "formula/switches.h"

enum { MAX_BORDERS = 4096 };

typedef struct {
    Border items[MAX_BORDERS];
    int count;
    bool is_full;
} BorderParts;

/* Adds the borders within the planes' box, each as large as it can be. */
void border_parts_add(BorderParts *parts, const Switches *switches, const Planes *planes);

#endif
