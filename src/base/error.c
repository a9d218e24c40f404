#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A message that filled its buffer may end inside a UTF-8 sequence. */
static void drop_partial_character(char *message)
{
    size_t length = strlen(message);
    if (length < MESSAGE_CAPACITY - 1)
        return;
    while (length > 0 && ((unsigned char)message[length - 1] & 0xC0U) == 0x80U)
        length--;
    if (length > 0 && (unsigned char)message[length - 1] >= 0xC0U)
        message[length - 1] = '\0';
}

static void append_message(Error *error, const char *format, va_list arguments)
{
    size_t used = strlen(error->message);
    vsnprintf(error->message + used, MESSAGE_CAPACITY - used, format, arguments);
    drop_partial_character(error->message);
}

void error_set(Error *error, ddelm_status status, const char *format, ...)
{
    if (error->status != DDELM_OK)
        return;
    error->status = status;
    error->message[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    append_message(error, format, arguments);
    va_end(arguments);
}

void error_set_at(Error *error, Place place, const char *format, ...)
{
    if (error->status != DDELM_OK)
        return;
    error->status = DDELM_BAD_INPUT;
    error->message[0] = '\0';
    if (place.source && place.line > 0)
        snprintf(error->message, MESSAGE_CAPACITY, "%.512s:%d:%d: ", place.source, place.line,
                 place.column);
    else if (place.source)
        snprintf(error->message, MESSAGE_CAPACITY, "%.512s: ", place.source);
    va_list arguments;
    va_start(arguments, format);
    append_message(error, format, arguments);
    va_end(arguments);
}
