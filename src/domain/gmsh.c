#include "domain/gmsh.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "domain/subprocess.h"

enum { DEFAULT_SECONDS = 120, LEAST_SECONDS = 2 };
enum { LOG, SCRIPT, OUTPUT, FILE_COUNT };

/* Runs after a user's file, in which the order stays 0 unless the file sets it. It takes the steps
 * of `gmsh -3`, but raises the order only after the Mesh command: from Gmsh 4.14 on, that command
 * ends by measuring each element's quality, which takes many minutes at a high order in 3D.
 * SetOrder's own check of tetrahedra is slow too, and msh_build makes one anyway. */
static const char MESH_THEN_CURVE[] =
    "ddelmOrder = Mesh.ElementOrder ? Mesh.ElementOrder : 8;\n"
    "If (ddelmOrder > ddelmHighest) ddelmOrder = ddelmHighest; EndIf\n"
    "Mesh.ElementOrder = 1;\n"
    "Mesh 3;\n"
    "If (ddelmOrder > 1 && Mesh.NbPyramids == 0)\n"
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
    double deadline;
    char geometry[PATH_MAX]; /* a user's file, which runs before the script; or empty */
    MemoryFile files[FILE_COUNT];
    Arena *arena;
    Error *error;
} Job;

/* A Gmsh that is linked with MPI must not take itself for one of our ranks. Without a home it reads
 * none of the user's saved options, which may differ from host to host. */
static char **child_environment(const Job *job)
{
    static const char *const dropped[] = {"OMPI_", "PMIX_", "PMI_", "GMSH_HOME="};
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **variables = ARENA_NEW(job->arena, char *, count + 2), **next = variables;
    if (!variables)
        return NULL;
    *next++ = "GMSH_HOME=/dev/null";
    for (size_t i = 0; i < count; i++) {
        bool is_kept = true;
        for (size_t d = 0; d < COUNT_OF(dropped); d++)
            is_kept &= strncmp(environ[i], dropped[d], strlen(dropped[d])) != 0;
        if (is_kept)
            *next++ = environ[i];
    }
    return variables;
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

/* Gmsh's first error, and whether it has one; otherwise its last line. */
static bool read_log(const Job *job, char *line, int size)
{
    FILE *log = fopen(job->files[LOG].path, "re");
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
        return lseek(job->files[OUTPUT].descriptor, 0, SEEK_END) > 0 ||
               fail(job, job->blame, "gmsh wrote no mesh", "");
    return fail(job, DDELM_FAILURE, what, line);
}

static bool fail_for_time(const Job *job, long seconds)
{
    if (clock_seconds() > job->deadline)
        return fail(job, DDELM_FAILURE, "--max-seconds ran out, and gmsh was stopped; ",
                    "ask for a coarser mesh, or allow more time");
    char what[80];
    snprintf(what, sizeof what, "gmsh did not finish within %ld s, and was stopped; ", seconds);
    return fail(job, DDELM_FAILURE, what,
                "ask for a coarser mesh, or allow more time with DDELM_GMSH_SECONDS");
}

static bool run(Job *job, char *action, MshFile *file)
{
    char *script = job->files[SCRIPT].path, *output = job->files[OUTPUT].path;
    char *first = *job->geometry ? job->geometry : script, *second = *job->geometry ? script : NULL;
    /* One thread gives the same mesh each time, and so on every rank. */
    char *arguments[] = {"gmsh",    action,  "-order", "0",  "-nt",  "1",   "-v",   "1",
                         "-format", "msh41", "-bin",   "-o", output, first, second, NULL};
    char **variables = child_environment(job);
    long seconds;
    if (!variables)
        return RAISE_NO_MEMORY(job->error);
    if (!read_time_limit(&seconds, job->error))
        return false;
    pid_t child = 0;
    int status = 0;
    int fault =
        subprocess_start(&(Subprocess){arguments, variables, job->files, FILE_COUNT}, &child);
    if (fault == ENOENT)
        return fail(job, DDELM_FAILURE, "the program gmsh was not found on the PATH; ",
                    "install it (Debian: apt install gmsh), or give a .msh file as 'mesh'");
    if (fault)
        return fail(job, DDELM_FAILURE, "cannot start the program gmsh: ", strerror(fault));
    if (!subprocess_wait(child, fmin(clock_seconds() + (double)seconds, job->deadline), &status))
        return fail_for_time(job, seconds);
    return judge(job, status) &&
           msh_file_read(output, job->place.source, file, job->arena, job->error);
}

static bool write_script(const char *path, const char *script)
{
    FILE *stream = fopen(path, "we");
    bool written = stream && fputs(script, stream) >= 0;
    return stream && fclose(stream) == 0 && written;
}

static bool mesh(Job *job, const char *script, char *action, MshFile *file)
{
    int made = 0;
    while (made < FILE_COUNT && memory_file_create(&job->files[made]))
        made++;
    bool meshed =
        made == FILE_COUNT && write_script(job->files[SCRIPT].path, script)
            ? run(job, action, file)
            : fail(job, DDELM_FAILURE, "cannot make its files in /proc/self/fd: ", strerror(errno));
    while (made > 0)
        close(job->files[--made].descriptor);
    return meshed;
}

/* Without a mesh there is no answer at all, so a small one is never cut short. */
double gmsh_deadline(double max_seconds)
{
    return max_seconds > 0 ? clock_seconds() + fmax(max_seconds, LEAST_SECONDS) : INFINITY;
}

bool gmsh_mesh_script(const char *script, Place place, double deadline, MshFile *file, Arena *arena,
                      Error *error)
{
    Job job = {place, "the domain", DDELM_FAILURE, deadline, .arena = arena, .error = error};
    return mesh(&job, script, "-2", file);
}

bool gmsh_mesh_file(const char *path, int highest_order, double deadline, MshFile *file,
                    Arena *arena, Error *error)
{
    Job job = {{.source = path}, "this file",    DDELM_BAD_INPUT,
               deadline,         .arena = arena, .error = error};
    /* Gmsh would take a missing file for a new one. */
    if (access(path, R_OK) != 0)
        return RAISE_AT(error, job.place, "cannot read the geometry: %s", strerror(errno));
    /* Nor may it take the name for an option. */
    snprintf(job.geometry, sizeof job.geometry, "%s%s", *path == '-' ? "./" : "", path);
    char script[sizeof MESH_THEN_CURVE + 32];
    snprintf(script, sizeof script, "ddelmHighest = %d;\n%s", highest_order, MESH_THEN_CURVE);
    return mesh(&job, script, "-save", file);
}
