/* Settings that StarPU and MPI take only from the environment. They are set while these start, and
 * only where the user has not set them. */
#ifndef DDELM_RUNTIME_ENVIRONMENT_H
#define DDELM_RUNTIME_ENVIRONMENT_H

#include "base/error.h"

enum { MAX_SETTINGS = 8 };

/* Zero is "nothing changed". */
/* StarPU 1.3 cuts its paths at 256 bytes, file names included. */
enum { LONGEST_FOLDER = 160 };

typedef struct {
    const char *names[MAX_SETTINGS];
    int count;
    char model_folder[LONGEST_FOLDER]; /* once it is secured */
} Environment;

/* False if the user has set it. */
bool environment_suggest(Environment *environment, const char *name, const char *value);
void environment_restore(Environment *environment);

/* The variable as a number, or `otherwise` if it is unset or no number. */
int environment_number(const char *name, int otherwise);

/* StarPU ends the process on a malformed setting; this refuses the common ones first. */
bool environment_check(Error *error);

/* StarPU also aborts if it cannot create the folder for its performance models. Points it to a
 * temporary folder if its default is read-only, as a cluster's home often is. */
bool environment_secure_model_folder(Environment *environment, Error *error);

/* While it starts, StarPU may rewrite this host's files in the model folder, and it aborts on one
 * that another process has half written. So the processes of a host take turns, where they can
 * lock. */
int environment_lock_models(const Environment *environment);
void environment_unlock_models(int lock);

#endif
