/* The cells of the summary's tables. Each figure takes twelve columns. */
#ifndef DDELM_TRACE_COLUMNS_H
#define DDELM_TRACE_COLUMNS_H

#include "trace/figures.h"

void print_padded(FILE *stream, const char *text, int width);
void print_time(FILE *stream, double seconds);
void print_share(FILE *stream, double share);
void print_number(FILE *stream, double number);
void print_bytes(FILE *stream, double bytes);

/* Its title, its size, and what it lacks, in lines that start with `margin`. */
void print_run(FILE *stream, const TraceIndex *index, const char *margin);

/* Of the longest name of a codelet that ran, or `least`. */
int codelet_width(const Figures *figures, int least);

#endif
