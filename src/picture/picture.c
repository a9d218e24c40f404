#include "picture/picture.h"

#include "base/output_file.h"
#include "picture/drawings.h"

static const char *const EXTENSIONS[FORMAT_COUNT] = {
    [FORMAT_PNG] = ".png", [FORMAT_PDF] = ".pdf", [FORMAT_SVG] = ".svg"};

const char *picture_extension(size_t index)
{
    return index < FORMAT_COUNT ? EXTENSIONS[index] : NULL;
}

bool picture_check(const char *plot, Motif motif, Error *error)
{
    Plot parsed;
    return plot_parse(plot, motif, &parsed, error);
}

typedef struct {
    const Snapshot *snapshot;
    Plot plot;
    Format format;
} Order;

/* All of it runs here, where numbers are printed in the C locale. */
static bool write_picture(FILE *stream, const void *content, Error *error)
{
    const Order *order = content;
    const Snapshot *snapshot = order->snapshot;
    Drawing drawing = {.snapshot = snapshot, .plot = order->plot, .figure.title = snapshot->title};
    if (!snapshot->is_as_asked)
        snprintf(drawing.figure.warning, REMARK_BYTES,
                 isfinite(snapshot->estimate) ? "not solved as asked: estimated error %.1e"
                                              : "not solved as asked",
                 snapshot->estimate);
    bool is_drawn = order->plot.kind == PLOT_CUT           ? draw_cut(&drawing, error)
                    : order->plot.kind == PLOT_CONVERGENCE ? draw_convergence(&drawing, error)
                                                           : draw_map(&drawing, error);
    bool is_written = is_drawn && figure_write(&drawing.figure, order->format, stream, error);
    arena_free(&drawing.arena);
    return is_written;
}

bool picture_write(const Snapshot *snapshot, const char *plot, const char *path, Error *error)
{
    const Mesh *mesh = snapshot->forest->mesh;
    Motif motif = {snapshot->dimension, mesh->lower, mesh->upper, snapshot->has_exact};
    Order order = {.snapshot = snapshot};
    while (order.format < FORMAT_COUNT && !path_has_extension(path, EXTENSIONS[order.format]))
        order.format++;
    if (order.format == FORMAT_COUNT)
        return RAISE_AT(error, (Place){.source = path}, "a picture is a .png, .pdf or .svg file");
    return plot_parse(plot, motif, &order.plot, error) &&
           output_file_write(path, write_picture, &order, error);
}
