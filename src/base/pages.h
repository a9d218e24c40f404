/* Memory on huge pages. A fault on a small page costs as much as filling dozens, most of all in a
 * virtual machine, and workers that fault wait for each other. Small blocks are cut from huge pages
 * that the process keeps for the next ones. Any thread may call these. */
#ifndef DDELM_BASE_PAGES_H
#define DDELM_BASE_PAGES_H

#include <stddef.h>

/* GCC and Clang tell it differently. */
#if defined(__SANITIZE_ADDRESS__)
#define UNDER_ASAN
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define UNDER_ASAN
#endif
#endif

/* What a block of `size` bytes really has. */
size_t pages_capacity(size_t size);

/* Uninitialised and aligned to a cache line, or NULL. */
void *pages_take(size_t size);
/* With the size that it was taken with. NULL is let pass. */
void pages_return(void *block, size_t size);

/* Between these, large blocks too are kept for the next ones: to clear fresh pages takes longer
 * than a sparse factorization takes to fill them. The calls may nest. */
void pages_hold(void);
void pages_release(void);

#endif
