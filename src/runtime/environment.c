#include "runtime/environment.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/numbers.h"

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

static bool is_usable(char *path, const char *parent, const char *name)
{
    return *parent && snprintf(path, LONGEST_FOLDER, "%s%s", parent, name) < LONGEST_FOLDER &&
           make_folder(path);
}

static bool has_usable_home(char *path)
{
    static const char *const homes[] = {"XDG_CACHE_HOME", "STARPU_HOME", "HOME"};
    for (size_t i = 0; i < COUNT_OF(homes); i++) {
        const char *home = getenv(homes[i]);
        if (home)
            return is_usable(path, home, "/.starpu/sampling");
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
    char *path = environment->model_folder;
    if (chosen)
        return is_usable(path, chosen, "") ||
               RAISE_AT(error, (Place){.source = variable},
                        "cannot write to '%.200s': name a writable folder, in under %d characters",
                        chosen, LONGEST_FOLDER);
    if (has_usable_home(path))
        return true;
    if (!make_private_folder(path, LONGEST_FOLDER, getenv("TMPDIR")) &&
        !make_private_folder(path, LONGEST_FOLDER, P_tmpdir))
        return RAISE(error, DDELM_FAILURE,
                     "StarPU needs a folder for its performance models, and neither the home nor "
                     "the temporary folder is writable: set %s",
                     variable);
    return environment_suggest(environment, variable, path) || RAISE_NO_MEMORY(error);
}

int environment_lock_models(const Environment *environment)
{
    /* A stopped process must not hold up the others for ever. */
    const double longest_wait = 30;
    char host[HOST_NAME_MAX + 1] = "", path[PATH_MAX];
    gethostname(host, sizeof host - 1);
    snprintf(path, sizeof path, "%s/ddelm-%s.lock", environment->model_folder, host);
    int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, S_IRUSR | S_IWUSR);
    double start = clock_seconds();
    while (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK &&
           clock_seconds() - start < longest_wait)
        usleep(1000);
    return lock;
}

void environment_unlock_models(int lock)
{
    if (lock >= 0)
        close(lock);
}
