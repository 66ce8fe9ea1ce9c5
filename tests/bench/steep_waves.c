/* The reference for problem S3, by a method that none of the compared codes uses: MUSCL-Hancock
 * with the monotonised central limiter on the two gravity waves, Rusanov's flux and Strang
 * splitting. With the rise e of the surface over still water of depth H, each sweep solves
 *
 *     e_t + p_x = 0,    p_t + (p^2 / h + g e (H + e / 2))_x = g e H_x,    q_t + (p q / h)_x = 0.
 *
 * `steep-waves N` writes e at t = 0.24 as doubles [y][x], for the half y < 1/2 of the domain, on
 * cells 1/N long and 4/N wide. N is a multiple of 40. */
#include <math.h>
#include <ripa/simd.h>
#include <stdio.h>
#include <stdlib.h>

enum { RISE, ALONG, ACROSS, UNKNOWNS, ASPECT = 4, MARGIN = 2, LONGEST = 4 * 6400 + 2 * MARGIN + 1 };
static const double GRAVITY = 4, END = 0.24, FASTEST = 5, COURANT = 0.9;

/* One row or column, with ghosts, and each cell's values at its two faces half a step on. */
static double mean[UNKNOWNS][LONGEST], at_face[2][UNKNOWNS][LONGEST], flux[UNKNOWNS][LONGEST];
static double depth[LONGEST]; /* of still water, at the face before each cell */

typedef struct water {
    size_t nx, ny;
    double dx;
    double *unknown[UNKNOWNS]; /* e, hu, hv */
    double *hump_x, *hump_y;   /* the bottom's two factors, at every half cell */
} water;

RIPA_INLINE double limited(double a, double b)
{
    const double size = ripa_min(fabs(a + b) / 2, 2 * ripa_min(fabs(a), fabs(b)));
    return a * b > 0 ? copysign(size, a) : 0;
}

RIPA_INLINE void physical_flux(double still, double e, double p, double q, double *f)
{
    const double u = p / (still + e);
    f[RISE] = p;
    f[ALONG] = p * u + GRAVITY * e * (still + e / 2);
    f[ACROSS] = q * u;
}

static void predict(size_t count, double ratio)
{
    for (size_t i = 1; i < count + 2 * MARGIN - 1; i++) {
        const double *e = mean[RISE] + i, *p = mean[ALONG] + i, *q = mean[ACROSS] + i;
        const double c = sqrt(GRAVITY * (depth[i] + e[0]));
        const double e0 = c * (e[0] - e[-1]), e1 = c * (e[1] - e[0]);
        const double p0 = p[0] - p[-1], p1 = p[1] - p[0];
        const double forward = limited(p0 + e0, p1 + e1), back = limited(p0 - e0, p1 - e1);
        const double half[UNKNOWNS] = {(forward - back) / (4 * c), (forward + back) / 4,
                                       limited(q[0] - q[-1], q[1] - q[0]) / 2};
        double in[UNKNOWNS], out[UNKNOWNS];
        physical_flux(depth[i], e[0] - half[0], p[0] - half[1], q[0] - half[2], in);
        physical_flux(depth[i + 1], e[0] + half[0], p[0] + half[1], q[0] + half[2], out);
        in[ALONG] += GRAVITY * e[0] * (depth[i + 1] - depth[i]);
        RIPA_FOR (k, 0, UNKNOWNS) {
            const double middle = mean[k][i] + ratio / 2 * (in[k] - out[k]);
            at_face[0][k][i] = middle - half[k];
            at_face[1][k][i] = middle + half[k];
        }
    }
}

static void correct(size_t count, double ratio)
{
    for (size_t i = MARGIN; i <= count + MARGIN; i++) {
        double l[UNKNOWNS], r[UNKNOWNS], from_l[UNKNOWNS], from_r[UNKNOWNS];
        RIPA_FOR (k, 0, UNKNOWNS) {
            l[k] = at_face[1][k][i - 1];
            r[k] = at_face[0][k][i];
        }
        physical_flux(depth[i], l[RISE], l[ALONG], l[ACROSS], from_l);
        physical_flux(depth[i], r[RISE], r[ALONG], r[ACROSS], from_r);
        const double h = depth[i] + ripa_max(l[RISE], r[RISE]);
        const double u = ripa_max(fabs(l[ALONG]), fabs(r[ALONG])) / h, c = sqrt(GRAVITY * h);
        RIPA_FOR (k, 0, UNKNOWNS)
            flux[k][i] = (from_l[k] + from_r[k] - (k == ACROSS ? u : u + c) * (r[k] - l[k])) / 2;
    }
    for (size_t i = MARGIN; i < count + MARGIN; i++) {
        const double rise = (at_face[0][RISE][i] + at_face[1][RISE][i]) / 2;
        mean[ALONG][i] += ratio * GRAVITY * rise * (depth[i + 1] - depth[i]);
        RIPA_FOR (k, 0, UNKNOWNS)
            mean[k][i] -= ratio * (flux[k][i + 1] - flux[k][i]);
    }
}

