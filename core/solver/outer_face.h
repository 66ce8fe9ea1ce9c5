/* One face on the boundary, within a block's batch for the flux. */
#ifndef RIPA_SOLVER_OUTER_FACE_H
#define RIPA_SOLVER_OUTER_FACE_H

#include "dg/basis.h"
#include "solver/internal.h"
#include "solver/open_boundary.h"
#include "solver/sampling.h"

typedef struct ripa_outer_face {
    const ripa_solver *solver;
    const ripa_boundary *boundary;
    size_t side, stride;
    int points;
    const double *normal;
    double *left, *right; /* at its first point */
} ripa_outer_face;

static inline ripa_water_column ripa_column_of(const ripa_outer_face *f, const double *unknowns,
                                               size_t stride)
{
    const double h = unknowns[RIPA_H], htheta = unknowns[RIPA_HTHETA * stride];
    const double hu = unknowns[RIPA_HU * stride], hv = unknowns[RIPA_HV * stride];
    if (!(h > f->solver->flow.dry_depth && htheta > 0))
        return (ripa_water_column){0, 0, 0, 1};
    return (ripa_water_column){h, (hu * f->normal[0] + hv * f->normal[1]) / h,
                               (hv * f->normal[0] - hu * f->normal[1]) / h, htheta / h};
}

static inline void ripa_write_column(const ripa_outer_face *f, ripa_water_column water,
                                     double *trace)
{
    trace[RIPA_H] = water.h;
    trace[RIPA_HU * f->stride] = water.h * (water.un * f->normal[0] - water.ut * f->normal[1]);
    trace[RIPA_HV * f->stride] = water.h * (water.un * f->normal[1] + water.ut * f->normal[0]);
    trace[RIPA_HTHETA * f->stride] = water.h * water.theta;
}

/* The face's points, and the cell's centre as a spare one after them. */
static inline void ripa_place_face_points(const ripa_outer_face *f, double time,
                                          ripa_points *points)
{
    const ripa_basis *basis = f->solver->basis;
    double reference[RIPA_MAX_FACE_POINTS + 1][2];
    reference[f->points][0] = reference[f->points][1] = 1.0 / basis->corners;
    for (int p = 0; p < f->points; p++)
        ripa_point_on_face(basis->dim, (int)(f->side % (size_t)basis->corners),
                           basis->face_point[p], reference[p]);
    ripa_points_in_cell(f->solver->grid, f->side / (size_t)basis->corners, f->points + 1,
                        (double *)reference, time, points);
    points->count = f->points;
    for (int p = 0; p < f->points; p++)
        points->at[RIPA_AT_B][p] = f->left[RIPA_B * f->stride + p];
}

/* Writes the states of an `outflow` face. [any thread] */
ripa_status ripa_let_out(const ripa_outer_face *f, const double *state, ripa_error *error);

#endif
