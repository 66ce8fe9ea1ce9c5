/* The modal basis and its quadrature tables. */
#ifndef RIPA_DG_BASIS_H
#define RIPA_DG_BASIS_H

#include <ripa/space.h>

/* For dim 1 or 2 and degree 0 to RIPA_MAX_DEGREE. The tables live as long as the process. */
const ripa_basis *ripa_basis_of(int dim, int degree);

/* Mode j is the sum over i <= j of result[j * RIPA_MAX_MODES + i] times monomial i. The monomials
 * are 1, r, r^2, r^3 in 1D, and 1, r, s, r^2, r s, s^2, r^3, ... in 2D. */
const double *ripa_basis_in_monomials(int dim);

/* The reference coordinates of the point a fraction `along` of the way over a face. */
void ripa_point_on_face(int dim, int face, double along, double point[2]);

#endif
