/* The modal basis and its quadrature tables. */
#ifndef RIPA_DG_BASIS_H
#define RIPA_DG_BASIS_H

#include <ripa/space.h>

/* For dim 1 or 2 and degree 0 to RIPA_MAX_DEGREE. The tables live as long as the process. */
const ripa_basis *ripa_basis_of(int dim, int degree);

#endif
