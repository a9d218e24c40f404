/* Preloaded by test_coarse.py. When a task of the coarse factorization maps memory, it gets none,
 * or with KILL set, its process dies. */
#include <signal.h>
#include <starpu.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { LARGE = 1 << 21 };

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved. */
void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset)
{
    struct starpu_task *task =
        size >= LARGE && starpu_is_initialized() ? starpu_task_get_current() : NULL;
    if (!task || !task->cl || strcmp(task->cl->name, "coarse_factor") != 0)
        return mmap64(address, size, protection, flags, file, offset);
    if (getenv("KILL"))
        (void)raise(SIGKILL);
    return MAP_FAILED;
}
