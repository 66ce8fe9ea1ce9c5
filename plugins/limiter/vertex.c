/* Kuzmin's hierarchical vertex-based limiter (2010), on each of (h + b, hu, hv, h theta + b theta).
 * The Taylor terms of degree d about the centroid are scaled by the largest a_d up to 1 for which
 * each derivative D of order d - 1 keeps
 *
 *     least D around the corner <= D + a_d grad D . (corner - centroid) <= greatest D around it
 *
 * at every corner, where D is the mean for d = 1. From the highest degree down, a_d is then raised
 * to a_(d+1), so a smooth extremum keeps its slope. Keeps means, a lake at rest and the order.
 *
 * Stars differ in size, so a vector here holds the four variables of one cell. */
#include "neighbours.h"

static const ripa_param *const params[] = {CELLS_PARAM, NULL};

/* The cell being limited. */
typedef struct subject {
    size_t cell;
    const double *state;
    double theta;
    ripa_vec noise;   /* what is smaller is round-off */
    ripa_vec axes[4]; /* x and y, times the cell's size: terms of all degrees have one unit */
} subject;

RIPA_INLINE ripa_vec balanced_mode(int modes, const subject *own, const double *state,
                                   size_t stride, int j)
{
    ripa_vec unknowns;
    RIPA_FOR (c, 0, RIPA_UNKNOWNS)
        unknowns[c] = state[(c * modes + j) * stride];
    const double datum = j == 0 ? own->state[stride * RIPA_B * modes] : 0;
    return unknowns +
           (ripa_vec){1, 0, 0, own->theta} * (state[(RIPA_B * modes + j) * stride] - datum);
}

/* A cell's Taylor terms in its own coordinates, and up to the degree `wanted` in x and y. Term 0 of
 * the latter is the mean. */
RIPA_INLINE void expand(int dim, int degree, int wanted, const taylor_limiter *self,
                        const ripa_limiter_batch *batch, const subject *own, size_t cell,
                        ripa_vec *local, ripa_vec *term)
{
    const int modes = RIPA_MODES(dim, degree);
    const double *state = state_of(batch, cell), *geometry = geometry_of(batch->mesh, cell);
    const size_t stride = batch->mesh->stride;
    ripa_vec mode[RIPA_MAX_MODES], shape[4];
    RIPA_FOR (j, 0, modes)
        mode[j] = balanced_mode(modes, own, state, stride, j);
    RIPA_FOR (row, 0, 4)
        shape[row] = ripa_splat(geometry[row * stride]);
    affine_form r, s;
    taylor_change change;
    coordinates_along(shape, own->axes, &r, &s);
    taylor_prepare(dim, wanted, &r, &s, &change);
    taylor_from_modes(dim, degree, &self->taylor, mode, local);
    taylor_substitute(dim, wanted, &change, local, term);
    term[0] = mode[0];
}

/* How far each term below the highest degree may rise and fall at a corner. */
RIPA_INLINE void survey_star(int dim, int degree, const taylor_limiter *self,
                             const ripa_limiter_batch *batch, const subject *own, int corner,
                             const ripa_vec *term, ripa_vec *rise, ripa_vec *fall)
{
    const ripa_mesh *mesh = batch->mesh;
    const int32_t vertex = mesh->vertex[own->cell * (dim + 1) + corner];
    RIPA_FOR (a, 0, FIRST_OF_DEGREE(dim, degree))
        rise[a] = fall[a] = ripa_splat(0);
    for (int32_t at = mesh->star_start[vertex]; at < mesh->star_start[vertex + 1]; at++) {
        const size_t cell = mesh->star[at] / (dim + 1);
        if (cell == own->cell)
            continue;
        ripa_vec local[RIPA_MAX_MODES], other[RIPA_MAX_MODES];
        expand(dim, degree, degree - 1, self, batch, own, cell, local, other);
        RIPA_FOR (a, 0, FIRST_OF_DEGREE(dim, degree)) {
            rise[a] = ripa_vmax(rise[a], other[a] - term[a]);
            fall[a] = ripa_vmax(fall[a], term[a] - other[a]);
        }
    }
}

