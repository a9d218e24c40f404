/* The name that a misspelt word probably meant. */
#ifndef DDELM_BASE_SUGGEST_H
#define DDELM_BASE_SUGGEST_H

#include <stddef.h>

/* The closest of `names`, ignoring case, or NULL if none is close. The first wins a tie. */
const char *suggest_name(const char *word, const char *const *names, size_t count);

#endif
