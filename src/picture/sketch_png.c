/* A trace's chart as pixels. */
#include <math.h>

#include "base/output_file.h"
#include "picture/lettering.h"
#include "picture/page.h"
#include "picture/picture.h"
#include "trace/text.h"

/* Cairo's images have at most 32,767 pixels on a side. */
enum { SHARP_PIXELS = 2, TALLEST_SHARP_CHART = 8000, TEXT_BYTES = 512 };

static void paint_line(cairo_t *cairo, const Mark *line)
{
    Channels colour = colour_channels(line->colour);
    cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue,
                          line->is_faint ? FAINT_OPACITY : 1);
    cairo_set_line_width(cairo, line->size);
    cairo_move_to(cairo, line->x, line->y);
    cairo_line_to(cairo, line->to_x, line->kind == MARK_BAR ? line->y : line->to_y);
    cairo_stroke(cairo);
}

static void paint_pointer(cairo_t *cairo, const Mark *pointer)
{
    cairo_move_to(cairo, pointer->x, pointer->y);
    cairo_rel_line_to(cairo, -pointer->size / 2, -pointer->size);
    cairo_rel_line_to(cairo, pointer->size, 0);
    cairo_close_path(cairo);
    set_colour(cairo, PAPER);
    cairo_fill_preserve(cairo);
    set_colour(cairo, pointer->colour);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
}

/* It keeps within the room that the sketch gave it. Bold text is struck twice. */
static void paint_text(cairo_t *cairo, const Mark *text)
{
    char plain[TEXT_BYTES] = "";
    FILE *stream = fmemopen(plain, sizeof plain - 1, "w");
    if (!stream)
        return;
    text_print(stream, text->text, SYNTAX_PLAIN);
    fclose(stream);
    double room = mark_text_width(text), width = lettering_width(cairo, plain, text->size);
    double size = room > 0 && width > room ? text->size * room / width : text->size;
    set_colour(cairo, text->colour);
    for (int strike = 0; strike <= text->is_bold; strike++)
        lettering_draw(cairo, plain, size, (Spot){text->x + 0.5 * strike, text->y},
                       0.5 * text->anchor);
}

static void paint_sketch(cairo_t *cairo, const void *content)
{
    const Sketch *sketch = content;
    lettering_begin(cairo);
    for (const Mark *mark = sketch->marks; mark < sketch->marks + sketch->count; mark++)
        if (mark->kind == MARK_TEXT)
            paint_text(cairo, mark);
        else if (mark->kind == MARK_POINTER)
            paint_pointer(cairo, mark);
        else
            paint_line(cairo, mark);
}

static bool write_png(FILE *stream, const void *content, Error *error)
{
    const Sketch *sketch = content;
    Page page = {{0, 0, ceil(sketch->width), ceil(sketch->height)},
                 sketch->height > TALLEST_SHARP_CHART ? 1 : SHARP_PIXELS,
                 paint_sketch,
                 sketch};
    return page_write(&page, FORMAT_PNG, stream, error);
}

bool sketch_write_png(const Sketch *sketch, const char *path, Error *error)
{
    return output_file_write(path, write_png, sketch, error);
}
