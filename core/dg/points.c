#include "dg/points.h"

#include <ripa/simd.h>

/* Each entry fills a vector, so that a multiplication can take it straight from memory. */
struct ripa_point_tables {
    ripa_vec value[RIPA_MAX_VOLUME_POINTS][RIPA_MAX_MODES];
    ripa_vec weighted[RIPA_MAX_VOLUME_POINTS][RIPA_MAX_MODES];
    ripa_vec place[RIPA_MAX_VOLUME_POINTS][2];
    const ripa_basis *basis;
};

ripa_point_tables *ripa_point_tables_create(const ripa_basis *basis, ripa_pool *pool)
{
    ripa_point_tables *tables = RIPA_NEW(pool, ripa_point_tables, 1);
    if (!tables)
        return NULL;
    tables->basis = basis;
    for (int p = 0; p < basis->volume_points; p++) {
        for (int d = 0; d < 2; d++)
            tables->place[p][d] = ripa_splat(basis->volume_point[2 * p + d]);
        for (int j = 0; j < basis->modes; j++) {
            tables->value[p][j] = ripa_splat(basis->volume_value[p * basis->modes + j]);
            tables->weighted[p][j] = basis->volume_weight[p] * tables->value[p][j];
        }
    }
    return tables;
}

/* The item of point 0 of cell i, in one of several rows. */
RIPA_INLINE size_t item_of(int dim, int degree, size_t row, size_t i)
{
    return row * RIPA_GROUP_STRIDE + i * (size_t)RIPA_VOLUME_POINTS(dim, degree);
}

RIPA_INLINE void place(int dim, int degree, ripa_group group, const ripa_mesh *mesh,
                       double *position)
{
    const double *geometry = mesh->geometry + ripa_offset(RIPA_GEOMETRY_ROWS, group.first);
    const int32_t *vertex = mesh->vertex + group.first * (size_t)(dim + 1);
    for (size_t i = 0; i < group.cells; i += RIPA_LANES) {
        const double *of[RIPA_LANES];
        RIPA_FOR (lane, 0, RIPA_LANES)
            of[lane] = mesh->position + 2 * (size_t)vertex[(i + lane) * (size_t)(dim + 1)];
        RIPA_FOR (d, 0, 2) {
            const ripa_vec corner =
                mesh->origin[d] + (ripa_vec){of[0][d], of[1][d], of[2][d], of[3][d]};
            const ripa_vec u = ripa_load(geometry + (size_t)(RIPA_UX + d) * RIPA_STRIDE + i);
            const ripa_vec v = ripa_load(geometry + (size_t)(RIPA_VX + d) * RIPA_STRIDE + i);
            double *at = position + item_of(dim, degree, d, i);
            RIPA_FOR (p, 0, RIPA_VOLUME_POINTS(dim, degree))
                ripa_store(at + (size_t)p * RIPA_LANES,
                           corner + group.tables->place[p][0] * u + group.tables->place[p][1] * v);
        }
    }
}

RIPA_KERNEL static void place_group(const ripa_group *group, const ripa_mesh *mesh,
                                    double *position)
{
    RIPA_SPECIALISE(group->tables->basis, place, *group, mesh, position);
}

void ripa_place_points(const ripa_group *group, const ripa_grid *grid, double *position)
{
    place_group(group, &grid->view, position);
}

/* Higher modes count only in the lanes of `keep`. Returns the least value. */
RIPA_INLINE ripa_vec evaluate(int dim, int degree, const ripa_point_tables *tables,
                              const double *first, ripa_mask keep, double *value)
{
    const int modes = RIPA_MODES(dim, degree);
    ripa_vec mode[RIPA_MAX_MODES], least = ripa_load(first);
    mode[0] = least;
    RIPA_FOR (j, 1, modes)
        mode[j] = (ripa_vec)((ripa_mask)ripa_load(first + (size_t)j * RIPA_STRIDE) & keep);
    RIPA_FOR (p, 0, RIPA_VOLUME_POINTS(dim, degree)) {
        ripa_vec sum = mode[0];
        RIPA_FOR (j, 1, modes)
            sum += tables->value[p][j] * mode[j];
        ripa_store(value + (size_t)p * RIPA_LANES, sum);
        least = ripa_vmin(sum, least);
    }
    return least;
}