/* Lowers factor[d] to what one corner allows. */
RIPA_INLINE void bound_at_corner(int dim, int degree, const taylor_limiter *self,
                                 const ripa_limiter_batch *batch, const subject *own, int corner,
                                 const ripa_vec *term, ripa_vec *factor)
{
    const double *geometry = geometry_of(batch->mesh, own->cell);
    const size_t stride = batch->mesh->stride;
    const double r = ((corner == 1) - 1.0 / (dim + 1)) / own->axes[RIPA_UX][0];
    const double s = ((corner == 2) - 1.0 / (dim + 1)) / own->axes[RIPA_UX][0];
    const double x = r * geometry[RIPA_UX * stride] + s * geometry[RIPA_VX * stride];
    const double y = r * geometry[RIPA_UY * stride] + s * geometry[RIPA_VY * stride];
    ripa_vec rise[RIPA_MAX_MODES], fall[RIPA_MAX_MODES];
    survey_star(dim, degree, self, batch, own, corner, term, rise, fall);
    RIPA_FOR (d, 1, degree + 1) {
        const int lower = FIRST_OF_DEGREE(dim, d - 1), first = FIRST_OF_DEGREE(dim, d);
        RIPA_FOR (n, 0, first - lower) {
            ripa_vec change = (d - n) * x * term[first + n];
            if (dim == 2)
                change += (n + 1) * y * term[first + n + 1];
            const ripa_vec room = ripa_select(change > 0, rise[lower + n], fall[lower + n]);
            const ripa_vec size = ripa_vabs(change);
            factor[d] = ripa_select(factor[d] * size > room + own->noise, room / size, factor[d]);
        }
    }
}

/* Replaces one lane of `cells`, and returns whether that changed it. */
RIPA_INLINE bool limit_cell(int dim, int degree, const taylor_limiter *self,
                            const ripa_limiter_batch *batch, size_t cell, int lane,
                            ripa_cells *cells)
{
    const double theta = cells->mean.theta[lane], c = cells->mean.c[lane];
    const ripa_vec size =
        ripa_splat(geometry_of(batch->mesh, cell)[RIPA_DIAMETER * batch->mesh->stride]);
    const subject own = {.cell = cell,
                         .state = state_of(batch, cell),
                         .theta = theta,
                         .noise = 1e-11 * cells->mean.h[lane] * (ripa_vec){1, c, c, theta},
                         .axes = {[RIPA_UX] = size, [RIPA_VY] = size}};
    ripa_vec local[RIPA_MAX_MODES], term[RIPA_MAX_MODES], factor[RIPA_MAX_DEGREE + 1];
    expand(dim, degree, degree, self, batch, &own, cell, local, term);
    RIPA_FOR (d, 1, degree + 1)
        factor[d] = ripa_splat(1);
    for (int corner = 0; corner <= dim; corner++)
        bound_at_corner(dim, degree, self, batch, &own, corner, term, factor);
    ripa_vec highest = ripa_splat(0);
    for (int d = degree; d > 0; d--) {
        highest = ripa_vmax(highest, factor[d]);
        for (int a = FIRST_OF_DEGREE(dim, d); a < RIPA_MODES(dim, d); a++)
            local[a] *= highest;
    }
    taylor_to_modes(dim, degree, &self->taylor, local, term);
    RIPA_FOR (j, 1, RIPA_MODES(dim, degree))
        RIPA_FOR (component, 0, RIPA_UNKNOWNS)
            cells->mode[component][j][lane] = term[j][component];
    return ripa_any(factor[degree] < 1);
}

RIPA_INLINE void limit_cells(int dim, int degree, const taylor_limiter *self,
                             const ripa_limiter_batch *batch)
{
    for (size_t i = 0; degree > 0 && i < batch->count; i += RIPA_LANES) {
        ripa_cells cells;
        ripa_mask where = load_suspects(dim, degree, batch, i, self->all_cells, &cells);
        if (!ripa_any(where))
            continue;
        for (int lane = 0; lane < RIPA_LANES; lane++)
            if (where[lane] &&
                !limit_cell(dim, degree, self, batch, batch->first + i + lane, lane, &cells))
                where[lane] = 0;
        ripa_cells_store(dim, degree, batch, i, &cells, where);
    }
}

RIPA_KERNEL static void limit(const void *self, const ripa_limiter_batch *given)
{
    const ripa_limiter_batch batch = *given;
    RIPA_SPECIALISE(batch.basis, limit_cells, self, &batch);
}

static const ripa_limiter vtable = {.size = sizeof vtable,
                                    .needs = RIPA_NEEDS_NEIGHBOUR_MEANS | RIPA_NEEDS_POLYNOMIALS,
                                    .limit = limit};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "limiter",
    .name = "vertex",
    .summary = "Hierarchical limiter with bounds at the vertices",
    .citation = "Kuzmin (2010)",
    .claims = RIPA_WELL_BALANCED | RIPA_HIGH_ORDER,
    .params = params,
    .create = taylor_limiter_create,
    .destroy = taylor_limiter_destroy,
    .vtable = &vtable,
};

RIPA_EXPORT(&plugin);
