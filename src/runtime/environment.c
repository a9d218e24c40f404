#include "runtime/environment.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

bool environment_set(Environment *environment, const char *name, const char *value)
{
    assert(environment->count < MAX_SETTINGS);
    const char *present = getenv(name);
    char *former = present ? strdup(present) : NULL;
    if ((present && !former) || setenv(name, value, 1) != 0) {
        free(former);
        return false;
    }
    environment->names[environment->count] = name;
    environment->former[environment->count++] = former;
    return true;
}

void environment_suggest(Environment *environment, const char *name, const char *value)
{
    if (!getenv(name))
        environment_set(environment, name, value);
}

void environment_restore(Environment *environment)
{
    while (environment->count > 0) {
        int last = --environment->count;
        if (environment->former[last])
            setenv(environment->names[last], environment->former[last], 1);
        else
            unsetenv(environment->names[last]);
        free(environment->former[last]);
    }
}

int environment_number(const char *name, int otherwise)
{
    const char *text = getenv(name);
    if (!text || !*text)
        return otherwise;
    char *end;
    long number = strtol(text, &end, 10);
    return *end || number < 0 || number > INT_MAX ? otherwise : (int)number;
}
