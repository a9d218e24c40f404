/* The work of `ddelm trace`. */
#ifndef DDELM_CLI_TRACE_COMMAND_H
#define DDELM_CLI_TRACE_COMMAND_H

#include "cli/arguments.h"

/* Draws the charts, and makes the report. It is not collective. */
ddelm_status trace_command_run(ddelm_context *context, const Arguments *arguments,
                               ddelm_report **report);

#endif
