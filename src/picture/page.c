#include "picture/page.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>

void set_colour(cairo_t *cairo, Colour colour)
{
    Channels channels = colour_channels(colour);
    cairo_set_source_rgb(cairo, channels.red, channels.green, channels.blue);
}

/* Whoever opened the stream checks it, and knows the cause of a failure. */
static cairo_status_t write_bytes(void *stream, const unsigned char *bytes, unsigned count)
{
    fwrite(bytes, 1, count, stream);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *create_surface(Format format, const Page *page, FILE *stream)
{
    if (format == FORMAT_PDF)
        return cairo_pdf_surface_create_for_stream(write_bytes, stream, page->area.width,
                                                   page->area.height);
    if (format == FORMAT_SVG)
        return cairo_svg_surface_create_for_stream(write_bytes, stream, page->area.width,
                                                   page->area.height);
    return cairo_image_surface_create(CAIRO_FORMAT_RGB24,
                                      (int)page->area.width * page->pixels_per_point,
                                      (int)page->area.height * page->pixels_per_point);
}

bool page_write(const Page *page, Format format, FILE *stream, Error *error)
{
    cairo_surface_t *surface = create_surface(format, page, stream);
    cairo_t *cairo = cairo_create(surface);
    set_colour(cairo, PAPER);
    cairo_paint(cairo);
    if (format == FORMAT_PNG)
        cairo_scale(cairo, page->pixels_per_point, page->pixels_per_point);
    cairo_translate(cairo, -page->area.x, -page->area.y);
    page->paint(cairo, page->content);

    cairo_status_t status = cairo_status(cairo);
    cairo_destroy(cairo);
    if (status == CAIRO_STATUS_SUCCESS && format == FORMAT_PNG)
        status = cairo_surface_write_to_png_stream(surface, write_bytes, stream);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status == CAIRO_STATUS_SUCCESS ||
           RAISE(error, DDELM_FAILURE, "the picture could not be drawn: %s",
                 cairo_status_to_string(status));
}
