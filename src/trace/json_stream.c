#include "trace/json_stream.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

static void advance(JsonStream *stream)
{
    Place *place = &stream->place;
    if (stream->next == '\n' && place->line < INT_MAX) {
        place->line++;
        place->column = 0;
    }
    if (place->column < INT_MAX)
        place->column++;
    stream->next = getc_unlocked(stream->file);
    if (stream->next == EOF && ferror(stream->file))
        stream->read_errno = errno;
}

bool json_stream_open(JsonStream *stream, const char *path, Error *error)
{
    *stream = (JsonStream){.file = fopen(path, "rbe"), .place = {.source = path, .line = 1}};
    if (stream->file)
        advance(stream);
    else
        stream->read_errno = errno;
    if (stream->file && !stream->read_errno)
        return true;
    json_stream_fail(stream, "cannot be read", error);
    json_stream_close(stream);
    return false;
}

void json_stream_close(JsonStream *stream)
{
    if (stream->file)
        fclose(stream->file);
    stream->file = NULL;
}

void json_stream_fail(const JsonStream *stream, const char *complaint, Error *error)
{
    if (stream->read_errno)
        error_set_at(error, (Place){.source = stream->place.source}, "cannot be read: %s",
                     strerror(stream->read_errno));
    else if (stream->next == EOF)
        error_set_at(error, stream->place,
                     "the file ends too early; copy it whole, or record the trace again");
    else
        error_set_at(error, stream->place, "not valid JSON (%s); record the trace again",
                     complaint);
}

int json_stream_peek(JsonStream *stream)
{
    while (stream->next == ' ' || stream->next == '\n' || stream->next == '\r' ||
           stream->next == '\t')
        advance(stream);
    return stream->next;
}

bool json_stream_accept(JsonStream *stream, char symbol)
{
    if (json_stream_peek(stream) != symbol)
        return false;
    advance(stream);
    return true;
}

bool json_stream_expect(JsonStream *stream, char symbol, Error *error)
{
    if (json_stream_accept(stream, symbol))
        return true;
    char complaint[16];
    snprintf(complaint, sizeof complaint, "'%c' expected", symbol);
    json_stream_fail(stream, complaint, error);
    return false;
}

typedef struct {
    JsonStream *stream;
    bool bare; /* a number or a keyword, past whose end Jansson would read */
} Feed;

/* One byte at a time, so that Jansson takes nothing of what follows its value. */
static size_t feed_byte(void *buffer, size_t capacity, void *pointer)
{
    (void)capacity;
    Feed *feed = pointer;
    int byte = feed->stream->next;
    if (byte == EOF || (feed->bare && strchr(",]} \t\r\n", byte)))
        return 0;
    *(char *)buffer = (char)byte;
    advance(feed->stream);
    return 1;
}

json_t *json_stream_value(JsonStream *stream, Error *error)
{
    int first = json_stream_peek(stream);
    Feed feed = {stream, .bare = first != '{' && first != '[' && first != '"'};
    size_t flags = JSON_DECODE_ANY | JSON_REJECT_DUPLICATES;
    json_error_t fault;
    json_t *value = json_load_callback(feed_byte, &feed,
                                       feed.bare ? flags : flags | JSON_DISABLE_EOF_CHECK, &fault);
    if (value)
        return value;
    /* The rest quotes the file, which may hold anything. */
    char *quotation = strstr(fault.text, " near ");
    if (quotation)
        *quotation = '\0';
    json_stream_fail(stream, fault.text, error);
    return NULL;
}
