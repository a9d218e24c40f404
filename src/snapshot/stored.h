/* The .ddelm file, which docs/files.md defines. Every later release must open each format. */
#ifndef DDELM_SNAPSHOT_STORED_H
#define DDELM_SNAPSHOT_STORED_H

#include "snapshot/snapshot.h"

#define STORED_MAGIC "\211DDELM\r\n"

/* A file has the first format unless it needs a section of the second. */
/* A file has the lowest format that can hold it. */
enum { FIRST_FORMAT = 1, SECOND_FORMAT, THIRD_FORMAT };
/* In bytes. The header is the magic, the format and the file's length. */
enum { MAGIC_SIZE = 8, HEADER_SIZE = MAGIC_SIZE + 4 + 8, TAG_SIZE = 4, CHECKSUM_SIZE = 4 };

bool stored_write(const Snapshot *snapshot, const char *path, Error *error);

/* These return NULL on an error. The bytes may be anything; `name` is for messages. */
Snapshot *stored_read(const char *path, Error *error);
Snapshot *stored_parse(const char *name, const void *bytes, size_t size, Error *error);

#endif
