/* Sums that do not depend on the order of their terms. */
#ifndef RIPA_BASE_SUM_H
#define RIPA_BASE_SUM_H

#include <stddef.h>

/* total[k] = the sum of terms[i * width + k] over i below count and over all ranks; NaN if a term
 * is not finite. Collective. */
void ripa_exact_sum(size_t count, size_t width, const double *terms, double *total);

#endif
