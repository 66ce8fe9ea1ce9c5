/* A sheet to draw on, measured in points from its top left corner, and text on it. */
#ifndef RIPA_PNG_PAGE_H
#define RIPA_PNG_PAGE_H

#include "colour.h"

#include <cairo.h>
#include <ripa/status.h>
#include <stdbool.h>

typedef enum ripa_format { RIPA_PNG, RIPA_SVG, RIPA_PDF, RIPA_PIXELS } ripa_format;

#define RIPA_TEXT_SIZE 8.5
#define RIPA_SMALL_SIZE 7.5
#define RIPA_PAGE_MARGIN 8.0

typedef struct ripa_page {
    ripa_format format;
    double width, dpi;
    FILE *file; /* unused for RIPA_PIXELS */
    cairo_t *cr;
} ripa_page;

/* Call it with a height of zero to measure text, and again once the height is known. */
void ripa_page_begin(ripa_page *page, double height);
/* Completes the file. The page is to be released whatever happens. */
ripa_status ripa_page_finish(ripa_page *page, ripa_error *error);
void ripa_page_release(ripa_page *page);

void ripa_set_colour(const ripa_page *page, ripa_colour colour);
/* The nearest middle of a pixel, so that a thin straight line is sharp. */
double ripa_snap(const ripa_page *page, double coordinate);

typedef struct ripa_text {
    const char *text;
    double size;
    double align; /* 0 starts at the position, 0.5 is centred on it, 1 ends there */
    double room;  /* if positive, longer text shrinks a little and is then cut short */
    bool formula; /* what stands between $ signs is italic; never for the user's text */
    bool upward;
    bool faint;
} ripa_text;

double ripa_text_width(const ripa_page *page, ripa_text text);
/* The position is half way up a digit. */
void ripa_draw_text(const ripa_page *page, double x, double y, ripa_text text);

/* The user's title on the left and a formula on the right; either may be empty. */
typedef struct ripa_heading {
    const char *title;
    char remark[192];
} ripa_heading;

double ripa_heading_height(const ripa_heading *heading);
void ripa_draw_heading(const ripa_page *page, const ripa_heading *heading);

#endif
