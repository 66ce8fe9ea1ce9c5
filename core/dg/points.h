/* Between the modes of a few cells and rows of values at their volume points.
 *
 * Point p of cell i is item p * width + i. `modes` points at the first cell's mode 0 in a cell
 * array, and `width` is a multiple of 4. [any thread] */
#ifndef RIPA_DG_POINTS_H
#define RIPA_DG_POINTS_H

#include <ripa/space.h>

/* `scale`, if not null, has a factor for each cell's higher modes. */
void ripa_values_at_points(const ripa_basis *basis, size_t width, const double *modes,
                           const double *scale, double *value);

/* Adds `factor` times the projection of the values to the modes. Sets `mean` to each cell's mean
 * value, and `size` to its sum of absolute values. */
void ripa_add_projection(const ripa_basis *basis, size_t width, const double *value, double factor,
                         double *modes, double *mean, double *size);

#endif
