/* Shores under a moving mesh.
 *
 * Beside dry land the surface is no polynomial: it is flat in the water and follows the bottom on
 * land. A remap across that line mixes the two and stirs a lake. So while the water at a shore is
 * still, the cells on both sides of it stay where they are. Once it runs they are set free, since a
 * running shore is where fine cells pay most. */
#include "mesh/halo.h"
#include "solver/rezone_parts.h"

#include <math.h>

/* Water is still below this part of the fastest wave's speed. */
#define STILL 1e-3

static double mean_of(const ripa_solver *solver, size_t cell, size_t component)
{
    const size_t row = component * (size_t)solver->basis->modes;
    return solver->state[ripa_offset(solver->rows, cell) + row * RIPA_STRIDE];
}

/* Its bottom has been flattened to fit under the water, or its depth may come near zero. */
static bool is_shallow(const ripa_solver *solver, size_t cell)
{
    const size_t modes = (size_t)solver->basis->modes;
    const double *depth = solver->state + ripa_offset(solver->rows, cell);
    double swing = 0;
    for (size_t j = 1; j < modes; j++)
        swing += solver->basis->check_bound[j] * fabs(depth[j * RIPA_STRIDE]);
    return depth[0] <= solver->flow.dry_depth || swing >= 0.45 * depth[0];
}

static ripa_shore shore_at(const ripa_solver *solver, size_t vertex)
{
    const ripa_mesh *mesh = &solver->grid->view;
    const double slow = STILL * solver->flow.wave_speed;
    bool has_land = false, has_water = false, runs = false;
    for (int32_t at = mesh->star_start[vertex]; at < mesh->star_start[vertex + 1]; at++) {
        const size_t cell = (size_t)(mesh->dim == 1 ? mesh->star[at] / 2 : mesh->star[at] / 3);
        const double h = mean_of(solver, cell, RIPA_H);
        const double hu = mean_of(solver, cell, RIPA_HU), hv = mean_of(solver, cell, RIPA_HV);
        const bool is_wet = h > solver->flow.dry_depth;
        has_land |= is_shallow(solver, cell);
        has_water |= is_wet;
        runs |= is_wet && hu * hu + hv * hv > slow * slow * h * h;
    }
    if (!has_land || !has_water)
        return RIPA_NO_SHORE;
    return runs ? RIPA_RUNNING_SHORE : RIPA_STILL_SHORE;
}

static double mark_shores(void *context, size_t first, size_t end)
{
    const ripa_rezoner *rezoner = context;
    for (size_t v = first; v < end; v++)
        rezoner->shore[v] = shore_at(rezoner->solver, v);
    return 0;
}

static double hold_vertices(void *context, size_t first, size_t end)
{
    const ripa_rezoner *rezoner = context;
    const ripa_mover *mover = &rezoner->mover;
    for (size_t v = first; v < end; v++) {
        bool is_still = rezoner->shore[v] == RIPA_STILL_SHORE;
        bool runs = rezoner->shore[v] == RIPA_RUNNING_SHORE;
        for (int32_t link = mover->link_start[v]; link < mover->link_start[v + 1]; link++) {
            is_still |= rezoner->shore[mover->link_vertex[link]] == RIPA_STILL_SHORE;
            runs |= rezoner->shore[mover->link_vertex[link]] == RIPA_RUNNING_SHORE;
        }
        rezoner->is_held[v] = is_still && !runs;
    }
    return 0;
}

void ripa_find_shores(ripa_rezoner *rezoner)
{
    ripa_over_vertices(&rezoner->mover, mark_shores, rezoner);
    ripa_exchange_vertices(rezoner->solver->grid, 1, rezoner->shore);
    ripa_over_vertices(&rezoner->mover, hold_vertices, rezoner);
}
