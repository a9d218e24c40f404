/* Walks the outer levels of a JSON file, and gives Jansson one inner value at a time. A tree of a
 * million events would take gigabytes. */
#ifndef DDELM_TRACE_JSON_STREAM_H
#define DDELM_TRACE_JSON_STREAM_H

#include <jansson.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
    FILE *file;
    Place place;    /* of `next` */
    int next;       /* the byte that is not yet taken, or EOF */
    int read_errno; /* of a read that failed */
} JsonStream;

bool json_stream_open(JsonStream *stream, const char *path, Error *error);
void json_stream_close(JsonStream *stream);

/* Skips white space, and returns the byte after it, or EOF. */
int json_stream_peek(JsonStream *stream);

/* Takes `symbol` if it comes next. */
bool json_stream_accept(JsonStream *stream, char symbol);
bool json_stream_expect(JsonStream *stream, char symbol, Error *error);

/* The next value, or NULL. */
json_t *json_stream_value(JsonStream *stream, Error *error);

/* Raises `complaint` here, unless the real cause is a failed read or the end of the file. */
void json_stream_fail(const JsonStream *stream, const char *complaint, Error *error);

#endif
