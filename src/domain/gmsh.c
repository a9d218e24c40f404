#include "domain/gmsh.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"

enum { DEFAULT_SECONDS = 120, NAME_ROOM = 32 };

/* Runs after a user's file, in which the order stays 0 unless the file sets it. It takes the steps
 * of `gmsh -3`, but raises the order only after the Mesh command: from Gmsh 4.14 on, that command
 * ends by measuring each element's quality, which takes many minutes at a high order in 3D.
 * SetOrder's own check of tetrahedra is slow too, and msh_build makes one anyway. */
static const char MESH_THEN_CURVE[] =
    "ddelmOrder = Mesh.ElementOrder ? Mesh.ElementOrder : 8;\n"
    "Mesh.ElementOrder = 1;\n"
    "Mesh 3;\n"
    "If (ddelmOrder > 1)\n"
    "  If (100 * GMSH_MAJOR_VERSION + GMSH_MINOR_VERSION >= 412)\n"
    "    Mesh.HighOrderSkipQualityCheck = 1;\n"
    "  EndIf\n"
    "  SetOrder ddelmOrder;\n"
    "  ddelmWay = Mesh.HighOrderOptimize;\n"
    "  If (ddelmWay == 2 || ddelmWay == 3) OptimizeMesh \"HighOrderElastic\"; EndIf\n"
    "  If (ddelmWay == 1 || ddelmWay == 2) OptimizeMesh \"HighOrder\"; EndIf\n"
    "  If (ddelmWay == 4) OptimizeMesh \"HighOrderFastCurving\"; EndIf\n"
    "  If (Mesh.Renumber) RenumberMeshNodes; RenumberMeshElements; EndIf\n"
    "EndIf\n";

typedef struct {
    Place place;
    const char *subject; /* what is meshed, for messages */
    ddelm_status blame;  /* if Gmsh refuses it */
    char folder[PATH_MAX - NAME_ROOM];
    char geometry[PATH_MAX]; /* a user's file, which runs before the script; or empty */
    char input[PATH_MAX], output[PATH_MAX], log[PATH_MAX], home[PATH_MAX];
    Arena *arena;
    Error *error;
} Job;

static bool open_folder(Job *job)
{
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent == '/' ? parent : "/tmp";
    snprintf(job->folder, sizeof job->folder, "%s/ddelm-gmsh-XXXXXX", parent);
    if (!mkdtemp(job->folder))
        return RAISE(job->error, DDELM_FAILURE,
                     "cannot create a folder for Gmsh in %s: %s; set TMPDIR to a writable folder",
                     parent, strerror(errno));
    snprintf(job->output, sizeof job->output, "%s/mesh.msh", job->folder);
    snprintf(job->log, sizeof job->log, "%s/log", job->folder);
    snprintf(job->home, sizeof job->home, "GMSH_HOME=%s", job->folder);
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

static void remove_folder(const Job *job)
{
    nftw(job->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* A Gmsh that is linked with MPI must not take itself for one of our ranks. Its own home keeps the
 * user's saved options out, which may differ from host to host. */
static char **child_environment(Job *job)
{
    static const char *const dropped[] = {"OMPI_", "PMIX_", "PMI_", "GMSH_HOME="};
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **variables = ARENA_NEW(job->arena, char *, count + 2), **next = variables;
    if (!variables)
        return NULL;
    *next++ = job->home;
    for (size_t i = 0; i < count; i++) {
        bool is_kept = true;
        for (size_t d = 0; d < COUNT_OF(dropped); d++)
            is_kept &= strncmp(environ[i], dropped[d], strlen(dropped[d])) != 0;
        if (is_kept)
            *next++ = environ[i];
    }
    return variables;
}

/* Returns 0, or the number of an error. */
static int spawn(const Job *job, char *const *arguments, char *const *variables, pid_t *child)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions);
    bool ready =
        !posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0) &&
        !posix_spawn_file_actions_addopen(&actions, 1, job->log, O_WRONLY | O_CREAT, 0600) &&
        !posix_spawn_file_actions_adddup2(&actions, 1, 2);
    int fault = ready
                    ? posix_spawnp(child, arguments[0], &actions, &attributes, arguments, variables)
                    : ENOMEM;
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return fault;
}

/* Like RAISE_AT, with any status. */
static bool fail(const Job *job, ddelm_status status, const char *what, const char *detail)
{
    Error placed = {0};
    error_set_at(&placed, job->place, "Gmsh could not mesh %s: %s%s", job->subject, what, detail);
    return RAISE(job->error, status, "%s", placed.message);
}

static bool read_time_limit(long *seconds, Error *error)
{
    const char *text = getenv("DDELM_GMSH_SECONDS");
    char *stop = NULL;
    *seconds = text && *text ? strtol(text, &stop, 10) : DEFAULT_SECONDS;
    return (*seconds > 0 && !(stop && *stop)) ||
           RAISE_AT(error, (Place){.source = "DDELM_GMSH_SECONDS"},
                    "it must be a positive whole number of seconds");
}

