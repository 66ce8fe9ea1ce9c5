#include "page.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <png.h>
#include <string.h>

/* ---- Surfaces ---- */

/* The host finds write errors on the file itself, and can say why they happened. */
static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned length)
{
    (void)fwrite(bytes, 1, length, file);
    return CAIRO_STATUS_SUCCESS;
}

static bool has_pixels(const ripa_page *page)
{
    return page->format == RIPA_PNG || page->format == RIPA_PIXELS;
}

static cairo_surface_t *create_surface(const ripa_page *page, double height)
{
    if (has_pixels(page) || height == 0) {
        const double scale = page->dpi / 72;
        cairo_surface_t *image = cairo_image_surface_create(
            CAIRO_FORMAT_RGB24, (int)lround(page->width * scale), (int)lround(height * scale));
        cairo_surface_set_device_scale(image, scale, scale);
        return image;
    }
    if (page->format == RIPA_SVG) {
        cairo_surface_t *svg =
            cairo_svg_surface_create_for_stream(write_bytes, page->file, page->width, ceil(height));
        cairo_svg_surface_set_document_unit(svg, CAIRO_SVG_UNIT_PT);
        return svg;
    }
    return cairo_pdf_surface_create_for_stream(write_bytes, page->file, page->width, ceil(height));
}

void ripa_page_begin(ripa_page *page, double height)
{
    ripa_page_release(page);
    cairo_surface_t *surface = create_surface(page, height);
    page->cr = cairo_create(surface);
    cairo_surface_destroy(surface);

    /* Unhinted, text has one width in every format and at every resolution. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(page->cr, options);
    cairo_font_options_destroy(options);

    cairo_set_line_join(page->cr, CAIRO_LINE_JOIN_BEVEL);
    ripa_set_colour(page, RIPA_WHITE);
    cairo_paint(page->cr);
}

static void write_png_bytes(png_structp png, png_bytep bytes, size_t length)
{
    (void)write_bytes(png_get_io_ptr(png), bytes, (unsigned)length);
}

static void abandon_png(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

/* Cairo's own writer tries every filter on every row, which takes longer than the drawing. */
static void encode_png(const ripa_page *page, png_structp png, png_infop info)
{
    cairo_surface_t *image = cairo_get_target(page->cr);
    cairo_surface_flush(image);
    const int height = cairo_image_surface_get_height(image);
    const png_uint_32 per_metre = (png_uint_32)lround(page->dpi / 0.0254);
    png_set_write_fn(png, page->file, write_png_bytes, NULL);
    png_set_IHDR(png, info, (png_uint_32)cairo_image_surface_get_width(image), (png_uint_32)height,
                 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_pHYs(png, info, per_metre, per_metre, PNG_RESOLUTION_METER);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
    png_set_compression_level(png, 3);
    png_write_info(png, info);
    const bool blue_first = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    png_set_filler(png, 0, blue_first ? PNG_FILLER_AFTER : PNG_FILLER_BEFORE);
    if (blue_first)
        png_set_bgr(png);
    const size_t stride = (size_t)cairo_image_surface_get_stride(image);
    for (size_t row = 0; row < (size_t)height; row++)
        png_write_row(png, cairo_image_surface_get_data(image) + row * stride);
    png_write_end(png, info);
}

static cairo_status_t write_png(const ripa_page *page)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, abandon_png, NULL);
    png_infop info = png_create_info_struct(png);
    volatile cairo_status_t status = CAIRO_STATUS_PNG_ERROR;
    if (info) {
        if (setjmp(png_jmpbuf(png)) == 0) {
            encode_png(page, png, info);
            status = CAIRO_STATUS_SUCCESS;
        }
    }
    png_destroy_write_struct(&png, &info);
    return status;
}

ripa_status ripa_page_finish(ripa_page *page, ripa_error *error)
{
    cairo_status_t status = cairo_status(page->cr);
    if (status == CAIRO_STATUS_SUCCESS && page->format == RIPA_PNG)
        status = write_png(page);
    if (status == CAIRO_STATUS_SUCCESS && !has_pixels(page)) {
        cairo_surface_finish(cairo_get_target(page->cr));
        status = cairo_surface_status(cairo_get_target(page->cr));
    }
    if (status != CAIRO_STATUS_SUCCESS)
        return ripa_fail(error, RIPA_FAILED, "cannot draw: %s", cairo_status_to_string(status));
    return RIPA_OK;
}

void ripa_page_release(ripa_page *page)
{
    if (page->cr)
        cairo_destroy(page->cr);
    page->cr = NULL;
}

void ripa_set_colour(const ripa_page *page, ripa_colour colour)
{
    cairo_set_source_rgb(page->cr, ripa_channel(colour, 0) / 255.0, ripa_channel(colour, 1) / 255.0,
                         ripa_channel(colour, 2) / 255.0);
}

