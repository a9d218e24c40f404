/* Reports: the same facts as JSON for scripts and as a few lines for people. Numbers are printed in
 * the calling thread's locale, which must be C. Each function returns NULL on an error. */
#ifndef DDELM_REPORT_REPORT_H
#define DDELM_REPORT_REPORT_H

#include <jansson.h>

#include "report/tables.h"
#include "solver/solve.h"

struct ddelm_report {
    json_t *fields;
    char *json, *text; /* each ends in a newline */
};

ddelm_report *report_of_solve(const Problem *problem, const Statistics *statistics,
                              const RuntimeInfo *runtime, double total_seconds, Error *error);
ddelm_report *report_of_check(const Problem *problem, const Sizes *sizes, Error *error);
ddelm_report *report_of_info(const RuntimeInfo *runtime, Error *error);
/* What a stored solution says of itself. */
ddelm_report *report_of_stored(const Snapshot *snapshot, const char *path, Error *error);

/* Takes over `fields` and `text`, of which NULL means that memory ran out. */
ddelm_report *report_create(json_t *fields, char *text, Error *error);
void report_destroy(ddelm_report *report);

/* The field at a path such as "probes.0.u", or NULL. */
const json_t *report_field(const ddelm_report *report, const char *path);

#endif
