/* The range of an axis or a colour bar, and its ticks. */
#ifndef DDELM_PICTURE_SCALE_H
#define DDELM_PICTURE_SCALE_H

#include <stdbool.h>

#define MINUS "\u2212"

typedef enum {
    SCALE_LINEAR,
    SCALE_COUNT,  /* its ticks are whole numbers */
    SCALE_DECADES /* its range and its values are logarithms */
} ScaleKind;

enum { MAX_TICKS = 32, LABEL_BYTES = 48, SCALE_NAME_BYTES = 48 };

typedef struct {
    ScaleKind kind;
    double low, high;
    char name[SCALE_NAME_BYTES];
} Scale;

/* From 0 at the low end to 1 at the high end. */
static inline double scale_fraction(const Scale *scale, double value)
{
    return (value - scale->low) / (scale->high - scale->low);
}

/* For values from `low` to `high`, which count as one if they differ by less than `noise` of their
 * size. An end that nearly reaches a round number is moved to it. */
Scale scale_of_values(const char *name, double low, double high, double noise);

/* The smallest of 1, 2 and 5 times a power of ten that is at least `least`. */
double round_step(double least);

typedef struct {
    int count;
    double values[MAX_TICKS];
    char labels[MAX_TICKS][LABEL_BYTES];
    char caption[SCALE_NAME_BYTES + 2 * LABEL_BYTES]; /* the name, with any offset and factor */
} Ticks;

/* For an axis that is `length` points long. */
Ticks scale_ticks(const Scale *scale, double length, bool is_horizontal);

#endif
