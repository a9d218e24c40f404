#include "runtime/blas.h"

#include <cblas.h>
#include <dlfcn.h>
#include <link.h>
#include <string.h>

/* Sets one of OpenMP's numbers, and returns its former value. The library does not link OpenMP
 * itself, since it must reach the very runtime that the others have loaded. */
static int exchange(const char *getter, const char *setter, int value)
{
    int (*get)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, getter);
    void (*set)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, setter);
    if (!get || !set)
        return value;
    int former = get();
    set(value);
    return former;
}

static OpenmpSettings exchange_settings(OpenmpSettings settings)
{
    return (OpenmpSettings){
        exchange("omp_get_max_threads", "omp_set_num_threads", settings.threads),
        exchange("omp_get_max_active_levels", "omp_set_max_active_levels", settings.active_levels)};
}

OpenmpSettings openmp_confine(void)
{
    /* CHOLMOD asks for its threads by number, so only the levels stop it. OpenBLAS divides its work
     * by the count, and would wait for ever for threads that the levels deny it. */
    return exchange_settings((OpenmpSettings){.threads = 1, .active_levels = 0});
}

void openmp_restore(OpenmpSettings former)
{
    exchange_settings(former);
}

BlasSettings blas_confine(void)
{
    /* In this order, since an OpenMP build may pass its count on to OpenMP. */
    int threads = openblas_get_num_threads();
    BlasSettings former = {threads, openmp_confine()};
    openblas_set_num_threads(1);
    return former;
}

void blas_restore(BlasSettings former)
{
    openblas_set_num_threads(former.threads);
    openmp_restore(former.openmp);
}

/* Whether the shared library that holds `address` has a dynamic symbol of that name. */
static bool library_names(const void *address, const char *symbol)
{
    Dl_info place;
    struct link_map *library;
    if (!dladdr1(address, &place, (void **)&library, RTLD_DL_LINKMAP))
        return false;
    ElfW(Addr) names = 0;
    size_t size = 0;
    for (const ElfW(Dyn) *entry = library->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_STRTAB)
            names = entry->d_un.d_ptr;
        else if (entry->d_tag == DT_STRSZ)
            size = entry->d_un.d_val;
    if (!names)
        return false;
    /* On some CPUs the loader leaves the table's address relative. */
    if (names < library->l_addr)
        names += library->l_addr;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return memmem((const char *)names, size, symbol, strlen(symbol) + 1) != NULL;
}

bool blas_is_thread_safe(void)
{
    /* Without USE_LOCKING, a serial build can hand two callers the same work space. It has no call
     * that tells, but only with that option does it use a mutex. */
    return openblas_get_parallel() != OPENBLAS_SEQUENTIAL ||
           library_names(openblas_get_config(), "pthread_mutex_lock");
}
