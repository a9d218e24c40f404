/* Finds the classes of one layout among those of another. */
#ifndef DDELM_LINEAR_CLASS_INDEX_H
#define DDELM_LINEAR_CLASS_INDEX_H

#include "layout/layout.h"

typedef struct ClassEntry ClassEntry;

typedef struct {
    const Layout *layout;
    ClassEntry *entries;
} ClassIndex;

/* False if there is no memory. */
bool class_index_create(ClassIndex *index, const Layout *layout, Arena *arena);

/* Whether equal signatures in the two mean the same features at the same points. */
bool layouts_share_classes(const Layout *a, const Layout *b);

enum { NO_CLASS = -1 };
/* The indexed class that equals class `c` of `other`. */
int class_index_find(const ClassIndex *index, const Layout *other, int c);

#endif
