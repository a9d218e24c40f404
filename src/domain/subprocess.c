#include "domain/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"

bool memory_file_create(MemoryFile *file)
{
    int first = memfd_create("ddelm", MFD_CLOEXEC);
    if (first < 0)
        return false;
    /* A host may have closed a standard stream, whose number the child needs. */
    file->descriptor = fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    int fault = errno;
    close(first);
    snprintf(file->path, sizeof file->path, "/proc/self/fd/%d", file->descriptor);
    errno = fault;
    return file->descriptor >= 0;
}

/* Until its exec, the child shares the host's memory, and must run none of the host's handlers. */
static void restore_signals(void)
{
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    }
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static bool hand_over_files(const Subprocess *subprocess)
{
    for (size_t i = 0; i < subprocess->file_count; i++)
        if (fcntl(subprocess->files[i].descriptor, F_SETFD, 0) < 0)
            return false;
    int log = subprocess->files[0].descriptor;
    close(STDIN_FILENO);
    return open("/dev/null", O_RDONLY) == STDIN_FILENO && dup2(log, STDOUT_FILENO) >= 0 &&
           dup2(log, STDERR_FILENO) >= 0;
}

static _Noreturn void become(const Subprocess *subprocess, pid_t parent, volatile int *fault)
{
    /* The parent may have been killed before this request. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
        hand_over_files(subprocess)) {
        restore_signals();
        execvpe(subprocess->arguments[0], subprocess->arguments, subprocess->variables);
    }
    *fault = errno;
    _exit(127);
}

/* posix_spawn cannot tie the child's life to ours, and fork would copy the maps of a large host and
 * run its libraries' handlers. */
int subprocess_start(const Subprocess *subprocess, pid_t *child)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    volatile int fault = 0;
    pid_t parent = getpid();
    pid_t made = vfork(); // NOLINT(clang-analyzer-security.insecureAPI.vfork)
    if (made == 0)
        become(subprocess, parent, &fault); // NOLINT(clang-analyzer-unix.Vfork)
    if (made < 0)
        fault = errno;
    else if (fault)
        waitpid(made, NULL, 0);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    *child = made;
    return fault;
}

bool subprocess_wait(pid_t child, double deadline, int *status)
{
    double start = clock_seconds();
    while (TEMP_FAILURE_RETRY(waitpid(child, status, WNOHANG)) == 0) {
        double now = clock_seconds();
        if (now > deadline) {
            kill(child, SIGKILL);
            TEMP_FAILURE_RETRY(waitpid(child, status, 0));
            return false;
        }
        usleep((useconds_t)fmin(500 + 5e3 * (now - start), 5e4));
    }
    return true;
}
