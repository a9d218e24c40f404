/* Reads the values of a stored solution from bytes that may be anything. After a fault every value
 * is the least that was allowed, or NULL, so that one check can follow many reads. */
#ifndef DDELM_SNAPSHOT_CURSOR_H
#define DDELM_SNAPSHOT_CURSOR_H

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const unsigned char *start; /* of the file */
    const unsigned char *at, *end;
    Place place;
    Arena *arena;
    Error *error;
} Cursor;

/* Of up to 8 bytes. */
uint64_t little_endian(const unsigned char *bytes, size_t size);

static inline bool cursor_is_sound(const Cursor *cursor)
{
    return cursor->error->status == DDELM_OK;
}

/* Blames the content before the cursor, and returns false. */
bool cursor_refuse(Cursor *cursor, const char *fault);

const unsigned char *cursor_bytes(Cursor *cursor, uint64_t size);
uint64_t cursor_unsigned(Cursor *cursor, size_t size);
/* `what` names it in the message if it is out of range. */
int cursor_int(Cursor *cursor, int least, int most, const char *what);
/* The number of items that follow, each of at least `item_size` bytes. It is bounded by the bytes
 * that are left, and so is the memory that a file can ask for. */
int cursor_count(Cursor *cursor, int least, size_t item_size, const char *what);
/* Any double, even NaN. */
double cursor_real(Cursor *cursor);

/* These are in the cursor's arena. */

/* None larger in size than `largest`. */
double *cursor_reals(Cursor *cursor, size_t count, double largest);
char *cursor_text(Cursor *cursor);
/* Zeroed. */
void *cursor_allocate(Cursor *cursor, int count, size_t size);

#endif
