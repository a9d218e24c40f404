#include "snapshot/cursor.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

bool cursor_refuse(Cursor *cursor, const char *fault)
{
    return RAISE_AT(cursor->error, cursor->place,
                    "not a valid stored solution: %s, before byte %td; solve and store it again",
                    fault, cursor->at - cursor->start);
}

const unsigned char *cursor_bytes(Cursor *cursor, uint64_t size)
{
    if (size > (uint64_t)(cursor->end - cursor->at))
        cursor_refuse(cursor, "a section ends too early");
    if (!cursor_is_sound(cursor))
        return NULL;
    cursor->at += size;
    return cursor->at - size;
}

uint64_t little_endian(const unsigned char *bytes, size_t size)
{
    uint64_t value = 0;
    while (size > 0)
        value = value << 8 | bytes[--size];
    return value;
}

uint64_t cursor_unsigned(Cursor *cursor, size_t size)
{
    const unsigned char *bytes = cursor_bytes(cursor, size);
    return bytes ? little_endian(bytes, size) : 0;
}

int cursor_int(Cursor *cursor, int least, int most, const char *what)
{
    int32_t value = (int32_t)cursor_unsigned(cursor, sizeof value);
    if (value < least || value > most) {
        char fault[128];
        snprintf(fault, sizeof fault, "%s cannot be %" PRId32, what, value);
        cursor_refuse(cursor, fault);
    }
    return cursor_is_sound(cursor) ? value : least;
}

int cursor_count(Cursor *cursor, int least, size_t item_size, const char *what)
{
    size_t most = (size_t)(cursor->end - cursor->at) / item_size;
    return cursor_int(cursor, least, most < INT_MAX ? (int)most : INT_MAX, what);
}

double cursor_real(Cursor *cursor)
{
    uint64_t bits = cursor_unsigned(cursor, sizeof bits);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

void *cursor_allocate(Cursor *cursor, int count, size_t size)
{
    void *memory =
        cursor_is_sound(cursor) ? arena_allocate(cursor->arena, (size_t)count, size) : NULL;
    if (!memory)
        (void)RAISE_NO_MEMORY(cursor->error);
    return memory;
}

double *cursor_reals(Cursor *cursor, size_t count, double largest)
{
    Cursor ahead = *cursor;
    double *values = cursor_bytes(&ahead, count * sizeof(double))
                         ? cursor_allocate(cursor, 1, count * sizeof(double))
                         : NULL;
    for (size_t i = 0; values && i < count; i++) {
        values[i] = cursor_real(cursor);
        if (!(fabs(values[i]) <= largest))
            cursor_refuse(cursor, "a number is too large, or is no number");
    }
    return cursor_is_sound(cursor) ? values : NULL;
}

char *cursor_text(Cursor *cursor)
{
    size_t size = (size_t)cursor_count(cursor, 0, 1, "the length of a text");
    const unsigned char *bytes = cursor_bytes(cursor, size);
    if (bytes && memchr(bytes, 0, size))
        cursor_refuse(cursor, "a text holds a zero byte");
    char *text = cursor_allocate(cursor, 1, size + 1);
    return text && bytes ? memcpy(text, bytes, size) : NULL;
}
