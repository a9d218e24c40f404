/* Another program, which cannot outlive us and leaves nothing behind: the kernel ends it when we
 * end in any way, and its files are in memory and have no name. So no signal needs a handler. */
#ifndef DDELM_DOMAIN_SUBPROCESS_H
#define DDELM_DOMAIN_SUBPROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* It goes when its descriptor is closed. */
typedef struct {
    int descriptor;
    char path[32]; /* for us, and for a subprocess that is given the file */
} MemoryFile;

/* False with errno set. */
bool memory_file_create(MemoryFile *file);

typedef struct {
    char *const *arguments; /* the first is looked for on the PATH */
    char *const *variables;
    const MemoryFile *files; /* the first takes its standard output and error */
    size_t file_count;
} Subprocess;

/* Returns 0, or the number of an error. The same thread must wait for the child. */
int subprocess_start(const Subprocess *subprocess, pid_t *child);
/* False if it had to be killed at `deadline`, on the clock. Where the host program reaps children,
 * the status stays as it is. */
bool subprocess_wait(pid_t child, double deadline, int *status);

#endif
