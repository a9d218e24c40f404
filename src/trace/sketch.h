/* A drawing as a list of marks, so that every format shows the same. Lengths are in pixels, from
 * the upper left corner. */
#ifndef DDELM_TRACE_SKETCH_H
#define DDELM_TRACE_SKETCH_H

#include "base/error.h"
#include "trace/palette.h"

typedef enum {
    MARK_BAR,     /* a level line with sharp edges */
    MARK_LINE,    /* any line */
    MARK_POINTER, /* a white triangle that points down at (x, y) */
    MARK_TEXT     /* (x, y) is half-way up a digit */
} MarkKind;

typedef enum { ANCHOR_START, ANCHOR_MIDDLE, ANCHOR_END } Anchor;

typedef struct {
    MarkKind kind;
    Colour colour;
    double x, y, to_x, to_y;
    double size; /* a line's thickness, a pointer's height, or the font's size */
    bool is_faint, is_bold;
    Anchor anchor;
    /* Any bytes. Other marks than text may have it too, for a viewer to show as a tip. */
    const char *text;
} Mark;

/* Zero is empty. */
typedef struct {
    Arena arena;
    Mark *marks; /* from the back to the front */
    size_t count, capacity;
    double width, height;
    bool out_of_memory;
} Sketch;

#define FAINT_OPACITY 0.45

/* The mark's text must outlive the sketch. */
void sketch_add(Sketch *sketch, Mark mark);
/* A text that lives as long as the sketch. */
PRINTF_LIKE(2) const char *sketch_format(Sketch *sketch, const char *format, ...);
void sketch_free(Sketch *sketch);

/* Enough for any usual font, since an SVG file's viewer chooses it. */
double mark_text_width(const Mark *mark);

bool sketch_write_svg(const Sketch *sketch, const char *path, Error *error);

#endif
