#include "kernels/blas_level.h"

#include <dlfcn.h>
#include <stdlib.h>

#include "base/vector_level.h"

void blas_follow_vector_cap(void)
{
    static const char variable[] = "OPENBLAS_CORETYPE";
    if (!vector_level_is_capped() || getenv(variable))
        return;
    /* It has read the variable as it was loaded, before any code of ours could set it. */
    void (*forget)(void) = (void (*)(void))dlsym(RTLD_DEFAULT, "gotoblas_dynamic_quit");
    void (*choose)(void) = (void (*)(void))dlsym(RTLD_DEFAULT, "gotoblas_dynamic_init");
    const char *core = vector_level() == VECTORS_AVX2 ? "Haswell" : "Prescott";
    if (!forget || !choose || setenv(variable, core, 0) != 0)
        return;
    forget();
    choose();
    unsetenv(variable);
}