static void mirror_at_walls(size_t count)
{
    for (size_t i = 0; i < MARGIN; i++) {
        const size_t first = MARGIN + i, last = count + MARGIN - 1 - i;
        for (int k = 0; k < UNKNOWNS; k++) {
            mean[k][MARGIN - 1 - i] = k == ALONG ? -mean[k][first] : mean[k][first];
            mean[k][count + MARGIN + i] = k == ALONG ? -mean[k][last] : mean[k][last];
        }
        depth[MARGIN - 1 - i] = depth[first + 1];
        depth[count + MARGIN + 1 + i] = depth[last];
    }
}

/* Takes `steps` steps on `count` cells from (x, y) on, along x or along y. */
static void sweep(const water *w, bool along_y, size_t x, size_t y, size_t count, int steps,
                  double ratio)
{
    const size_t stride = along_y ? w->nx : 1, start = y * w->nx + x;
    double *line[UNKNOWNS] = {w->unknown[0] + start, w->unknown[1 + along_y] + start,
                              w->unknown[2 - along_y] + start};
    for (size_t i = 0; i <= count; i++)
        depth[MARGIN + i] = 6 - (along_y ? w->hump_x[2 * x + 1] * w->hump_y[2 * (y + i)]
                                         : w->hump_x[2 * (x + i)] * w->hump_y[2 * y + 1]);
    for (int k = 0; k < UNKNOWNS; k++)
        for (size_t i = 0; i < count; i++)
            mean[k][MARGIN + i] = line[k][i * stride];
    for (int step = 0; step < steps; step++) {
        mirror_at_walls(count);
        predict(count, ratio);
        correct(count, ratio);
    }
    for (int k = 0; k < UNKNOWNS; k++)
        for (size_t i = 0; i < count; i++)
            line[k][i * stride] = mean[k][MARGIN + i];
}

static void solve(const water *w)
{
    const int steps = (int)ceil(END * FASTEST / (COURANT * ASPECT * w->dx));
    const double dt = END / steps, ratio = dt / (ASPECT * w->dx);
    for (int step = 1; step <= steps; step++) {
        /* Beyond this distance from the middle of the pulse, the water is still at rest. */
        const double reach = 0.15 + FASTEST * step * dt;
        const size_t first = (size_t)((2.1 - reach) / w->dx), count = (size_t)(2 * reach / w->dx);
        for (int half = 0; half < 2; half++) {
            for (size_t y = 0; y < w->ny; y++)
                sweep(w, false, first, y, count, ASPECT / 2, ratio);
            for (size_t x = first; half == 0 && x < first + count; x++)
                sweep(w, true, x, 0, w->ny, 1, ratio);
        }
    }
}

int main(int argc, char **argv)
{
    const size_t n = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;
    const size_t nx = 4 * n, ny = n / ASPECT / 2, cells = nx * ny;
    if (n == 0 || n % 40 != 0 || n > LONGEST / 4)
        return 2;
    double *memory = calloc(UNKNOWNS * cells + 2 * (nx + ny + 1), sizeof *memory);
    if (!memory)
        return 1;
    const water w = {.nx = nx,
                     .ny = ny,
                     .dx = 1.0 / (double)n,
                     .unknown = {memory, memory + cells, memory + 2 * cells},
                     .hump_x = memory + 3 * cells,
                     .hump_y = memory + 3 * cells + 2 * nx + 1};
    for (size_t i = 0; i <= 2 * nx; i++)
        w.hump_x[i] = 3 * exp(-5 * pow((double)i * w.dx / 2 - 2.9, 2));
    for (size_t j = 0; j <= 2 * ny; j++)
        w.hump_y[j] = exp(-50 * pow((double)j * ASPECT * w.dx / 2 - 0.5, 2));
    for (size_t cell = 0; cell < cells; cell++)
        memory[cell] = fabs(((double)(cell % nx) + 0.5) * w.dx - 2.1) < 0.05 ? 0.1 : 0;
    solve(&w);
    const bool written = fwrite(memory, sizeof *memory, cells, stdout) == cells;
    free(memory);
    return !written;
}
