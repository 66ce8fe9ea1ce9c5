/* A rectangle of the page with a scale along each side. */
#ifndef RIPA_PNG_AXES_H
#define RIPA_PNG_AXES_H

#include "page.h"
#include "ticks.h"

typedef struct ripa_axis {
    ripa_range range;
    bool logarithmic;
    const char *label; /* a formula; null leaves out the numbers too */
} ripa_axis;

typedef struct ripa_axes {
    double left, top, width, height;
    ripa_axis x, y;
} ripa_axes;

/* What the numbers and label of the x axis take. */
#define RIPA_ROOM_BELOW 29.0

/* From 0 at the low end to 1 at the high end. */
double ripa_fraction(const ripa_axis *axis, double value);
double ripa_page_x(const ripa_axes *axes, double x);
double ripa_page_y(const ripa_axes *axes, double y);

/* What the numbers and label of the y axis take; only the axes' height need be set. */
double ripa_room_beside(const ripa_page *page, const ripa_axes *axes);

/* What a factor such as "×10⁻⁶" takes above the top left corner. */
double ripa_room_of_factor(const ripa_page *page, const ripa_axes *axes);

/* Until cairo_restore, nothing is drawn outside the axes. */
void ripa_clip_to(const ripa_page *page, const ripa_axes *axes);
void ripa_draw_grid(const ripa_page *page, const ripa_axes *axes);
/* The frame, ticks and labels. `room` is at least ripa_room_beside, and aligns the y labels. */
void ripa_draw_axes(const ripa_page *page, const ripa_axes *axes, double room);
/* A frame with the y axis alone, on its right, as a colour bar has. */
void ripa_draw_bar_axis(const ripa_page *page, const ripa_axes *bar);
/* Above the top right corner. */
void ripa_draw_remark(const ripa_page *page, const ripa_axes *axes, const char *formula);

#endif
