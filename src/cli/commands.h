#ifndef DDELM_CLI_COMMANDS_H
#define DDELM_CLI_COMMANDS_H

#include "cli/arguments.h"

/* Every rank runs the command and gets the same status; only the root prints. */
ddelm_status command_run(ddelm_context *context, int argc, char **argv);

#endif
