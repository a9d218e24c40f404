/* A report while it is written. A lack of memory shows only in draft_finish. */
#ifndef DDELM_REPORT_REPORT_DRAFT_H
#define DDELM_REPORT_REPORT_DRAFT_H

#include <stdio.h>

#include "report/report.h"

typedef struct {
    json_t *fields;
    FILE *stream;
    char *text;
    size_t text_size;
    bool failed;
} Draft;

void draft_start(Draft *draft);
ddelm_report *draft_finish(Draft *draft, Error *error);

/* Each takes over `value`. The objects on a path such as "error.l2" are made as needed. */
void draft_set(Draft *draft, const char *path, json_t *value);
void draft_append(Draft *draft, json_t *list, json_t *value);

/* Null if not finite. */
json_t *number_field(double number);
json_t *numbers_field(Draft *draft, const double *numbers, int count);
/* Null for NULL. Bytes that are not UTF-8, as in a file name, become '?'. */
json_t *text_field(const char *text);

/* Starts a line of the text with a label in the margin; draft_print goes on with it. */
PRINTF_LIKE(3) void draft_line(Draft *draft, const char *label, const char *format, ...);
PRINTF_LIKE(2) void draft_print(Draft *draft, const char *format, ...);

/* Parts that several reports have. */
void draft_title(Draft *draft, const Problem *problem);
void draft_sizes(Draft *draft, const Problem *problem, const Sizes *sizes);
void draft_workers(Draft *draft, const RuntimeInfo *runtime);
void draft_warnings(Draft *draft, const Warnings *warnings);

#endif
