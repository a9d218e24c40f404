#include "base/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_NAME_ATTEMPTS = 1000, NEW_FILE_MODE = 0666, PERMISSIONS = 0777 };

/* What a path leads to. The functions that fill and use it leave their cause in errno. */
typedef struct {
    char path[PATH_MAX];   /* with symbolic links followed, so that they survive */
    size_t name_at;        /* the folder is the text before this offset */
    char draft[PATH_MAX];  /* the name of the unfinished file, while it has one */
    bool exists, in_place; /* a pipe or a device cannot be replaced */
    int standard_stream;   /* the descriptor that already writes there, or -1 */
    mode_t mode;
} Target;

static bool fail_with(int cause)
{
    errno = cause;
    return false;
}

static bool set_name(Target *target, size_t at, const char *name)
{
    size_t size = strlen(name) + 1;
    if (at + size > PATH_MAX)
        return fail_with(ENAMETOOLONG);
    memcpy(target->path + at, name, size);
    const char *slash = strrchr(target->path, '/');
    target->name_at = slash ? (size_t)(slash - target->path) + 1 : 0;
    return true;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static bool follow_links(Target *target)
{
    for (int count = 0; count < MAX_LINKS; count++) {
        char link[PATH_MAX];
        ssize_t length = readlink(target->path, link, sizeof link - 1);
        if (length < 0)
            return true;
        link[length] = '\0';
        if (!set_name(target, link[0] == '/' ? 0 : target->name_at, link))
            return false;
    }
    return fail_with(ELOOP);
}

static int standard_stream_of(const struct stat *file)
{
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat stream;
        if (fstat(descriptor, &stream) == 0 && stream.st_dev == file->st_dev &&
            stream.st_ino == file->st_ino)
            return descriptor;
    }
    return -1;
}

static bool find_target(const char *path, Target *target)
{
    *target = (Target){.standard_stream = -1};
    if (!set_name(target, 0, path))
        return false;
    struct stat file;
    if (stat(path, &file) != 0)
        return errno == ENOENT && *path && follow_links(target);
    if (S_ISDIR(file.st_mode))
        return fail_with(EISDIR);
    target->exists = true;
    target->mode = file.st_mode & PERMISSIONS;
    target->standard_stream = standard_stream_of(&file);
    target->in_place = target->standard_stream >= 0 || !S_ISREG(file.st_mode);
    if (target->standard_stream < 0 && access(path, W_OK) != 0)
        return false;
    return target->in_place || follow_links(target);
}

/* Creates a hidden file beside the target or, given `unnamed`, gives that file such a name. */
static int name_draft(Target *target, const char *unnamed)
{
    for (int attempt = 0; attempt < MAX_NAME_ATTEMPTS; attempt++) {
        snprintf(target->draft, PATH_MAX, "%.*s.ddelm-%ld-%d", (int)target->name_at, target->path,
                 (long)getpid(), attempt);
        int result =
            unnamed ? linkat(AT_FDCWD, unnamed, AT_FDCWD, target->draft, AT_SYMLINK_FOLLOW)
                    : open(target->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
        if (result >= 0)
            return result;
        if (errno != EEXIST)
            break;
    }
    target->draft[0] = '\0';
    return -1;
}

/* A draft without a name vanishes with the process, however that ends. */
static int open_draft(Target *target)
{
#ifdef O_TMPFILE
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", (int)target->name_at, target->path);
    if (access("/proc/self/fd", X_OK) == 0) {
        int descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, NEW_FILE_MODE);
        if (descriptor >= 0)
            return descriptor;
    }
#endif
    return name_draft(target, NULL);
}

static int open_target(Target *target)
{
    if (target->standard_stream >= 0)
        return fcntl(target->standard_stream, F_DUPFD_CLOEXEC, 0);
    if (target->in_place)
        return open(target->path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    int descriptor = open_draft(target);
    /* Some file systems have no modes, and the content matters more. */
    if (descriptor >= 0 && target->exists)
        (void)fchmod(descriptor, target->mode);
    return descriptor;
}

static void remove_draft(const Target *target)
{
    if (target->draft[0])
        unlink(target->draft);
}

static bool replace_target(Target *target, int descriptor)
{
    /* A network file system reports a full disk only now. */
    if (fdatasync(descriptor) != 0 && errno != EINVAL)
        return false;
    char unnamed[64];
    snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", descriptor);
    sigset_t all, previous;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &previous);
    bool done = (target->draft[0] || name_draft(target, unnamed) == 0) &&
                rename(target->draft, target->path) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    if (done)
        target->draft[0] = '\0';
    return done;
}

static bool refuse(const char *path, ddelm_status status, Error *error)
{
    const char *cause = errno == ENOENT   ? "its folder does not exist; create it first"
                        : errno == EISDIR ? "it is a folder; name a file"
                                          : strerror(errno);
    return RAISE(error, status, "%.512s: cannot be written: %s", path, cause);
}

static bool run_writer(FILE *stream, FileWriter *writer, const void *content, Error *error)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return RAISE_NO_MEMORY(error);
    locale_t previous = uselocale(plain);
    bool written = writer(stream, content, error);
    uselocale(previous);
    freelocale(plain);
    return written;
}

bool output_file_write(const char *path, FileWriter *writer, const void *content, Error *error)
{
    Target target;
    int descriptor = find_target(path, &target) ? open_target(&target) : -1;
    if (descriptor < 0)
        return refuse(path, DDELM_BAD_INPUT, error);
    FILE *stream = fdopen(descriptor, "w");
    bool done = stream && run_writer(stream, writer, content, error) && fflush(stream) == 0 &&
                !ferror(stream) && (target.in_place || replace_target(&target, descriptor));
    if (!done)
        refuse(path, DDELM_FAILURE, error);
    if (stream)
        fclose(stream);
    else
        close(descriptor);
    remove_draft(&target);
    return done;
}

bool output_file_check(const char *path, Error *error)
{
    Target target;
    if (!find_target(path, &target))
        return refuse(path, DDELM_BAD_INPUT, error);
    /* Opening a pipe would wait for its reader, and closing it would end the reader's input. */
    if (target.in_place)
        return true;
    int descriptor = open_draft(&target);
    if (descriptor < 0)
        return refuse(path, DDELM_BAD_INPUT, error);
    close(descriptor);
    remove_draft(&target);
    return true;
}

bool path_has_extension(const char *path, const char *extension)
{
    size_t length = strlen(path), wanted = strlen(extension);
    if (length < wanted)
        return false;
    /* Not strcasecmp: in a Turkish locale, I is not the capital of i. */
    for (const char *c = path + length - wanted; *c; c++, extension++)
        if ((*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c) != *extension)
            return false;
    return true;
}
