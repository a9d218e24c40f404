/* Settings that StarPU and MPI take only from the environment. They are set while these start. */
#ifndef DDELM_RUNTIME_ENVIRONMENT_H
#define DDELM_RUNTIME_ENVIRONMENT_H

#include "base/error.h"

enum { MAX_SETTINGS = 8 };

/* Zero is "nothing changed". */
typedef struct {
    const char *names[MAX_SETTINGS];
    char *former[MAX_SETTINGS]; /* NULL if it was unset */
    int count;
} Environment;

/* False if there is no memory. */
bool environment_set(Environment *environment, const char *name, const char *value);
/* Sets it unless the user has. */
void environment_suggest(Environment *environment, const char *name, const char *value);
void environment_restore(Environment *environment);

/* The variable as a number, or `otherwise` if it is unset or no number. */
int environment_number(const char *name, int otherwise);

#endif
