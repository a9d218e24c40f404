/* What the public handles hold, and the frame around each public call. */
#ifndef DDELM_API_OBJECTS_H
#define DDELM_API_OBJECTS_H

#include <locale.h>

#include "input/statement.h"
#include "report/report.h"
#include "snapshot/snapshot.h"

struct ddelm_context {
    Runtime *runtime;
    char message[MESSAGE_CAPACITY];
    locale_t c_locale;
    ddelm_progress_function progress;
    void *user;
    bool tracing;
    CustomEquations operators;
};

struct ddelm_problem {
    ddelm_context *context;
    Statement *statement;
};

/* It has an owner and a solution, or else it was read from a file and is `stored`. */
struct ddelm_solution {
    ddelm_context *context;
    const ddelm_problem *owner;
    Solution *solution;
    Snapshot *stored;
    /* Shares of what the owner stated when it was factored, and when it was last solved. */
    Problem *factored, *problem;
    uint64_t function_values; /* see sample_functions */
    ddelm_report *report;
};

struct ddelm_points {
    PointList list;
};

/* Between call_begin and call_end the thread is in the C locale, whatever the host's is. */
typedef struct {
    ddelm_context *context;
    locale_t host_locale;
    Error error;
} Call;

Call call_begin(ddelm_context *context);
/* Returns the status of the call's error, and keeps its message. */
ddelm_status call_end(Call *call);

/* Shares the call's error, so that all ranks go on or none. Collective. */
bool call_agree(Call *call);

/* The problem as it is now stated, or NULL with the call's error. */
Problem *call_problem(Call *call, const ddelm_problem *problem);

/* Evaluates the solution at `points`. The values live in `arena`. Collective. */
bool call_sample(Call *call, const ddelm_solution *solution, PointList points, Arena *arena,
                 Samples *samples);

#endif
