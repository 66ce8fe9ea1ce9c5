/* The host's surface through heights at the vertices of intervals or triangles, flat in each:
 *
 *     const ripa_surfaces *surfaces = host->extension(RIPA_SURFACES); */
#ifndef RIPA_SURFACE_H
#define RIPA_SURFACE_H

#include <ripa/status.h>
#include <stddef.h>

#define RIPA_SURFACES "ripa.surface/1"

typedef struct ripa_surface ripa_surface;

/* Cells in either orientation that do not overlap; at least one. */
typedef struct ripa_surface_data {
    size_t size;
    int32_t dim;
    size_t vertices, cells;
    const double *position; /* [vertex][2] */
    const double *height;   /* [vertex] */
    const int32_t *vertex;  /* [cell][dim + 1] */
    /* A point outside the cells takes the height of the nearest point on them if that is within
     * `reach`, and `beyond` if not. */
    double reach, beyond;
} ripa_surface_data;

typedef struct ripa_surfaces {
    size_t size;
    /* Copies the data. */
    ripa_status (*create)(const ripa_surface_data *data, ripa_surface **surface, ripa_error *error);
    /* A point's height does not depend on the other points. 1D does not read `y`. [any thread] */
    void (*evaluate)(const ripa_surface *surface, size_t count, const double *x, const double *y,
                     double *height);
    /* How far a point is from the cells; 0 on them. [any thread] */
    double (*distance)(const ripa_surface *surface, double x, double y);
    void (*destroy)(ripa_surface *surface); /* harmless on null */
} ripa_surfaces;

#endif
