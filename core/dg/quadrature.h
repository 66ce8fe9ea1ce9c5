/* Quadrature on the reference cell. */
#ifndef RIPA_DG_QUADRATURE_H
#define RIPA_DG_QUADRATURE_H

#include <ripa/space.h>

/* Weights are positive and sum to 1; points lie inside the cell. */
typedef struct ripa_rule {
    int points;
    double point[RIPA_MAX_VOLUME_POINTS][2], weight[RIPA_MAX_VOLUME_POINTS];
} ripa_rule;

/* In 1D, Gauss's rule with up to 16 points. On triangles, the symmetric rule with 1, 3, 7 or 16
 * points, exact to degree 1, 2, 5 or 8. */
ripa_rule ripa_rule_with(int dim, int points);

#endif
