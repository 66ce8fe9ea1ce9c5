/* The basis is the monomials, made orthonormal in their order by Gram-Schmidt. In 1D that gives
 * the scaled Legendre polynomials. Monomials have exact means, and the work is done in the widest
 * precision at hand, so that the tables are right to the last digit and a lake stays at rest. */
#include "dg/basis.h"

#include "dg/quadrature.h"

#include <math.h>
#include <pthread.h>

#ifdef __SIZEOF_FLOAT128__
__extension__ typedef __float128 wide;
#else
typedef long double wide;
#endif

enum { M = RIPA_MAX_MODES, NO_DERIVATIVE = -1 };

typedef struct tables {
    ripa_basis basis;
    ripa_rule volume, face;
    double face_point[RIPA_MAX_FACE_POINTS];
    double check_value[RIPA_MAX_CHECK_POINTS * M], check_bound[M];
    double volume_gradient[RIPA_MAX_VOLUME_POINTS * 2 * M];
    double corner_value[RIPA_MAX_CORNERS * M], derivative[2 * M * M];
} tables;

static const int POWER[2][M][2] = {
    {{0, 0}, {1, 0}, {2, 0}, {3, 0}},
    {{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}, {3, 0}, {2, 1}, {1, 2}, {0, 3}}};

static wide coefficient[2][M][M];
static double rounded_coefficient[2][M][M];
static tables all_tables[2][RIPA_MAX_DEGREE + 1];
static pthread_once_t once = PTHREAD_ONCE_INIT;

static wide factorial(int n)
{
    wide product = 1;
    for (int i = 2; i <= n; i++)
        product *= i;
    return product;
}

/* The mean of p times q, or times the derivative of q in direction d. */
static wide mean_product(int dim, const wide *p, const wide *q, int d)
{
    wide sum = 0;
    for (int i = 0; i < M; i++) {
        for (int j = 0; j < M && p[i] != 0; j++) {
            const int *first = POWER[dim - 1][i], *second = POWER[dim - 1][j];
            const int factor = d == NO_DERIVATIVE ? 1 : second[d];
            const int a = first[0] + second[0] - (d == 0), b = first[1] + second[1] - (d == 1);
            if (factor > 0 && q[j] != 0)
                sum += p[i] * q[j] * (factor * dim) * factorial(a) * factorial(b) /
                       factorial(a + b + dim);
        }
    }
    return sum;
}

static void orthonormalise(int dim)
{
    for (int j = 0; j < RIPA_MODES(dim, RIPA_MAX_DEGREE); j++) {
        wide *mode = coefficient[dim - 1][j];
        mode[j] = 1;
        for (int i = 0; i < j; i++) {
            const wide overlap = mean_product(dim, mode, coefficient[dim - 1][i], NO_DERIVATIVE);
            for (int k = 0; k <= i; k++)
                mode[k] -= overlap * coefficient[dim - 1][i][k];
        }
        const wide square = mean_product(dim, mode, mode, NO_DERIVATIVE);
        const wide rough = sqrt((double)square), norm = (rough + square / rough) / 2;
        for (int k = 0; k <= j; k++) {
            mode[k] /= norm;
            rounded_coefficient[dim - 1][j][k] = (double)mode[k];
        }
    }
}

/* Every mode, or its derivative in direction d, at a point. */
static void tabulate(const ripa_basis *basis, const double point[2], int d, double *value)
{
    wide monomial[M];
    for (int i = 0; i < basis->modes; i++) {
        const int *power = POWER[basis->dim - 1][i];
        monomial[i] = d == NO_DERIVATIVE ? 1 : power[d];
        for (int axis = 0; axis < 2; axis++)
            for (int n = axis == d; n < power[axis]; n++)
                monomial[i] *= point[axis];
        wide sum = 0;
        for (int k = 0; k <= i; k++)
            sum += coefficient[basis->dim - 1][i][k] * monomial[k];
        value[i] = (double)sum;
    }
}

static void evaluate(const ripa_basis *basis, double r, double s, double *value)
{
    const double of_r[] = {1, r, r * r, r * r * r}, of_s[] = {1, s, s * s, s * s * s};
    double monomial[M];
    for (int j = 0; j < basis->modes; j++) {
        const int *power = POWER[basis->dim - 1][j];
        monomial[j] = of_r[power[0]] * of_s[power[1]];
        value[j] = 0;
        for (int i = 0; i <= j; i++)
            value[j] += rounded_coefficient[basis->dim - 1][j][i] * monomial[i];
    }
}

