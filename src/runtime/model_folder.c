#include "runtime/model_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <starpu_config.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "runtime/model_files.h"

static const char VARIABLE[] = "STARPU_PERF_MODEL_DIR";

static int open_lock_file(const ModelFolder *folder)
{
    char host[HOST_NAME_MAX + 1] = "", path[PATH_MAX];
    gethostname(host, sizeof host - 1);
    snprintf(path, sizeof path, "%s/ddelm-%s.lock", folder->path, host);
    return open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, S_IRUSR | S_IWUSR);
}

void model_folder_lock(ModelFolder *folder)
{
    /* A stopped process must not hold up the others for ever. */
    const double longest_wait = 30;
    int lock = folder->lock = open_lock_file(folder);
    double start = clock_seconds();
    while (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK &&
           clock_seconds() - start < longest_wait)
        usleep(1000);
}

void model_folder_unlock(ModelFolder *folder)
{
    if (folder->lock >= 0)
        close(folder->lock);
    folder->lock = -1;
}

static bool is_full(int cause)
{
    return cause == ENOSPC || cause == EDQUOT;
}

static bool make_folder(const char *parent, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s/", parent, name);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, S_IRWXU) != 0 && is_full(errno))
            return false;
        *slash = '/';
    }
    return access(path, W_OK | X_OK) == 0;
}

static bool is_writable(ModelFolder *folder, const char *parent, const char *name)
{
    return parent && *parent &&
           snprintf(folder->path, LONGEST_FOLDER, "%s%s", parent, name) < LONGEST_FOLDER &&
           make_folder(folder->path, "");
}

static const char *home_variable(void)
{
    return getenv("XDG_CACHE_HOME") ? "XDG_CACHE_HOME" : "STARPU_HOME";
}

static bool find_usual(ModelFolder *folder)
{
    if (getenv(VARIABLE))
        return is_writable(folder, getenv(VARIABLE), "");
    const char *home = getenv(home_variable());
    return is_writable(folder, home ? home : getenv("HOME"), "/.starpu/sampling");
}

/* A folder in a shared place must be ours, not something that another user left there. */
static bool find_private(ModelFolder *folder, const char *parent)
{
    char name[32];
    struct stat status;
    snprintf(name, sizeof name, "/ddelm-starpu-%u", getuid());
    return is_writable(folder, parent, name) && lstat(folder->path, &status) == 0 &&
           S_ISDIR(status.st_mode) && status.st_uid == getuid();
}

/* StarPU survives a codelet's model that it cannot fill, but not one that it cannot create. */
static bool takes_new_files(const ModelFolder *folder)
{
    enum { MOST_FILES = 64 };
    struct statvfs disk;
    return make_folder(folder->path, BUS_FOLDER) && make_folder(folder->path, CODELET_FOLDER) &&
           (statvfs(folder->path, &disk) != 0 || disk.f_files == 0 || disk.f_favail >= MOST_FILES);
}

/* For a calibration of the bus. Only a write sees a quota, and over NFS only its close. */
static bool has_room(const ModelFolder *folder)
{
    enum { ROOM = 64 << 10, LARGEST_FILE = 4 * STARPU_MAXNODES * (STARPU_MAXNODES + 8) };
    static char zeros[ROOM];
    struct rlimit limit = {.rlim_cur = RLIM_INFINITY};
    getrlimit(RLIMIT_FSIZE, &limit);
    int file = limit.rlim_cur >= LARGEST_FILE ? open_lock_file(folder) : -1;
    if (file < 0)
        return false;
    size_t size = limit.rlim_cur < ROOM ? limit.rlim_cur : ROOM;
    bool written = write(file, zeros, size) == (ssize_t)size;
    written = close(file) == 0 && written;
    return ftruncate(folder->lock, 0) == 0 && written;
}

/* Leaves the folder locked if it will do. */
static bool claim(ModelFolder *folder, bool needs_room)
{
    model_folder_lock(folder);
    bool is_calibrated = model_files_repair(folder->path);
    if (takes_new_files(folder) && (needs_room ? has_room(folder) : is_calibrated))
        return true;
    model_folder_unlock(folder);
    return false;
}

/* The last place is in memory, for a disk that holds all the others. */
static bool claim_first(ModelFolder *folder, bool needs_room)
{
    const char *const parents[] = {getenv("TMPDIR"), P_tmpdir, "/dev/shm"};
    folder->is_in_home = !getenv(VARIABLE);
    if (find_usual(folder) && claim(folder, needs_room))
        return true;
    folder->is_in_home = false;
    for (size_t i = 0; i < COUNT_OF(parents); i++)
        if (find_private(folder, parents[i]) && claim(folder, needs_room))
            return true;
    return false;
}

static bool point_starpu(const ModelFolder *folder, Environment *environment)
{
    /* StarPU 1.4 also looks for each file in its home, and would use one that it finds there. */
    bool hides_home = STARPU_MINOR_VERSION >= 4 && !folder->is_in_home;
    return environment_set(environment, VARIABLE, folder->path) &&
           (!hides_home || environment_set(environment, home_variable(), folder->path));
}

bool model_folder_open(ModelFolder *folder, Environment *environment, Error *error)
{
    errno = 0;
    if (getenv(VARIABLE) && !find_usual(folder) && !is_full(errno))
        return RAISE_AT(error, (Place){.source = VARIABLE},
                        "cannot write to '%.200s': name a writable folder, in under %d characters",
                        getenv(VARIABLE), LONGEST_FOLDER);
    if (!claim_first(folder, true) && !claim_first(folder, false))
        return RAISE(error, DDELM_FAILURE,
                     "StarPU needs a folder for its performance models, but its usual one and the "
                     "temporary ones are full or read-only, or the limit on a file's size is too "
                     "low: make room, or set %s",
                     VARIABLE);
    if (point_starpu(folder, environment))
        return true;
    model_folder_unlock(folder);
    return RAISE_NO_MEMORY(error);
}
