/* Sees StarPU's copies to and from devices, of which it tells only through FxT. Our buffers are its
 * variables, with a copy method that also writes to a log. */
#ifndef DDELM_TASK_TRANSFERS_H
#define DDELM_TASK_TRANSFERS_H

#include "task/task_log.h"

starpu_data_handle_t transfers_register(double *home, size_t bytes);

/* Adds all later transfers to `log`, or with NULL to none. One log serves the whole process, since
 * solves take turns. Once this returns, the former log gets no more. */
void transfers_watch(TaskLog *log);

#endif
