/* This host's files in a folder of StarPU's performance models. StarPU does not check its writes,
 * and aborts when it reads a file that a full disk or a signal has cut short. */
#ifndef DDELM_RUNTIME_MODEL_FILES_H
#define DDELM_RUNTIME_MODEL_FILES_H

#include <stdbool.h>

/* The subfolders, as StarPU 1.3 and 1.4 name them. The number is that of the files' format. */
#define BUS_FOLDER "bus"
#define CODELET_FOLDER "codelets/45"

/* Removes what is incomplete, so that StarPU measures it again. True if the calibration of the bus
 * is there: StarPU can then start without writing. */
bool model_files_repair(const char *folder);

#endif
