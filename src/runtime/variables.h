/* StarPU's environment variables. It aborts on a value that it cannot read. */
#ifndef DDELM_RUNTIME_VARIABLES_H
#define DDELM_RUNTIME_VARIABLES_H

#include "runtime/host.h"

/* Refuses the first such value. A name that StarPU does not know may hold anything. */
bool variables_check(const Host *host, Error *error);

#endif
