/* Where StarPU keeps its performance models. It aborts if it cannot write there. */
#ifndef DDELM_RUNTIME_MODEL_FOLDER_H
#define DDELM_RUNTIME_MODEL_FOLDER_H

#include "runtime/environment.h"

/* StarPU 1.3 cuts its paths at 256 bytes, file names included. */
enum { LONGEST_FOLDER = 160 };

typedef struct {
    char path[LONGEST_FOLDER];
    bool is_in_home;
    int lock;
} ModelFolder;

/* Finds a folder, repairs its files, locks it and points StarPU to it. That is a temporary one if
 * the usual one is full, or read-only as a cluster's home often is. */
bool model_folder_open(ModelFolder *folder, Environment *environment, Error *error);

/* StarPU rewrites this host's files as it starts and ends, and aborts on one that another process
 * has half written. So the processes of a host take turns, where they can lock. */
void model_folder_lock(ModelFolder *folder);
void model_folder_unlock(ModelFolder *folder);

#endif
