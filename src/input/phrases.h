/* Values as people read them, in messages and reports. */
#ifndef DDELM_INPUT_PHRASES_H
#define DDELM_INPUT_PHRASES_H

#include "problem/problem.h"

typedef struct {
    char text[256];
} Phrase;

/* "(0.3, 0.7)" */
Phrase point_text(int dimension, const double *point);
/* "[0, 1] x [0, 2]" */
Phrase box_text(int dimension, const double *lower, const double *upper);
/* The same for the box around a domain. */
Phrase domain_text(const Domain *domain);
/* What follows "the point is outside the domain", given the box around that domain. */
Phrase outside_text(int dimension, const double *lower, const double *upper, const double *point);
/* "1.5 GB" */
Phrase bytes_text(double bytes);
/* "1 rank", "2 ranks" */
Phrase count_text(int64_t count, const char *noun);

#endif
