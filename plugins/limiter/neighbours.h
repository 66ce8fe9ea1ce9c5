/* What vertex and weno share to read the polynomials of other cells. */
#ifndef RIPA_LIMITER_NEIGHBOURS_H
#define RIPA_LIMITER_NEIGHBOURS_H

#include "../taylor.h"
#include "suspects.h"

typedef struct taylor_limiter {
    const ripa_host *host;
    taylor_tables taylor;
    bool all_cells;
} taylor_limiter;

static inline ripa_status taylor_limiter_create(const ripa_setup *setup, void **instance,
                                                ripa_error *error)
{
    taylor_limiter *self = *instance = setup->host->allocate(1, sizeof *self);
    if (!self)
        return ripa_fail(error, RIPA_FAILED, "out of memory");
    self->host = setup->host;
    self->all_cells = takes_all_cells(setup);
    taylor_tabulate(setup->basis, &self->taylor);
    return RIPA_OK;
}

static inline void taylor_limiter_destroy(void *instance)
{
    ((taylor_limiter *)instance)->host->release(instance);
}

static inline const double *state_of(const ripa_limiter_batch *batch, size_t cell)
{
    const size_t rows = (size_t)RIPA_COMPONENTS * batch->basis->modes;
    return batch->all + ripa_cell_offset(batch->mesh, rows, cell);
}

static inline const double *geometry_of(const ripa_mesh *mesh, size_t cell)
{
    return mesh->geometry + ripa_cell_offset(mesh, mesh->geometry_rows, cell);
}

/* (r, s) in the cell with the rows `shape`, as functions of the multiples of the two vectors in
 * `axes`; both are in the order RIPA_UX to RIPA_VY. */
RIPA_INLINE void coordinates_along(const ripa_vec shape[4], const ripa_vec axes[4], affine_form *r,
                                   affine_form *s)
{
    const ripa_vec ux = shape[RIPA_UX], uy = shape[RIPA_UY], vx = shape[RIPA_VX],
                   vy = shape[RIPA_VY];
    const ripa_vec inverse = 1 / (ux * vy - uy * vx);
    *r = (affine_form){.x = (axes[RIPA_UX] * vy - axes[RIPA_UY] * vx) * inverse,
                       .y = (axes[RIPA_VX] * vy - axes[RIPA_VY] * vx) * inverse};
    *s = (affine_form){.x = (ux * axes[RIPA_UY] - uy * axes[RIPA_UX]) * inverse,
                       .y = (ux * axes[RIPA_VY] - uy * axes[RIPA_VX]) * inverse};
}

#endif
