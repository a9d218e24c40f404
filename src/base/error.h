/* The one error type. A function that can fail takes an Error and returns false or NULL. */
#ifndef DDELM_BASE_ERROR_H
#define DDELM_BASE_ERROR_H

#include <stdbool.h>

#include "ddelm.h"

enum { MESSAGE_CAPACITY = 1024 };

typedef struct {
    ddelm_status status;
    char message[MESSAGE_CAPACITY];
} Error;

/* Where the user said something. With line 0, `source` stands alone: a file, or "--neurons". */
typedef struct {
    const char *source;
    int line, column;
} Place;

#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

/* Each of these keeps an earlier error, which is the nearer to the cause. */
PRINTF_LIKE(3) void error_set(Error *error, ddelm_status status, const char *format, ...);
/* Bad input, as "SOURCE:LINE:COLUMN: message". */
PRINTF_LIKE(3) void error_set_at(Error *error, Place place, const char *format, ...);

/* The same as expressions that are visibly false, for `return RAISE(...)`. */
#define RAISE(...) (error_set(__VA_ARGS__), false)
#define RAISE_AT(...) (error_set_at(__VA_ARGS__), false)
#define RAISE_NO_MEMORY(error) RAISE((error), DDELM_FAILURE, "out of memory")

#endif
