/* A priority queue in an array that its user has made large enough. */
#ifndef DDELM_TRACE_HEAP_H
#define DDELM_TRACE_HEAP_H

#include <stddef.h>

/* The least comes first, by its fields in turn. */
typedef struct {
    double key, tie;
    size_t item;
} HeapEntry;

typedef struct {
    HeapEntry *entries;
    size_t count;
} Heap;

void heap_push(Heap *heap, HeapEntry entry);
HeapEntry heap_pop(Heap *heap);

#endif
