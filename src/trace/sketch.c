#include "trace/sketch.h"

#include <stdarg.h>
#include <stdlib.h>

#include "trace/text.h"

void sketch_add(Sketch *sketch, Mark mark)
{
    if (sketch->count == sketch->capacity) {
        size_t capacity = 2 * sketch->capacity + 256;
        Mark *marks = reallocarray(sketch->marks, capacity, sizeof *marks);
        sketch->out_of_memory |= !marks;
        if (!marks)
            return;
        sketch->marks = marks;
        sketch->capacity = capacity;
    }
    sketch->marks[sketch->count++] = mark;
}

const char *sketch_format(Sketch *sketch, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *copy = arena_copy_string(&sketch->arena, text);
    sketch->out_of_memory |= !copy;
    return copy ? copy : "";
}

void sketch_free(Sketch *sketch)
{
    free(sketch->marks);
    arena_free(&sketch->arena);
    *sketch = (Sketch){0};
}

/* Of the font's size. A character of several bytes counts by its first. */
static double letter_width(unsigned char byte)
{
    if (byte >= 0x80)
        return byte >= 0xC0 ? 1 : 0;
    if (strchr(" .,:;'()fijlrtI", byte))
        return 0.42;
    if (strchr("mwMW%@", byte))
        return 1;
    return (byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9') || byte == '_' ? 0.64
                                                                                       : 0.84;
}

double mark_text_width(const Mark *mark)
{
    const double boldness = 1.12;
    double width = 0;
    int left = text_width(mark->text);
    for (const char *c = mark->text; c && *c && left > 0; c++) {
        double letter = letter_width((unsigned char)*c);
        width += letter;
        left -= letter > 0;
    }
    return width * mark->size * (mark->is_bold ? boldness : 1);
}
