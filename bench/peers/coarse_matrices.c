/* Preloaded by mumps.py. It appends each sparse matrix that ddelm gives to CHOLMOD to the file
 * COARSE_MATRICES: three 64-bit sizes, then the rows, the columns and the values. */
#include <cholmod.h>
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

cholmod_sparse *cholmod_triplet_to_sparse(cholmod_triplet *triplet, size_t room,
                                          cholmod_common *common)
{
    const uint64_t sizes[] = {triplet->nrow, triplet->ncol, triplet->nnz};
    FILE *file = fopen(getenv("COARSE_MATRICES"), "ab");
    if (!file || fwrite(sizes, sizeof sizes, 1, file) != 1 ||
        fwrite(triplet->i, sizeof(int), triplet->nnz, file) != triplet->nnz ||
        fwrite(triplet->j, sizeof(int), triplet->nnz, file) != triplet->nnz ||
        fwrite(triplet->x, sizeof(double), triplet->nnz, file) != triplet->nnz || fclose(file))
        abort();
    __typeof__(&cholmod_triplet_to_sparse) real = dlsym(RTLD_NEXT, "cholmod_triplet_to_sparse");
    return real(triplet, room, common);
}
