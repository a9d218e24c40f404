#include "task/transfers.h"

#include <pthread.h>

#include "base/clock.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static TaskLog *_Atomic watcher;
static struct starpu_data_interface_ops operations;

static uintptr_t home_in(const struct starpu_variable_interface *variable, unsigned node)
{
    return node == STARPU_MAIN_RAM ? variable->ptr : 0;
}

static int copy_variable(void *source, unsigned from, void *target, unsigned to, void *channel)
{
    const struct starpu_data_copy_methods *usual = starpu_interface_variable_ops.copy_methods;
    if (!watcher)
        return usual->any_to_any(source, from, target, to, channel);
    LogTransfer transfer = {home_in(source, from) | home_in(target, to), clock_seconds(),
                            .bytes = (int64_t)STARPU_VARIABLE_GET_ELEMSIZE(source), from, to};
    /* Without a channel it returns when the copy has ended, which nothing else would tell. */
    int status = usual->any_to_any(source, from, target, to, NULL);
    transfer.end = clock_seconds();
    pthread_mutex_lock(&mutex);
    if (watcher)
        task_log_transfer(watcher, transfer);
    pthread_mutex_unlock(&mutex);
    return status;
}

static void define_operations(void)
{
    static const struct starpu_data_copy_methods methods = {.any_to_any = copy_variable};
    operations = starpu_interface_variable_ops;
    operations.copy_methods = &methods;
}

starpu_data_handle_t transfers_register(double *home, size_t bytes)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, define_operations);
    struct starpu_variable_interface variable = {.id = STARPU_VARIABLE_INTERFACE_ID,
                                                 .ptr = (uintptr_t)home,
                                                 .dev_handle = (uintptr_t)home,
                                                 .elemsize = bytes};
    starpu_data_handle_t handle;
    starpu_data_register(&handle, STARPU_MAIN_RAM, &variable, &operations);
    return handle;
}

void transfers_watch(TaskLog *log)
{
    pthread_mutex_lock(&mutex);
    watcher = log;
    pthread_mutex_unlock(&mutex);
}
