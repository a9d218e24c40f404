#include "trace/heap.h"

#include <stdbool.h>

static bool precedes(HeapEntry a, HeapEntry b)
{
    return a.key != b.key ? a.key < b.key : a.tie != b.tie ? a.tie < b.tie : a.item < b.item;
}

void heap_push(Heap *heap, HeapEntry entry)
{
    size_t at = heap->count++;
    for (; at > 0 && precedes(entry, heap->entries[(at - 1) / 2]); at = (at - 1) / 2)
        heap->entries[at] = heap->entries[(at - 1) / 2];
    heap->entries[at] = entry;
}

HeapEntry heap_pop(Heap *heap)
{
    HeapEntry *entries = heap->entries, least = entries[0], last = entries[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && precedes(entries[child + 1], entries[child]);
        if (!precedes(entries[child], last))
            break;
        entries[at] = entries[child];
    }
    entries[at] = last;
    return least;
}
