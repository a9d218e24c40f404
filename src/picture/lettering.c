#include "picture/lettering.h"

#include <fontconfig/fontconfig.h>
#include <stdbool.h>
#include <string.h>

#include "input/user_text.h"
#include "trace/text.h"

#define FAMILY "DejaVu Sans"

enum { TITLE_BYTES = 512, MAX_TITLE_LINES = 8, CHARACTER_BYTES = 4 };
static const double DIGIT_HEIGHT = 0.73, LINE_HEIGHT = 1.3; /* of the font's size */

void lettering_begin(cairo_t *cairo)
{
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);
}

static void select_family(cairo_t *cairo, const char *family)
{
    cairo_select_font_face(cairo, family, CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
}

/* Cairo keeps to one font, so each character that ours lacks needs a search for another. */
static void select_family_with(cairo_t *cairo, FcChar32 code)
{
    FcCharSet *wanted = FcCharSetCreate();
    FcPattern *pattern = FcPatternCreate(), *match = NULL;
    if (wanted && pattern && FcCharSetAddChar(wanted, code) &&
        FcPatternAddCharSet(pattern, FC_CHARSET, wanted) &&
        FcConfigSubstitute(NULL, pattern, FcMatchPattern)) {
        FcResult result;
        FcDefaultSubstitute(pattern);
        match = FcFontMatch(NULL, pattern, &result);
    }
    FcChar8 *family;
    if (match && FcPatternGetString(match, FC_FAMILY, 0, &family) == FcResultMatch)
        select_family(cairo, (const char *)family);
    if (match)
        FcPatternDestroy(match);
    if (pattern)
        FcPatternDestroy(pattern);
    if (wanted)
        FcCharSetDestroy(wanted);
}

static bool font_has(cairo_t *cairo, const char *character)
{
    cairo_glyph_t *glyphs = NULL;
    int count = 0;
    bool has =
        cairo_scaled_font_text_to_glyphs(cairo_get_scaled_font(cairo), 0, 0, character, -1, &glyphs,
                                         &count, NULL, NULL, NULL) == CAIRO_STATUS_SUCCESS &&
        count > 0 && glyphs[0].index != 0;
    cairo_glyph_free(glyphs);
    return has;
}

/* Cairo fails on these code points, which Unicode will never assign. */
static bool is_noncharacter(FcChar32 code)
{
    return (code >= 0xFDD0 && code <= 0xFDEF) || (code & 0xFFFEU) == 0xFFFEU;
}

/* Returns the width of the text before `end`, and shows it at the current point if asked. */
static double set_text(cairo_t *cairo, const char *text, const char *end, double size, bool shows)
{
    double width = 0;
    cairo_set_font_size(cairo, size);
    select_family(cairo, FAMILY);
    for (const char *next; text < end; text = next) {
        next = text_next(text);
        FcChar32 code;
        char character[CHARACTER_BYTES + 1] = "?";
        int bytes = FcUtf8ToUcs4((const FcChar8 *)text, &code, (int)(next - text));
        if (bytes > 0 && bytes <= CHARACTER_BYTES && !is_noncharacter(code))
            memcpy(character, text, (size_t)bytes);
        bool is_foreign = bytes > 1 && !font_has(cairo, character);
        if (is_foreign)
            select_family_with(cairo, code);
        cairo_text_extents_t extents;
        cairo_text_extents(cairo, character, &extents);
        width += extents.x_advance;
        if (shows)
            cairo_show_text(cairo, character);
        if (is_foreign)
            select_family(cairo, FAMILY);
    }
    return width;
}

double lettering_width(cairo_t *cairo, const char *text, double size)
{
    return set_text(cairo, text, text + strlen(text), size, false);
}

static void draw_part(cairo_t *cairo, const char *text, const char *end, double size, Spot spot,
                      double align)
{
    double width = set_text(cairo, text, end, size, false);
    cairo_move_to(cairo, spot.x - align * width, spot.y + size * DIGIT_HEIGHT / 2);
    set_text(cairo, text, end, size, true);
    cairo_new_path(cairo);
}

void lettering_draw(cairo_t *cairo, const char *text, double size, Spot spot, double align)
{
    draw_part(cairo, text, text + strlen(text), size, spot, align);
}

/* Where the next line starts: after the last space that fits, or else within a word. */
static const char *line_end(cairo_t *cairo, const char *line, double size, double width)
{
    const char *end = line, *after_space = NULL;
    for (double used = 0; *end; end = text_next(end)) {
        used += set_text(cairo, end, text_next(end), size, false);
        if (*end == ' ')
            after_space = end + 1;
        else if (used > width && end > line)
            return after_space ? after_space : end;
    }
    return end;
}

void lettering_draw_title(cairo_t *cairo, const char *title, double size, Spot spot, double width)
{
    char plain[TITLE_BYTES] = "";
    FILE *stream = fmemopen(plain, sizeof plain - 1, "w");
    if (!stream)
        return;
    text_print(stream, title, SYNTAX_PLAIN);
    fclose(stream);

    const char *starts[MAX_TITLE_LINES + 1] = {plain};
    int lines = 0;
    for (; lines < MAX_TITLE_LINES && *starts[lines]; lines++)
        starts[lines + 1] = line_end(cairo, starts[lines], size, width);
    for (int i = 0; i < lines; i++) {
        Spot at = {spot.x, spot.y - (lines - 1 - i) * LINE_HEIGHT * size};
        draw_part(cairo, starts[i], starts[i + 1], size, at, ALIGN_CENTRE);
    }
}
