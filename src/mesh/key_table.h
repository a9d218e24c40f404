/* Numbers sets of up to four vertices, such as edges and faces, in the order of their first use. */
#ifndef DDELM_MESH_KEY_TABLE_H
#define DDELM_MESH_KEY_TABLE_H

#include <stdbool.h>

#include "base/arena.h"

enum { KEY_LENGTH = 4, NO_KEY = -1 };

typedef struct {
    int vertex[KEY_LENGTH]; /* descending, then -1 */
} Key;

typedef struct {
    Key *keys;
    int count;
    int *slots; /* a key's number plus 1, or 0 */
    size_t mask;
} KeyTable;

Key key_of(const int *vertices, int count);

/* For up to `capacity` keys. False if there is no memory. */
bool key_table_create(KeyTable *table, size_t capacity, Arena *arena);
/* The key's number, which is the table's former count if it is new. */
int key_table_add(KeyTable *table, Key key);
/* The key's number, or NO_KEY. */
int key_table_find(const KeyTable *table, Key key);

#endif
