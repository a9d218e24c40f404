/* The files that a command writes. Both functions are collective, unless the solution is stored. */
#ifndef DDELM_CLI_OUTPUTS_H
#define DDELM_CLI_OUTPUTS_H

#include "cli/arguments.h"

/* All that can be known before the work: formats, clashes and permissions. It gives each output
 * its final kind and its plot. */
ddelm_status outputs_check(ddelm_context *context, Arguments *arguments, bool is_root);

/* Tries every file, so that one full disk does not lose the others. The root prints failures. */
ddelm_status outputs_write(ddelm_context *context, const Arguments *arguments, bool is_root,
                           const ddelm_solution *solution, const ddelm_points *points);

#endif
