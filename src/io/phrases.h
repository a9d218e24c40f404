/* Values as people read them, in messages and reports. */
#ifndef DDELM_IO_PHRASES_H
#define DDELM_IO_PHRASES_H

#include "problem/problem.h"

typedef struct {
    char text[192];
} Phrase;

/* "(0.3, 0.7)" */
Phrase point_text(int dimension, const double *point);
/* "[0, 1] x [0, 2]" */
Phrase domain_text(const Domain *domain);
/* "1.5 GB" */
Phrase bytes_text(double bytes);
/* "1 rank", "2 ranks" */
Phrase count_text(int64_t count, const char *noun);

#endif
