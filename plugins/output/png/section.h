/* A snapshot's polynomials, sampled along a line. */
#ifndef RIPA_PNG_SECTION_H
#define RIPA_PNG_SECTION_H

#include "scene.h"

typedef struct ripa_section_point {
    double s;
    ripa_range piece; /* the part of the line that lies in its cell */
    double value[RIPA_QUANTITIES];
} ripa_section_point;

/* In order along the line. A face has a sample from each side. Free `sample` after a failure too.
 */
typedef struct ripa_section {
    size_t count, capacity;
    ripa_section_point *sample;
} ripa_section;

ripa_status ripa_section_of(const ripa_scene *scene, const ripa_view *view, ripa_section *section,
                            ripa_error *error);

/* Whether the line leaves the mesh between this sample and the one before. */
bool ripa_follows_gap(const ripa_scene *scene, const ripa_section *section, size_t index);

/* A point's s, and how far it lies to the left of the line. */
double ripa_along(const ripa_line *line, const double point[2]);
double ripa_beside(const ripa_line *line, const double point[2]);

#endif
