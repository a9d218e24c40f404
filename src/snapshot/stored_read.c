/* The envelope of a stored solution, which is the same in every format. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "snapshot/sections.h"
#include "snapshot/stored.h"

static bool has_magic(const void *bytes, size_t size)
{
    return memcmp(bytes, STORED_MAGIC, size < MAGIC_SIZE ? size : MAGIC_SIZE) == 0;
}

static uint64_t stated_length(const unsigned char *header)
{
    return little_endian(header + HEADER_SIZE - sizeof(uint64_t), sizeof(uint64_t));
}

static uint64_t format_of(const unsigned char *header)
{
    return little_endian(header + MAGIC_SIZE, sizeof(uint32_t));
}

static bool check_envelope(Place place, const unsigned char *bytes, size_t size, Error *error)
{
    static const char DAMAGED[] = "copy it again, as a binary file, or solve again";
    if (size == 0 || !has_magic(bytes, size))
        return RAISE_AT(error, place,
                        "%s; 'ddelm solve PROBLEM.yaml -o FILE.ddelm' stores a solution",
                        size == 0 ? "the file is empty" : "this is not a stored solution");
    if (size < HEADER_SIZE + CHECKSUM_SIZE)
        return RAISE_AT(error, place, "the file is truncated after %zu bytes; %s", size, DAMAGED);
    if (size < stated_length(bytes))
        return RAISE_AT(error, place, "the file is truncated: it has %zu of %" PRIu64 " bytes; %s",
                        size, stated_length(bytes), DAMAGED);
    if (size > stated_length(bytes))
        return RAISE_AT(error, place, "the file is damaged: it is longer than it says; %s",
                        DAMAGED);
    size_t checked = size - CHECKSUM_SIZE;
    if (crc32_z(0, bytes, checked) != little_endian(bytes + checked, CHECKSUM_SIZE))
        return RAISE_AT(error, place, "the file is damaged: its checksum is wrong; %s", DAMAGED);
    uint64_t format = format_of(bytes);
    return (format >= FIRST_FORMAT && format <= THIRD_FORMAT) ||
           RAISE_AT(error, place,
                    "the file has format %" PRIu64
                    ", but this version reads formats up to %d; use a "
                    "newer ddelm",
                    format, THIRD_FORMAT);
}

Snapshot *stored_parse(const char *name, const void *bytes, size_t size, Error *error)
{
    const unsigned char *start = bytes;
    Place place = {.source = name};
    if (!check_envelope(place, start, size, error))
        return NULL;
    Snapshot *snapshot = calloc(1, sizeof *snapshot);
    if (!snapshot) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    Cursor cursor = {start, start + HEADER_SIZE, start + size - CHECKSUM_SIZE,
                     place, &snapshot->arena,    error};
    if (sections_parse(&cursor, (int)format_of(start), snapshot))
        return snapshot;
    snapshot_destroy(snapshot);
    return NULL;
}

/* It stops early at a wrong start or past the stated length, so an endless device does no harm. */
static unsigned char *read_bytes(FILE *stream, size_t *size)
{
    unsigned char *bytes = NULL;
    *size = 0;
    for (size_t capacity = 1 << 16;; capacity *= 2) {
        unsigned char *grown = realloc(bytes, capacity);
        if (!grown) {
            free(bytes);
            return NULL;
        }
        bytes = grown;
        *size += fread(bytes + *size, 1, capacity - *size, stream);
        if (*size < capacity || !has_magic(bytes, *size) || *size > stated_length(bytes))
            return bytes;
    }
}

Snapshot *stored_read(const char *path, Error *error)
{
    FILE *stream = fopen(path, "rbe");
    size_t size = 0;
    unsigned char *bytes = stream ? read_bytes(stream, &size) : NULL;
    Snapshot *snapshot = NULL;
    if (!stream || ferror(stream))
        error_set_at(error, (Place){.source = path}, "cannot be read: %s", strerror(errno));
    else if (!bytes)
        (void)RAISE_NO_MEMORY(error);
    else
        snapshot = stored_parse(path, bytes, size, error);
    if (stream)
        fclose(stream);
    free(bytes);
    return snapshot;
}
