#include "axes.h"

#define TICK_LENGTH 2.5
#define NUMBER_GAP 4.5
#define LABEL_ROOM 14.0

double ripa_fraction(const ripa_axis *axis, double value)
{
    const ripa_range range = axis->range;
    if (axis->logarithmic)
        return (log(value) - log(range.low)) / (log(range.high) - log(range.low));
    return (value - range.low) / ripa_span(range);
}

/* Cairo's coordinates are fixed-point, and wrap round when they are large. */
static double within_reach(double fraction)
{
    return fmin(fmax(fraction, -20), 20);
}

double ripa_page_x(const ripa_axes *axes, double x)
{
    return axes->left + axes->width * within_reach(ripa_fraction(&axes->x, x));
}

double ripa_page_y(const ripa_axes *axes, double y)
{
    return axes->top + axes->height * (1 - within_reach(ripa_fraction(&axes->y, y)));
}

static double widest_number(const ripa_page *page, const ripa_ticks *ticks)
{
    double widest = 0;
    for (int i = 0; i < ticks->count; i++) {
        const ripa_text number = {.text = ticks->label[i], .size = RIPA_SMALL_SIZE};
        widest = fmax(widest, ripa_text_width(page, number));
    }
    return widest;
}

static ripa_ticks y_ticks(const ripa_axes *axes)
{
    const int most = (int)fmin(axes->height / 13, 4.5 + axes->height / 40);
    return ripa_ticks_of(axes->y.range, axes->y.logarithmic, most);
}

/* As many as fit, which is few for coordinates of seven digits. */
static ripa_ticks x_ticks(const ripa_page *page, const ripa_axes *axes)
{
    for (int most = (int)fmin(axes->width / 28, 11);; most--) {
        const ripa_ticks ticks = ripa_ticks_of(axes->x.range, axes->x.logarithmic, most);
        double gap = INFINITY;
        for (int i = 1; i < ticks.count; i++)
            gap = fmin(gap, ripa_page_x(axes, ticks.at[i]) - ripa_page_x(axes, ticks.at[i - 1]));
        if (most <= 3 || gap > widest_number(page, &ticks) + 8)
            return ticks;
    }
}

double ripa_room_beside(const ripa_page *page, const ripa_axes *axes)
{
    const ripa_ticks ticks = y_ticks(axes);
    return NUMBER_GAP + widest_number(page, &ticks) + LABEL_ROOM;
}

double ripa_room_of_factor(const ripa_page *page, const ripa_axes *axes)
{
    const ripa_ticks ticks = y_ticks(axes);
    const ripa_text factor = {.text = ticks.scale, .size = RIPA_SMALL_SIZE};
    return axes->y.label && ticks.scale[0] ? ripa_text_width(page, factor) + 8 : 0;
}

void ripa_clip_to(const ripa_page *page, const ripa_axes *axes)
{
    /* On whole pixels a clip is a mere rectangle, which is much faster than a mask. */
    const double half_pixel =
        page->format == RIPA_PNG || page->format == RIPA_PIXELS ? 36 / page->dpi : 0;
    const double left = ripa_snap(page, axes->left) - half_pixel;
    const double top = ripa_snap(page, axes->top) - half_pixel;
    cairo_save(page->cr);
    cairo_rectangle(page->cr, left, top,
                    ripa_snap(page, axes->left + axes->width) + half_pixel - left,
                    ripa_snap(page, axes->top + axes->height) + half_pixel - top);
    cairo_clip(page->cr);
}

static void rule(const ripa_page *page, double x, double y, double across, double down)
{
    cairo_move_to(page->cr, ripa_snap(page, x), ripa_snap(page, y));
    cairo_line_to(page->cr, ripa_snap(page, x + across), ripa_snap(page, y + down));
    cairo_stroke(page->cr);
}

