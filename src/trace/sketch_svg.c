/* A sketch as SVG, whose text can be searched. */
#include "base/output_file.h"
#include "trace/sketch.h"
#include "trace/text.h"

/* Of the font's size: from the middle of a digit down to the baseline. */
static const double BASELINE = 0.36;

static void close_with_title(FILE *stream, const Mark *mark)
{
    if (!mark->text) {
        fputs("/>\n", stream);
        return;
    }
    fputs("><title>", stream);
    text_print(stream, mark->text, SYNTAX_XML);
    fputs("</title></path>\n", stream);
}

static bool look_alike(const Mark *a, const Mark *b)
{
    return a->kind == b->kind && a->colour == b->colour && a->size == b->size &&
           a->is_faint == b->is_faint && a->text == b->text;
}

/* One path takes all the lines that follow and look alike. Returns the mark after them. */
static const Mark *write_lines(FILE *stream, const Mark *first, const Mark *end)
{
    fprintf(stream, "<path stroke=\"#%06x\" stroke-width=\"%g\"", first->colour, first->size);
    if (first->is_faint)
        fprintf(stream, " stroke-opacity=\"%g\"", FAINT_OPACITY);
    if (first->kind == MARK_BAR)
        fputs(" mark-rendering=\"crispEdges\"", stream);
    fputs(" d=\"", stream);
    const Mark *line = first;
    for (; line < end && look_alike(line, first); line++)
        if (line->kind == MARK_BAR)
            fprintf(stream, "M%.5g %gh%.5g", line->x, line->y, line->to_x - line->x);
        else
            fprintf(stream, "M%.1f %.1fL%.1f %.1f", line->x, line->y, line->to_x, line->to_y);
    fputc('"', stream);
    close_with_title(stream, first);
    return line;
}

static void write_pointer(FILE *stream, const Mark *pointer)
{
    fprintf(stream, "<path fill=\"#fff\" stroke=\"#%06x\" d=\"M%.1f %.1fl%g %gh%gz\"",
            pointer->colour, pointer->x, pointer->y, -pointer->size / 2, -pointer->size,
            pointer->size);
    close_with_title(stream, pointer);
}

static void write_text(FILE *stream, const Mark *text)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    fprintf(stream,
            "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%.3g\" fill=\"#%06x\" text-anchor=\"%s\"%s>",
            text->x, text->y + BASELINE * text->size, text->size, text->colour,
            anchors[text->anchor], text->is_bold ? " font-weight=\"bold\"" : "");
    text_print(stream, text->text, SYNTAX_XML);
    fputs("</text>\n", stream);
}

static bool write_svg(FILE *stream, const void *content, Error *error)
{
    (void)error;
    const Sketch *sketch = content;
    double width = sketch->width, height = sketch->height;
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%g\" height=\"%g\" "
            "viewBox=\"0 0 %g %g\" font-family=\"Helvetica, Arial, sans-serif\" fill=\"none\">\n"
            "<rect width=\"%g\" height=\"%g\" fill=\"#fff\"/>\n",
            width, height, width, height, width, height);
    const Mark *end = sketch->marks + sketch->count;
    for (const Mark *mark = sketch->marks; mark < end;)
        if (mark->kind == MARK_TEXT)
            write_text(stream, mark++);
        else if (mark->kind == MARK_POINTER)
            write_pointer(stream, mark++);
        else
            mark = write_lines(stream, mark, end);
    fputs("</svg>\n", stream);
    return true;
}

bool sketch_write_svg(const Sketch *sketch, const char *path, Error *error)
{
    return output_file_write(path, write_svg, sketch, error);
}