double ripa_snap(const ripa_page *page, double coordinate)
{
    const double scale = page->dpi / 72;
    return has_pixels(page) ? (floor(coordinate * scale) + 0.5) / scale : coordinate;
}

/* ---- Text ---- */

enum { TEXT_LENGTH = 256 };

static void select_font(const ripa_page *page, double size, bool italic)
{
    cairo_select_font_face(page->cr, "sans-serif",
                           italic ? CAIRO_FONT_SLANT_ITALIC : CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(page->cr, size);
}

/* The advance of the text, which is also shown if asked. */
static double set_text(const ripa_page *page, const ripa_text *style, const char *text, bool show)
{
    double width = 0;
    for (bool italic = false; *text; italic = !italic) {
        char piece[TEXT_LENGTH];
        const size_t length = strcspn(text, style->formula ? "$" : "");
        (void)snprintf(piece, sizeof piece, "%.*s", (int)length, text);
        text += length + (text[length] != '\0');
        select_font(page, style->size, italic);
        cairo_text_extents_t extents;
        cairo_text_extents(page->cr, piece, &extents);
        width += extents.x_advance;
        if (show)
            cairo_show_text(page->cr, piece);
    }
    return width;
}

/* Where the character that holds byte `index` starts. */
static size_t character_start(const char *text, size_t index)
{
    while (index > 0 && ((unsigned char)text[index] & 0xc0U) == 0x80U)
        index--;
    return index;
}

/* One bad byte would spoil the whole page, since Cairo's errors stick. */
static bool is_drawable(const ripa_page *page, const char *text)
{
    cairo_glyph_t *glyphs = NULL;
    int count = 0;
    const cairo_status_t status = cairo_scaled_font_text_to_glyphs(
        cairo_get_scaled_font(page->cr), 0, 0, text, -1, &glyphs, &count, NULL, NULL, NULL);
    cairo_glyph_free(glyphs);
    return status == CAIRO_STATUS_SUCCESS;
}

/* Makes the text drawable and short enough, and returns its width. */
static double fit_text(const ripa_page *page, ripa_text *style, char text[TEXT_LENGTH])
{
    static const char ellipsis[] = "…";
    size_t length = strnlen(style->text, TEXT_LENGTH - sizeof ellipsis);
    length = character_start(style->text, length);
    (void)snprintf(text, TEXT_LENGTH, "%.*s", (int)length, style->text);
    select_font(page, style->size, false);
    const bool drawable = is_drawable(page, text);
    for (size_t i = 0; i < length; i++) {
        const unsigned char byte = (unsigned char)text[i];
        if (byte < ' ' || (byte > '~' && !drawable))
            text[i] = byte < ' ' ? ' ' : '?';
    }
    double width = set_text(page, style, text, false);
    if (style->room > 0 && width > style->room) {
        style->size *= fmax(0.98 * style->room / width, 0.75);
        width = set_text(page, style, text, false);
    }
    while (style->room > 0 && width > style->room && length > 0) {
        length = character_start(text, length - 1);
        memcpy(text + length, ellipsis, sizeof ellipsis);
        width = set_text(page, style, text, false);
    }
    return width;
}

double ripa_text_width(const ripa_page *page, ripa_text text)
{
    char fitted[TEXT_LENGTH];
    return fit_text(page, &text, fitted);
}

void ripa_draw_text(const ripa_page *page, double x, double y, ripa_text text)
{
    char fitted[TEXT_LENGTH];
    const double width = fit_text(page, &text, fitted);
    cairo_save(page->cr);
    cairo_translate(page->cr, x, y);
    if (text.upward)
        cairo_transform(page->cr, &(cairo_matrix_t){.xy = 1, .yx = -1});
    cairo_move_to(page->cr, -text.align * width, 0.36 * text.size);
    ripa_set_colour(page, text.faint ? RIPA_FAINT_INK : RIPA_INK);
    (void)set_text(page, &text, fitted, true);
    cairo_new_path(page->cr);
    cairo_restore(page->cr);
}

double ripa_heading_height(const ripa_heading *heading)
{
    return heading->title[0] || heading->remark[0] ? RIPA_PAGE_MARGIN + 16 : RIPA_PAGE_MARGIN / 2;
}

void ripa_draw_heading(const ripa_page *page, const ripa_heading *heading)
{
    const double y = RIPA_PAGE_MARGIN + 5, right = page->width - RIPA_PAGE_MARGIN;
    const ripa_text remark = {heading->remark, RIPA_TEXT_SIZE, .align = 1, .formula = true};
    const double room = fmax(right - RIPA_PAGE_MARGIN - ripa_text_width(page, remark) - 12, 1);
    const ripa_text title = {heading->title, 10, .room = room};
    ripa_draw_text(page, right, y, remark);
    ripa_draw_text(page, RIPA_PAGE_MARGIN, y, title);
}