void ripa_point_on_face(int dim, int face, double along, double point[2])
{
    point[0] = dim == 1 ? face : face == 0 ? along : face == 1 ? 1 - along : 0;
    point[1] = dim == 1 || face == 0 ? 0 : face == 1 ? along : 1 - along;
}

static void tabulate_points(tables *t)
{
    const ripa_basis *basis = &t->basis;
    const size_t modes = (size_t)basis->modes;
    double *value = t->check_value, *gradient = t->volume_gradient, point[2];
    for (int p = 0; p < basis->volume_points; p++, value += modes) {
        tabulate(basis, t->volume.point[p], NO_DERIVATIVE, value);
        for (int d = 0; d < 2; d++, gradient += modes)
            tabulate(basis, t->volume.point[p], d, gradient);
    }
    for (int f = 0; f < basis->corners; f++) {
        for (int p = 0; p < basis->face_points; p++, value += modes) {
            t->face_point[p] = t->face.point[p][0];
            ripa_point_on_face(basis->dim, f, t->face_point[p], point);
            tabulate(basis, point, NO_DERIVATIVE, value);
        }
        ripa_point_on_face(basis->dim, f, 0, point);
        tabulate(basis, point, NO_DERIVATIVE, t->corner_value + (size_t)f * modes);
    }
    for (size_t i = 0; i < (size_t)basis->check_points * modes; i++)
        t->check_bound[i % modes] = fmax(t->check_bound[i % modes], fabs(t->check_value[i]));
}

static void tabulate_derivatives(tables *t)
{
    const int dim = t->basis.dim, modes = t->basis.modes;
    for (int d = 0; d < dim; d++) {
        for (int i = 0; i < modes; i++) {
            const int degree = POWER[dim - 1][i][0] + POWER[dim - 1][i][1];
            for (int j = RIPA_MODES(dim, degree); j < modes; j++) {
                const double mean =
                    (double)mean_product(dim, coefficient[dim - 1][i], coefficient[dim - 1][j], d);
                t->derivative[(d * modes + i) * modes + j] = fabs(mean) < 1e-10 ? 0 : mean;
            }
        }
    }
}

static void build(int dim, int degree, tables *t)
{
    const int modes = RIPA_MODES(dim, degree);
    t->volume = ripa_rule_with(dim, RIPA_VOLUME_POINTS(dim, degree));
    t->face = ripa_rule_with(1, RIPA_FACE_POINTS(dim, degree));
    t->basis = (ripa_basis){.size = sizeof t->basis,
                            .dim = dim,
                            .degree = degree,
                            .modes = modes,
                            .corners = dim + 1,
                            .volume_points = t->volume.points,
                            .face_points = t->face.points,
                            .check_points = RIPA_CHECK_POINTS(dim, degree),
                            .volume_point = (const double *)t->volume.point,
                            .volume_weight = t->volume.weight,
                            .volume_value = t->check_value,
                            .volume_gradient = t->volume_gradient,
                            .face_point = t->face_point,
                            .face_weight = t->face.weight,
                            .face_value = t->check_value + (size_t)modes * t->volume.points,
                            .corner_value = t->corner_value,
                            .check_value = t->check_value,
                            .check_bound = t->check_bound,
                            .derivative = t->derivative,
                            .evaluate = evaluate};
    tabulate_points(t);
    tabulate_derivatives(t);
}

static void build_all(void)
{
    for (int dim = 1; dim <= 2; dim++) {
        orthonormalise(dim);
        for (int degree = 0; degree <= RIPA_MAX_DEGREE; degree++)
            build(dim, degree, &all_tables[dim - 1][degree]);
    }
}

const ripa_basis *ripa_basis_of(int dim, int degree)
{
    pthread_once(&once, build_all);
    return &all_tables[dim - 1][degree].basis;
}

const double *ripa_basis_in_monomials(int dim)
{
    pthread_once(&once, build_all);
    return (const double *)rounded_coefficient[dim - 1];
}
