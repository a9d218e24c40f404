/* The two forms of a summary, and of a comparison. */
#ifndef DDELM_TRACE_SUMMARY_PARTS_H
#define DDELM_TRACE_SUMMARY_PARTS_H

#include "trace/figures.h"

typedef struct {
    Figures figures;
    int workers;      /* of the prediction, or 0 */
    double predicted; /* makespan */
    double limit;     /* the same with any number of workers */
} Summary;

/* NULL if there is no memory. */
json_t *summary_fields(const Summary *summary);
json_t *comparison_fields(const Summary *a, const Summary *b);

void summary_print(FILE *stream, const Summary *summary);
void comparison_print(FILE *stream, const Summary *a, const Summary *b);

#endif
