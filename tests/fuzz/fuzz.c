#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

const char *fuzz_file(const uint8_t *data, size_t size)
{
    static int file = -1;
    static char path[64];
    if (file < 0) {
        file = memfd_create("fuzz", MFD_CLOEXEC);
        snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    }
    if (ftruncate(file, (off_t)size) != 0 || pwrite(file, data, size, 0) != (ssize_t)size) {
        perror("fuzz_file");
        abort();
    }
    return path;
}

void fuzz_check_outcome(bool is_accepted, const Error *error)
{
    if (is_accepted ? error->status == DDELM_OK
                    : error->status == DDELM_BAD_INPUT && *error->message)
        return;
    fprintf(stderr, "%s, with status %d: %s\n", is_accepted ? "accepted" : "refused",
            (int)error->status, error->message);
    abort();
}
