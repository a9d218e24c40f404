/* Preloaded by test_devices.py, to take the scheduler's choice away. A task that may run on a
 * device does so always if PLACEMENT is "device", and otherwise as a fixed sequence of coins falls.
 */
#include <dlfcn.h>
#include <starpu.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static bool goes_to_device(void)
{
    static uint64_t state;
    const char *placement = getenv("PLACEMENT");
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (placement && strcmp(placement, "device") == 0) || state >> 63;
}

int starpu_task_submit(struct starpu_task *task)
{
    if (task->cl && task->cl->opencl_funcs[0] && task->where != STARPU_CPU)
        task->where = goes_to_device() ? STARPU_OPENCL : STARPU_CPU;
    return ((__typeof__(&starpu_task_submit))dlsym(RTLD_NEXT, "starpu_task_submit"))(task);
}
