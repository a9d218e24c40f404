/* What the fuzz entries share. NAME.c defines the entry, and starts from the files of seeds/NAME.
 * `make check` links it with driver.c, and scripts/fuzz with libFuzzer. */
#ifndef DDELM_TESTS_FUZZ_H
#define DDELM_TESTS_FUZZ_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Returns 0. It aborts if the code under test breaks a promise. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The path of a file with these bytes, until the next call. */
const char *fuzz_file(const uint8_t *data, size_t size);

/* Aborts unless the input was accepted without an error, or refused as bad with a message. */
void fuzz_check_outcome(bool is_accepted, const Error *error);

#endif
