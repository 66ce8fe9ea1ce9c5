/* Values at scattered points, linear in their Delaunay triangles. */
#ifndef RIPA_FIELD_SCATTERED_H
#define RIPA_FIELD_SCATTERED_H

#include "survey.h"

/* `position` is [point][2], and no two points are the same. Both arrays are overwritten. */
ripa_status ripa_scattered_build(survey *data, size_t count, double *position, double *value,
                                 ripa_error *error);

#endif
