#include "picture/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "input/user_text.h"

/* The first names are in the order of PlotKind. */
static const char *const NAMES[] = {"solution",    "error", "gradient", "subdomains",
                                    "convergence", "cut",   "u",        "history"};
static const PlotKind ALIASES[] = {PLOT_SOLUTION, PLOT_CONVERGENCE};

static char *trimmed(char *text)
{
    text += strspn(text, " \t");
    for (size_t end = strlen(text); end > 0 && strchr(" \t", text[end - 1]); end--)
        text[end - 1] = '\0';
    return text;
}

static bool read_kind(const char *name, PlotKind *kind, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (text_same_word(*name ? name : NAMES[PLOT_SOLUTION], NAMES[i])) {
            *kind = i <= PLOT_CUT ? (PlotKind)i : ALIASES[i - PLOT_CUT - 1];
            return true;
        }
    const char *meant = suggest_name(name, NAMES, PLOT_CUT + 1);
    if (meant)
        return RAISE_AT(error, PLOT_PLACE, "there is no plot '%s'; did you mean '%s'?",
                        excerpt(name).text, meant);
    return RAISE_AT(error, PLOT_PLACE,
                    "there is no plot '%s'; choose solution, error, gradient, subdomains, "
                    "convergence or cut:x0,y0,x1,y1",
                    excerpt(name).text);
}

/* A number, or a formula such as pi/2. */
static bool read_number(const char *text, double *number, Error *error)
{
    FormulaPool *pool = formula_pool_create();
    if (!pool)
        return RAISE_NO_MEMORY(error);
    Formula formula;
    FormulaFault fault;
    bool is_number = formula_parse(pool, text, &formula, &fault) &&
                     formula_is_constant(pool, formula, number) && isfinite(*number);
    formula_pool_destroy(pool);
    return is_number || RAISE_AT(error, PLOT_PLACE, "'%s' is not a number", excerpt(text).text);
}

/* The domain's box is computed, so a coordinate typed for one of its sides may miss it a little. */
static double slack(Motif motif, int axis)
{
    return 1e-9 * (motif.upper[axis] - motif.lower[axis]);
}

static bool read_slice(char *text, Motif motif, Plot *plot, Error *error)
{
    if (motif.dimension < 3)
        return RAISE_AT(error, PLOT_PLACE, "a 2D domain has no slices; leave out '@%s'",
                        excerpt(text).text);
    char *equals = strchr(text, '=');
    int letter = *text | ('a' - 'A');
    if (!equals || letter < 'x' || letter > 'z' || text + 1 + strspn(text + 1, " \t") != equals)
        return RAISE_AT(error, PLOT_PLACE, "'@%s' is not a slice; write one such as '@y=0.25'",
                        excerpt(text).text);
    int axis = plot->normal = letter - 'x';
    if (!read_number(equals + 1, &plot->position, error))
        return false;
    if (plot->position < motif.lower[axis] - slack(motif, axis) ||
        plot->position > motif.upper[axis] + slack(motif, axis))
        return RAISE_AT(error, PLOT_PLACE,
                        "the slice %c = %.10g misses the domain, where %c is from %.10g to %.10g",
                        letter, plot->position, letter, motif.lower[axis], motif.upper[axis]);
    return true;
}

static bool clip_cut(Motif motif, Plot *plot, Error *error)
{
    bool has_length = false, misses = false;
    plot->enters = 0;
    plot->leaves = 1;
    for (int a = 0; a < motif.dimension; a++) {
        double low = motif.lower[a] - plot->from[a], high = motif.upper[a] - plot->from[a];
        double run = plot->to[a] - plot->from[a];
        if (run == 0) {
            misses |= low > slack(motif, a) || high < -slack(motif, a);
            continue;
        }
        has_length = true;
        plot->enters = fmax(plot->enters, fmin(low / run, high / run));
        plot->leaves = fmin(plot->leaves, fmax(low / run, high / run));
    }
    if (!has_length)
        return RAISE_AT(error, PLOT_PLACE, "the cut starts where it ends; give two points");
    if (misses || !(plot->enters < plot->leaves))
        return RAISE_AT(error, PLOT_PLACE, "the cut misses the domain; give a line through it");
    return true;
}

static bool read_cut(char *text, Motif motif, Plot *plot, Error *error)
{
    int dimension = motif.dimension, count = 1;
    for (const char *c = text; *c; c++)
        count += *c == ',';
    if (count != 2 * dimension)
        return RAISE_AT(error, PLOT_PLACE, "a cut in %dD takes its two ends, as in 'cut:%s'",
                        dimension, dimension == 2 ? "x0,y0,x1,y1" : "x0,y0,z0,x1,y1,z1");
    for (int i = 0; i < count; i++)
        if (!read_number(strsep(&text, ","),
                         i < dimension ? &plot->from[i] : &plot->to[i - dimension], error))
            return false;
    return clip_cut(motif, plot, error);
}

static bool read_plot(char *text, Motif motif, Plot *plot, Error *error)
{
    char *rest = text + strcspn(text, ":@"), mark = *rest;
    if (mark)
        *rest++ = '\0';
    const char *name = trimmed(text);
    if (!read_kind(name, &plot->kind, error))
        return false;
    if (plot->kind == PLOT_CUT)
        return read_cut(rest, motif, plot, error);
    if (plot->kind == PLOT_ERROR && !motif.has_exact)
        return RAISE_AT(error, PLOT_PLACE,
                        "the error needs the exact solution; state 'exact' in the problem file");
    if (mark == ':' || (mark && plot->kind == PLOT_CONVERGENCE))
        return RAISE_AT(error, PLOT_PLACE, "'%s' takes nothing after '%c'", NAMES[plot->kind],
                        mark);
    return !mark || read_slice(trimmed(rest), motif, plot, error);
}

bool plot_parse(const char *text, Motif motif, Plot *plot, Error *error)
{
    *plot = (Plot){.normal = 2};
    if (motif.dimension == 3)
        plot->position = (motif.lower[2] + motif.upper[2]) / 2;
    char *copy = strdup(text ? text : "");
    bool is_read = copy ? read_plot(copy, motif, plot, error) : RAISE_NO_MEMORY(error);
    free(copy);
    return is_read;
}
