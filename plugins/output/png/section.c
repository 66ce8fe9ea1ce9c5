#include "section.h"

#include <stdlib.h>

enum { SAMPLES_ACROSS = 2000 };

typedef struct cutter {
    const ripa_line *line;
    double shift;
    ripa_section *section;
} cutter;

/* Where the line meets a cell's outline. */
typedef struct crossing {
    double s, at[2];
} crossing;

double ripa_along(const ripa_line *line, const double point[2])
{
    return (point[0] - line->origin[0]) * line->direction[0] +
           (point[1] - line->origin[1]) * line->direction[1];
}

double ripa_beside(const ripa_line *line, const double point[2])
{
    return (point[1] - line->origin[1]) * line->direction[0] -
           (point[0] - line->origin[0]) * line->direction[1];
}

static crossing between(crossing a, crossing b, double t)
{
    return (crossing){a.s + t * (b.s - a.s),
                      {a.at[0] + t * (b.at[0] - a.at[0]), a.at[1] + t * (b.at[1] - a.at[1])}};
}

/* A vertex is on the same side for every cell that has it, so each piece is found once. */
static bool find_crossings(const cutter *cut, const ripa_element *element, crossing end[2])
{
    const int dim = element->results->basis->dim;
    crossing corner[RIPA_MAX_CORNERS] = {{.at = {0, 0}}, {.at = {1, 0}}, {.at = {0, 1}}};
    double side[RIPA_MAX_CORNERS] = {0};
    for (int c = 0; c <= dim; c++) {
        corner[c].s = ripa_along(cut->line, element->corner[c]);
        side[c] = ripa_beside(cut->line, element->corner[c]) - cut->shift;
    }
    int found = 0;
    for (int c = 0; c <= dim && found < 2; c++) {
        const int next = (c + 1) % 3;
        if (dim == 1)
            end[found++] = corner[c];
        else if ((side[c] > 0) != (side[next] > 0))
            end[found++] = between(corner[c], corner[next], side[c] / (side[c] - side[next]));
    }
    return found == 2;
}

static bool reserve(ripa_section *section, size_t more)
{
    if (section->count + more <= section->capacity)
        return true;
    const size_t capacity = 2 * (section->count + more);
    ripa_section_point *grown = realloc(section->sample, capacity * sizeof *grown);
    if (grown) {
        section->sample = grown;
        section->capacity = capacity;
    }
    return grown != NULL;
}

static ripa_status cut_element(void *context, const ripa_element *element, ripa_error *error)
{
    const cutter *cut = context;
    const ripa_range along = cut->line->along;
    crossing end[2];
    if (!find_crossings(cut, element, end))
        return RIPA_OK;
    const ripa_range piece = {fmax(fmin(end[0].s, end[1].s), along.low),
                              fmin(fmax(end[0].s, end[1].s), along.high)};
    const double share = ripa_span(piece) / ripa_span(along);
    if (!(share > 1e-8)) /* it only touches a corner */
        return RIPA_OK;

    /* A cell far thinner than a pixel needs only its middle. */
    const bool tiny = share * SAMPLES_ACROSS < 0.05;
    const size_t count = tiny ? 1 : 2 + (size_t)(share * SAMPLES_ACROSS);
    if (!reserve(cut->section, count))
        return ripa_fail(error, RIPA_FAILED, "out of memory");
    for (size_t i = 0; i < count; i++) {
        ripa_section_point *sample = &cut->section->sample[cut->section->count++];
        sample->piece = piece;
        sample->s = piece.low + (tiny ? 0.5 : (double)i / (double)(count - 1)) * ripa_span(piece);
        const double t = (sample->s - end[0].s) / (end[1].s - end[0].s);
        ripa_element_values(element, between(end[0], end[1], t).at, sample->value);
    }
    return RIPA_OK;
}

static int by_place(const void *left, const void *right)
{
    const ripa_section_point *a = left, *b = right;
    if (a->piece.low != b->piece.low)
        return a->piece.low < b->piece.low ? -1 : 1;
    return (a->s > b->s) - (a->s < b->s);
}

ripa_status ripa_section_of(const ripa_scene *scene, const ripa_view *view, ripa_section *section,
                            ripa_error *error)
{
    /* A line along the outline must not miss the mesh, so it moves inwards by a hair. */
    const double centre[2] = {ripa_middle(scene->bounds[0]), ripa_middle(scene->bounds[1])};
    const double hair = 1e-10 * (ripa_span(scene->bounds[0]) + ripa_span(scene->bounds[1]));
    cutter cut = {&scene->line, copysign(hair, ripa_beside(&scene->line, centre)), section};
    *section = (ripa_section){0};
    RIPA_TRY(ripa_visit_elements(view->results, view->snapshot, cut_element, &cut, error));
    if (section->count == 0)
        return ripa_fail(
            error, RIPA_BAD_INPUT,
            "the line misses the mesh, where x runs from %.10g to %.10g and y from %.10g to %.10g",
            scene->bounds[0].low, scene->bounds[0].high, scene->bounds[1].low,
            scene->bounds[1].high);
    qsort(section->sample, section->count, sizeof *section->sample, by_place);
    return RIPA_OK;
}

bool ripa_follows_gap(const ripa_scene *scene, const ripa_section *section, size_t index)
{
    return index > 0 && section->sample[index].piece.low - section->sample[index - 1].piece.high >
                            1e-5 * ripa_span(scene->line.along);
}
