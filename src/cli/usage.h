/* The commands and their options: one table for the parser and for the help. */
#ifndef DDELM_CLI_USAGE_H
#define DDELM_CLI_USAGE_H

#include <stdbool.h>

#include "ddelm.h"

typedef enum { SOLVE, CHECK, EVAL, TRACE, INFO, COMMAND_COUNT, NO_COMMAND = COMMAND_COUNT } Command;

typedef struct {
    const char *name;
    const char *input; /* the placeholder of its file, or NULL */
    const char *summary, *example;
} CommandUsage;

const CommandUsage *command_usage(Command command);

typedef enum {
    FLAG_JSON,
    FLAG_SET,
    FLAG_AT,
    FLAG_PLOT,
    FLAG_WINDOW,
    FLAG_WORKERS,
    FLAG_OUTPUT,
    FLAG_SOLVER
} FlagKind;

typedef struct {
    ddelm_option option;
    char letter; /* of its short form, or 0 */
    unsigned commands;
    FlagKind kind;
    ddelm_output output; /* of FLAG_OUTPUT */
} Flag;

/* The command's own options, then the solver's. Past the last, `option.name` is NULL. */
Flag flag_at(size_t index);
bool flag_suits(const Flag *flag, Command command);

/* Records a message in the context, and returns DDELM_BAD_INPUT. */
__attribute__((format(printf, 2, 3))) ddelm_status refuse(ddelm_context *context,
                                                          const char *format, ...);

#endif
