/* Polynomials as sums of monomials about a cell's centroid, in the order 1, r, s, r^2, r s, ...
 * In that form they are easy to carry from one cell's coordinates to another's. */
#ifndef RIPA_PLUGINS_TAYLOR_H
#define RIPA_PLUGINS_TAYLOR_H

#include <ripa/simd.h>
#include <ripa/space.h>

typedef struct taylor_tables {
    double of_mode[RIPA_MAX_MODES][RIPA_MAX_MODES]; /* [j][a]: monomial a's coefficient in phi_j */
    double to_mode[RIPA_MAX_MODES][RIPA_MAX_MODES]; /* [j][a]: phi_j's coefficient in monomial a */
} taylor_tables;

/* The first mode or monomial of a degree, which may be 0. */
#define FIRST_OF_DEGREE(dim, d) RIPA_MODES(dim, (d)-1)

/* Fills in the monomials of higher degree from the first, which may carry a weight. */
RIPA_INLINE void taylor_monomials(int dim, int degree, ripa_vec r, ripa_vec s, ripa_vec *monomial)
{
    RIPA_FOR (d, 1, degree + 1) {
        const int lower = FIRST_OF_DEGREE(dim, d - 1), first = FIRST_OF_DEGREE(dim, d);
        RIPA_FOR (n, 0, first - lower)
            monomial[first + n] = monomial[lower + n] * r;
        if (dim == 2)
            monomial[first + d] = monomial[first - 1] * s;
    }
}

/* Monomial `to` is monomial `from` times r or s, which then has the power `power`. */
static inline void taylor_differentiate(const ripa_basis *basis, int from, int to, int direction,
                                        int power, taylor_tables *tables)
{
    const int modes = basis->modes;
    for (int j = 0; j < modes; j++)
        for (int i = 0; i < modes; i++)
            tables->of_mode[j][to] += tables->of_mode[i][from] / power *
                                      basis->derivative[(direction * modes + i) * modes + j];
}

static inline void taylor_tabulate(const ripa_basis *basis, taylor_tables *tables)
{
    const int dim = basis->dim;
    const double centre = 1.0 / (dim + 1);
    double value[RIPA_MAX_MODES];
    *tables = (taylor_tables){0};
    basis->evaluate(basis, centre, (dim - 1) * centre, value);
    for (int j = 0; j < basis->modes; j++)
        tables->of_mode[j][0] = value[j];
    for (int d = 1; d <= basis->degree; d++) {
        const int lower = FIRST_OF_DEGREE(dim, d - 1), first = FIRST_OF_DEGREE(dim, d);
        for (int n = 0; n < first - lower; n++)
            taylor_differentiate(basis, lower + n, first + n, 0, d - n, tables);
        if (dim == 2)
            taylor_differentiate(basis, first - 1, first + d, 1, d, tables);
    }
    for (ptrdiff_t p = 0; p < basis->volume_points; p++) {
        ripa_vec monomial[RIPA_MAX_MODES] = {ripa_splat(basis->volume_weight[p])};
        taylor_monomials(dim, RIPA_MAX_DEGREE, ripa_splat(basis->volume_point[2 * p] - centre),
                         ripa_splat(basis->volume_point[2 * p + 1] - centre), monomial);
        for (int j = 0; j < basis->modes; j++)
            for (int a = 0; a < basis->modes; a++)
                tables->to_mode[j][a] += basis->volume_value[p * basis->modes + j] * monomial[a][0];
    }
}

/* From here on, a polynomial is given without its constant term, which limiters never change. */

RIPA_INLINE void taylor_from_modes(int dim, int degree, const taylor_tables *tables,
                                   const ripa_vec *mode, ripa_vec *term)
{
    RIPA_FOR (d, 1, degree + 1) {
        RIPA_FOR (a, FIRST_OF_DEGREE(dim, d), RIPA_MODES(dim, d)) {
            term[a] = ripa_splat(0);
            RIPA_FOR (j, FIRST_OF_DEGREE(dim, d), RIPA_MODES(dim, degree))
                term[a] += tables->of_mode[j][a] * mode[j];
        }
    }
}

RIPA_INLINE void taylor_to_modes(int dim, int degree, const taylor_tables *tables,
                                 const ripa_vec *term, ripa_vec *mode)
{
    RIPA_FOR (d, 1, degree + 1) {
        RIPA_FOR (j, FIRST_OF_DEGREE(dim, d), RIPA_MODES(dim, d)) {
            mode[j] = ripa_splat(0);
            RIPA_FOR (a, FIRST_OF_DEGREE(dim, d), RIPA_MODES(dim, degree))
                mode[j] += tables->to_mode[j][a] * term[a];
        }
    }
}

/* A coordinate as a function of two others. */
typedef struct affine_form {
    ripa_vec constant, x, y;
} affine_form;

/* [a][b]: the coefficient of the new coordinates' monomial b in the old ones' monomial a. */
typedef struct taylor_change {
    ripa_vec of[RIPA_MAX_MODES][RIPA_MAX_MODES];
} taylor_change;

/* `factor` has the degree d - 1. */
RIPA_INLINE void taylor_multiply(int dim, int d, const ripa_vec *factor, const affine_form *form,
                                 ripa_vec *product)
{
    RIPA_FOR (b, 0, RIPA_MODES(dim, d))
        product[b] = b < FIRST_OF_DEGREE(dim, d) ? factor[b] * form->constant : ripa_splat(0);
    RIPA_FOR (e, 0, d) {
        RIPA_FOR (b, FIRST_OF_DEGREE(dim, e), RIPA_MODES(dim, e)) {
            const int times_x = b + FIRST_OF_DEGREE(dim, e + 1) - FIRST_OF_DEGREE(dim, e);
            product[times_x] += factor[b] * form->x;
            if (dim == 2)
                product[times_x + 1] += factor[b] * form->y;
        }
    }
}

RIPA_INLINE void taylor_prepare(int dim, int degree, const affine_form *r, const affine_form *s,
                                taylor_change *change)
{
    change->of[0][0] = ripa_splat(1);
    RIPA_FOR (d, 1, degree + 1) {
        const int lower = FIRST_OF_DEGREE(dim, d - 1), first = FIRST_OF_DEGREE(dim, d);
        RIPA_FOR (n, 0, first - lower)
            taylor_multiply(dim, d, change->of[lower + n], r, change->of[first + n]);
        if (dim == 2)
            taylor_multiply(dim, d, change->of[first - 1], s, change->of[first + d]);
    }
}

RIPA_INLINE void taylor_substitute(int dim, int degree, const taylor_change *change,
                                   const ripa_vec *term, ripa_vec *new_term)
{
    RIPA_FOR (d, 1, degree + 1) {
        RIPA_FOR (b, FIRST_OF_DEGREE(dim, d), RIPA_MODES(dim, d)) {
            new_term[b] = ripa_splat(0);
            RIPA_FOR (a, FIRST_OF_DEGREE(dim, d), RIPA_MODES(dim, degree))
                new_term[b] += change->of[a][b] * term[a];
        }
    }
}

#endif