/* False if it had to be killed. Where the host program reaps children, the status stays 0. */
static bool wait_for(pid_t child, long seconds, int *status)
{
    double start = clock_seconds();
    while (TEMP_FAILURE_RETRY(waitpid(child, status, WNOHANG)) == 0) {
        double waited = clock_seconds() - start;
        if (waited > (double)seconds) {
            kill(child, SIGKILL);
            TEMP_FAILURE_RETRY(waitpid(child, status, 0));
            return false;
        }
        usleep((useconds_t)fmin(500 + 5e3 * waited, 5e4));
    }
    return true;
}

/* Gmsh's first error, and whether it has one; otherwise its last line. */
static bool read_log(const Job *job, char *line, int size)
{
    FILE *log = fopen(job->log, "re");
    bool is_error = false;
    *line = '\0';
    while (log && !is_error && fgets(line, size, log))
        is_error = strncmp(line, "Error ", 6) == 0;
    if (log)
        fclose(log);
    line[strcspn(line, "\r\n")] = '\0';
    if (is_error) {
        const char *text = line + 5 + strspn(line + 5, " :");
        memmove(line, text, strlen(text) + 1);
    }
    return is_error;
}

static bool judge(const Job *job, int status)
{
    char line[400], what[80];
    if (read_log(job, line, sizeof line))
        return fail(job, job->blame, "", line);
    const char *before_line = *line ? ": " : "";
    if (WIFSIGNALED(status))
        snprintf(what, sizeof what, "gmsh was ended by a signal (%s)%s",
                 strsignal(WTERMSIG(status)), before_line);
    else if (WEXITSTATUS(status) != 0)
        snprintf(what, sizeof what, "gmsh ended with status %d%s", WEXITSTATUS(status),
                 before_line);
    else
        return access(job->output, F_OK) == 0 || fail(job, job->blame, "gmsh wrote no mesh", "");
    return fail(job, DDELM_FAILURE, what, line);
}

static bool run(Job *job, char *action, MshFile *file)
{
    /* One thread gives the same mesh each time, and so on every rank. */
    char *arguments[] = {"gmsh",
                         action,
                         "-order",
                         "0",
                         "-nt",
                         "1",
                         "-v",
                         "1",
                         "-format",
                         "msh41",
                         "-bin",
                         "-o",
                         job->output,
                         *job->geometry ? job->geometry : job->input,
                         *job->geometry ? job->input : NULL,
                         NULL};
    char **variables = child_environment(job);
    long seconds;
    if (!variables)
        return RAISE_NO_MEMORY(job->error);
    if (!read_time_limit(&seconds, job->error))
        return false;
    pid_t child = 0;
    int fault = spawn(job, arguments, variables, &child), status = 0;
    if (fault == ENOENT)
        return fail(job, DDELM_FAILURE, "the program gmsh was not found on the PATH; ",
                    "install it (Debian: apt install gmsh), or give a .msh file as 'mesh'");
    if (fault)
        return fail(job, DDELM_FAILURE, "cannot start the program gmsh: ", strerror(fault));
    if (!wait_for(child, seconds, &status)) {
        char what[80];
        snprintf(what, sizeof what, "gmsh did not finish within %ld s, and was stopped; ", seconds);
        return fail(job, DDELM_FAILURE, what,
                    "ask for a coarser mesh, or allow more time with DDELM_GMSH_SECONDS");
    }
    return judge(job, status) &&
           msh_file_read(job->output, job->place.source, file, job->arena, job->error);
}

static bool write_script(Job *job, const char *script)
{
    snprintf(job->input, sizeof job->input, "%s/script.geo", job->folder);
    FILE *stream = fopen(job->input, "we");
    bool written = stream && fputs(script, stream) >= 0;
    written = stream && fclose(stream) == 0 && written;
    return written || RAISE(job->error, DDELM_FAILURE,
                            "cannot write %s for Gmsh: %s; set TMPDIR to a folder with room",
                            job->input, strerror(errno));
}

bool gmsh_mesh_script(const char *script, Place place, MshFile *file, Arena *arena, Error *error)
{
    Job job = {place, "the domain", DDELM_FAILURE, .arena = arena, .error = error};
    if (!open_folder(&job))
        return false;
    bool meshed = write_script(&job, script) && run(&job, "-2", file);
    remove_folder(&job);
    return meshed;
}

bool gmsh_mesh_file(const char *path, MshFile *file, Arena *arena, Error *error)
{
    Job job = {{.source = path}, "this file", DDELM_BAD_INPUT, .arena = arena, .error = error};
    /* Gmsh would take a missing file for a new one. */
    if (access(path, R_OK) != 0)
        return RAISE_AT(error, job.place, "cannot read the geometry: %s", strerror(errno));
    /* Nor may it take the name for an option. */
    snprintf(job.geometry, sizeof job.geometry, "%s%s", *path == '-' ? "./" : "", path);
    if (!open_folder(&job))
        return false;
    bool meshed = write_script(&job, MESH_THEN_CURVE) && run(&job, "-save", file);
    remove_folder(&job);
    return meshed;
}
