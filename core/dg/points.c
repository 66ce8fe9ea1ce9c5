#include "dg/points.h"

#include "mesh/mesh.h"

#include <ripa/simd.h>

RIPA_INLINE void evaluate(int dim, int degree, const double *table, size_t width,
                          const double *first, const double *scale, double *value)
{
    const int modes = RIPA_MODES(dim, degree);
    for (size_t i = 0; i < width; i += RIPA_LANES) {
        const ripa_vec factor = scale ? ripa_load(scale + i) : ripa_splat(1);
        ripa_vec mode[RIPA_MAX_MODES];
        RIPA_FOR (j, 0, modes)
            mode[j] =
                ripa_load(first + (size_t)j * RIPA_STRIDE + i) * (j > 0 ? factor : ripa_splat(1));
        for (int p = 0; p < RIPA_VOLUME_POINTS(dim, degree); p++) {
            ripa_vec sum = mode[0];
            RIPA_FOR (j, 1, modes)
                sum += table[p * modes + j] * mode[j];
            ripa_store(value + (size_t)p * width + i, sum);
        }
    }
}

RIPA_KERNEL static void evaluate_cells(const ripa_basis *basis, size_t width, const double *modes,
                                       const double *scale, double *value)
{
    RIPA_SPECIALISE(basis, evaluate, basis->volume_value, width, modes, scale, value);
}

void ripa_values_at_points(const ripa_basis *basis, size_t width, const double *modes,
                           const double *scale, double *value)
{
    evaluate_cells(basis, width, modes, scale, value);
}

RIPA_INLINE void project(int dim, int degree, const ripa_basis *basis, size_t width,
                         const double *value, double factor, double *first, double *mean,
                         double *size)
{
    const int modes = RIPA_MODES(dim, degree), points = RIPA_VOLUME_POINTS(dim, degree);
    const double *table = basis->volume_value, *weight = basis->volume_weight;
    for (size_t i = 0; i < width; i += RIPA_LANES) {
        ripa_vec mode[RIPA_MAX_MODES] = {{0}}, sum = {0};
        RIPA_FOR (p, 0, points)
            sum += ripa_vabs(ripa_load(value + (size_t)p * width + i));
        ripa_store(size + i, sum);
        ripa_store(mean + i, mode[0]);
        if (!ripa_any(sum != 0))
            continue;
        for (int p = 0; p < points; p++) {
            const ripa_vec weighted = weight[p] * ripa_load(value + (size_t)p * width + i);
            RIPA_FOR (j, 0, modes)
                mode[j] += table[p * modes + j] * weighted;
        }
        ripa_store(mean + i, mode[0]);
        RIPA_FOR (j, 0, modes) {
            double *at = first + (size_t)j * RIPA_STRIDE + i;
            ripa_store(at, ripa_load(at) + factor * mode[j]);
        }
    }
}

RIPA_KERNEL static void project_cells(const ripa_basis *basis, size_t width, const double *value,
                                      double factor, double *modes, double *mean, double *size)
{
    RIPA_SPECIALISE(basis, project, basis, width, value, factor, modes, mean, size);
}

void ripa_add_projection(const ripa_basis *basis, size_t width, const double *value, double factor,
                         double *modes, double *mean, double *size)
{
    project_cells(basis, width, value, factor, modes, mean, size);
}
