#ifndef DDELM_CLI_HELP_H
#define DDELM_CLI_HELP_H

#include "cli/usage.h"

/* On stdout. NO_COMMAND gives the overview. */
void help_print(Command command);

#endif