RIPA_INLINE void evaluate_all(int dim, int degree, ripa_group group, size_t components,
                              const double *modes, double *value)
{
    const size_t component = (size_t)RIPA_MODES(dim, degree) * RIPA_STRIDE;
    for (size_t c = 0; c < components; c++)
        for (size_t i = 0; i < group.cells; i += RIPA_LANES)
            (void)evaluate(dim, degree, group.tables, modes + c * component + i, ~(ripa_mask){0},
                           value + item_of(dim, degree, c, i));
}

RIPA_KERNEL static void evaluate_group(const ripa_group *group, size_t components,
                                       const double *modes, double *value)
{
    RIPA_SPECIALISE(group->tables->basis, evaluate_all, *group, components, modes, value);
}

void ripa_values_at_points(const ripa_group *group, size_t components, const double *modes,
                           double *value)
{
    evaluate_group(group, components, modes, value);
}

RIPA_INLINE void evaluate_unlimited(int dim, int degree, ripa_group group, const double *modes,
                                    double thin, double *value, double *mean)
{
    const size_t component = (size_t)RIPA_MODES(dim, degree) * RIPA_STRIDE;
    for (size_t i = 0; i < group.cells; i += RIPA_LANES) {
        const ripa_vec least = evaluate(dim, degree, group.tables, modes + i, ~(ripa_mask){0},
                                        value + item_of(dim, degree, RIPA_H, i));
        const ripa_mask is_deep = least > 0.1 * ripa_load(modes + i) + thin;
        for (size_t c = ripa_any(~is_deep) ? RIPA_H : RIPA_HU; c < RIPA_UNKNOWNS; c++)
            (void)evaluate(dim, degree, group.tables, modes + c * component + i, is_deep,
                           value + item_of(dim, degree, c, i));
        RIPA_FOR (c, 0, RIPA_UNKNOWNS) {
            const ripa_vec own = ripa_load(modes + (size_t)c * component + i);
            RIPA_FOR (p, 0, RIPA_VOLUME_POINTS(dim, degree))
                ripa_store(mean + item_of(dim, degree, c, i) + (size_t)p * RIPA_LANES, own);
        }
    }
}

RIPA_KERNEL static void evaluate_unlimited_group(const ripa_group *group, const double *modes,
                                                 double thin, double *value, double *mean)
{
    RIPA_SPECIALISE(group->tables->basis, evaluate_unlimited, *group, modes, thin, value, mean);
}

void ripa_unlimited_at_points(const ripa_group *group, const double *modes, double thin,
                              double *value, double *mean)
{
    evaluate_unlimited_group(group, modes, thin, value, mean);
}

RIPA_INLINE void project(int dim, int degree, ripa_group group, double *value, double factor,
                         double *first, ripa_projected *added)
{
    const int modes = RIPA_MODES(dim, degree), points = RIPA_VOLUME_POINTS(dim, degree);
    const ripa_vec zero = {0};
    for (size_t c = 0; c < RIPA_UNKNOWNS; c++, first += (size_t)modes * RIPA_STRIDE) {
        for (size_t i = 0; i < group.cells; i += RIPA_LANES) {
            double *at = value + item_of(dim, degree, c, i);
            ripa_vec mode[RIPA_MAX_MODES], size = zero;
            RIPA_FOR (p, 0, points)
                size += ripa_vabs(ripa_load(at + (size_t)p * RIPA_LANES));
            ripa_store(added->size[c] + i, size);
            ripa_store(added->mean[c] + i, zero);
            if (!ripa_any(size != 0))
                continue;
            RIPA_FOR (p, 0, points) {
                const ripa_vec here = ripa_load(at + (size_t)p * RIPA_LANES);
                RIPA_FOR (j, 0, modes)
                    mode[j] = (p == 0 ? zero : mode[j]) + group.tables->weighted[p][j] * here;
                ripa_store(at + (size_t)p * RIPA_LANES, zero);
            }
            ripa_store(added->mean[c] + i, mode[0]);
            RIPA_FOR (j, 0, modes) {
                double *sum = first + (size_t)j * RIPA_STRIDE + i;
                ripa_store(sum, ripa_load(sum) + factor * mode[j]);
            }
        }
    }
}

RIPA_KERNEL static void project_group(const ripa_group *group, double *value, double factor,
                                      double *modes, ripa_projected *added)
{
    RIPA_SPECIALISE(group->tables->basis, project, *group, value, factor, modes, added);
}

void ripa_add_projection(const ripa_group *group, double *value, double factor, double *modes,
                         ripa_projected *added)
{
    project_group(group, value, factor, modes, added);
}