void ripa_draw_grid(const ripa_page *page, const ripa_axes *axes)
{
    const ripa_ticks along = x_ticks(page, axes), up = y_ticks(axes);
    ripa_set_colour(page, RIPA_GRID_GREY);
    cairo_set_line_width(page->cr, 0.4);
    for (int i = 0; i < along.count; i++)
        rule(page, ripa_page_x(axes, along.at[i]), axes->top, 0, axes->height);
    for (int i = 0; i < up.count; i++)
        rule(page, axes->left, ripa_page_y(axes, up.at[i]), axes->width, 0);
}

static void draw_frame(const ripa_page *page, const ripa_axes *axes)
{
    const double left = ripa_snap(page, axes->left), top = ripa_snap(page, axes->top);
    ripa_set_colour(page, RIPA_INK);
    cairo_set_line_width(page->cr, 0.5);
    cairo_rectangle(page->cr, left, top, ripa_snap(page, axes->left + axes->width) - left,
                    ripa_snap(page, axes->top + axes->height) - top);
    cairo_stroke(page->cr);
}

static void draw_x_axis(const ripa_page *page, const ripa_axes *axes)
{
    const ripa_ticks ticks = x_ticks(page, axes);
    const double bottom = axes->top + axes->height;
    double taken = -INFINITY;
    for (int i = 0; i < ticks.count; i++) {
        const double x = ripa_page_x(axes, ticks.at[i]);
        const ripa_text number = {ticks.label[i], RIPA_SMALL_SIZE, .align = 0.5};
        rule(page, x, bottom, 0, TICK_LENGTH);
        const double half = ripa_text_width(page, number) / 2;
        if (axes->x.label && x - half > taken + 3) {
            ripa_draw_text(page, fmin(x, page->width - 1 - half), bottom + 8.5, number);
            taken = x + half;
        }
    }
    if (!axes->x.label)
        return;
    ripa_draw_text(page, axes->left + axes->width / 2, bottom + 20,
                   (ripa_text){axes->x.label, RIPA_TEXT_SIZE, .align = 0.5, .formula = true});
    ripa_draw_text(page, axes->left + axes->width, bottom + 20,
                   (ripa_text){ticks.scale, RIPA_SMALL_SIZE, .align = 1});
}

/* `outward` is -1 on the left side and 1 on the right. */
static void draw_y_numbers(const ripa_page *page, const ripa_axes *axes, double x, double outward)
{
    const ripa_ticks ticks = y_ticks(axes);
    for (int i = 0; i < ticks.count; i++) {
        const double y = ripa_page_y(axes, ticks.at[i]);
        rule(page, x, y, outward * TICK_LENGTH, 0);
        if (axes->y.label)
            ripa_draw_text(page, x + outward * NUMBER_GAP, y,
                           (ripa_text){ticks.label[i], RIPA_SMALL_SIZE, .align = outward < 0});
    }
    if (axes->y.label)
        ripa_draw_text(page, outward < 0 ? x : axes->left, axes->top - 7,
                       (ripa_text){.text = ticks.scale, .size = RIPA_SMALL_SIZE});
}

void ripa_draw_axes(const ripa_page *page, const ripa_axes *axes, double room)
{
    draw_frame(page, axes);
    draw_x_axis(page, axes);
    draw_y_numbers(page, axes, axes->left, -1);
    if (axes->y.label)
        ripa_draw_text(page, axes->left - room + RIPA_TEXT_SIZE / 2, axes->top + axes->height / 2,
                       (ripa_text){axes->y.label, RIPA_TEXT_SIZE, .align = 0.5, .formula = true,
                                   .upward = true});
}

void ripa_draw_bar_axis(const ripa_page *page, const ripa_axes *bar)
{
    draw_frame(page, bar);
    draw_y_numbers(page, bar, bar->left + bar->width, 1);
}

void ripa_draw_remark(const ripa_page *page, const ripa_axes *axes, const char *formula)
{
    ripa_draw_text(
        page, axes->left + axes->width, axes->top - 6,
        (ripa_text){formula, RIPA_SMALL_SIZE, .align = 1, .formula = true, .faint = true});
}
