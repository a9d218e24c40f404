#include "runtime/environment.h"

#include <assert.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/numbers.h"

/* StarPU 1.3 cuts its paths at 256 bytes, file names included. */
enum { LONGEST_FOLDER = 160 };

bool environment_suggest(Environment *environment, const char *name, const char *value)
{
    assert(environment->count < MAX_SETTINGS);
    if (getenv(name) || setenv(name, value, 0) != 0)
        return false;
    environment->names[environment->count++] = name;
    return true;
}

void environment_restore(Environment *environment)
{
    while (environment->count > 0)
        unsetenv(environment->names[--environment->count]);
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

bool environment_check(Error *error)
{
    static const char *const counts[] = {"STARPU_NCPU",          "STARPU_NCPUS",
                                         "STARPU_NOPENCL",       "STARPU_OPENCL_ON_CPUS",
                                         "STARPU_MPI_FAKE_RANK", "STARPU_MPI_FAKE_SIZE"};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (getenv(counts[i]) && environment_number(counts[i], -1) < 0)
            return RAISE_AT(error, (Place){.source = counts[i]},
                            "'%.40s' is not a count: give a whole number, or unset the variable",
                            getenv(counts[i]));
    return true;
}

static bool make_folder(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    struct stat status;
    mkdir(path, S_IRWXU);
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode) && access(path, W_OK | X_OK) == 0;
}

static bool is_usable(const char *parent, const char *name)
{
    char path[LONGEST_FOLDER];
    return *parent && snprintf(path, sizeof path, "%s%s", parent, name) < LONGEST_FOLDER &&
           make_folder(path);
}

static bool has_usable_home(void)
{
    static const char *const homes[] = {"XDG_CACHE_HOME", "STARPU_HOME", "HOME"};
    for (size_t i = 0; i < COUNT_OF(homes); i++) {
        const char *home = getenv(homes[i]);
        if (home)
            return is_usable(home, "/.starpu/sampling");
    }
    return false;
}

/* A folder in a shared place must be ours, not something that another user left there. */
static bool make_private_folder(char *path, size_t size, const char *parent)
{
    struct stat status;
    return parent && *parent &&
           (size_t)snprintf(path, size, "%s/ddelm-starpu-%u", parent, getuid()) < size &&
           make_folder(path) && lstat(path, &status) == 0 && S_ISDIR(status.st_mode) &&
           status.st_uid == getuid();
}

bool environment_secure_model_folder(Environment *environment, Error *error)
{
    const char *variable = "STARPU_PERF_MODEL_DIR", *chosen = getenv(variable);
    if (chosen)
        return is_usable(chosen, "") ||
               RAISE_AT(error, (Place){.source = variable},
                        "cannot write to '%.200s': name a writable folder, in under %d characters",
                        chosen, LONGEST_FOLDER);
    if (has_usable_home())
        return true;
    char path[LONGEST_FOLDER];
    if (!make_private_folder(path, sizeof path, getenv("TMPDIR")) &&
        !make_private_folder(path, sizeof path, P_tmpdir))
        return RAISE(error, DDELM_FAILURE,
                     "StarPU needs a folder for its performance models, and neither the home nor "
                     "the temporary folder is writable: set %s",
                     variable);
    return environment_suggest(environment, variable, path) || RAISE_NO_MEMORY(error);
}
