/* Between the modes of a few cells and rows of values at their volume points.
 *
 * Cells go four at a time: point p of cell 4 q + i is item 4 (q points + p) + i of a row. `modes`
 * points at the first cell's mode 0 in a cell array. [any thread] */
#ifndef RIPA_DG_POINTS_H
#define RIPA_DG_POINTS_H

#include "mesh/mesh.h"

enum {
    RIPA_GROUP = 16, /* the most cells in a call: their rows stay in the first-level cache */
    RIPA_GROUP_STRIDE = RIPA_GROUP * RIPA_MAX_VOLUME_POINTS + RIPA_BATCH_MULTIPLE
};

typedef struct ripa_point_tables ripa_point_tables;
ripa_point_tables *ripa_point_tables_create(const ripa_basis *basis, ripa_pool *pool);

typedef struct ripa_group {
    const ripa_point_tables *tables;
    size_t first, cells; /* both multiples of 4, within one block */
} ripa_group;

/* Two rows: x and y, in the user's coordinates. */
void ripa_place_points(const ripa_group *group, const ripa_grid *grid, double *position);

/* A row for each of `components` polynomials. */
void ripa_values_at_points(const ripa_group *group, size_t components, const double *modes,
                           double *value);

/* A row for each unknown, of its values and of its mean. A cell whose depth at some point is within
 * `thin` of a tenth of its mean is given its mean at all of them: before the limiters have run,
 * theta and velocity mean nothing there. */
void ripa_unlimited_at_points(const ripa_group *group, const double *modes, double thin,
                              double *value, double *mean);

typedef struct ripa_projected {
    double mean[RIPA_UNKNOWNS][RIPA_GROUP];
    double size[RIPA_UNKNOWNS][RIPA_GROUP]; /* the sum of absolute values */
} ripa_projected;

/* Adds `factor` times the projection of each unknown's row to its modes, and clears the row. */
void ripa_add_projection(const ripa_group *group, double *value, double factor, double *modes,
                         ripa_projected *added);

#endif
