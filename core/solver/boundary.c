/* A wall mirrors the trace, and the flux plugin does the rest. The types that impose something know
 * the state on the boundary itself. Both sides get that state, so that any consistent flux passes
 * exactly its physical flux. */
#include "solver/boundary.h"

#include "solver/outer_face.h"

#include <math.h>
#include <ripa/simd.h>

static const ripa_boundary *boundary_of(const ripa_solver *solver, int32_t side)
{
    return &solver->problem->boundaries[-1 - solver->grid->neighbour[side]];
}

bool ripa_boundary_drives(const ripa_solver *solver, size_t block)
{
    const ripa_block_faces *plan = &solver->faces.block[block];
    for (size_t i = 0; i < plan->boundary_faces; i++) {
        const ripa_boundary_type type = boundary_of(solver, plan->left_side[i])->type;
        if (type != RIPA_WALL && type != RIPA_OUTFLOW)
            return true;
    }
    return false;
}

static void reflect(const ripa_outer_face *f)
{
    double *hu = f->right + RIPA_HU * f->stride, *hv = f->right + RIPA_HV * f->stride;
    for (int p = 0; p < f->points; p++) {
        const double twice = 2 * (hu[p] * f->normal[0] + hv[p] * f->normal[1]);
        hu[p] -= twice * f->normal[0];
        hv[p] -= twice * f->normal[1];
    }
}

/* The water that a side imposes, and, where that is needed, what stood there at the start. */
typedef struct imposed {
    double theta[RIPA_MAX_SAMPLES], discharge[RIPA_MAX_SAMPLES];
    double water[RIPA_UNKNOWNS][RIPA_MAX_SAMPLES], at_start[RIPA_UNKNOWNS][RIPA_MAX_SAMPLES];
} imposed;

static ripa_status sample_imposed(const ripa_outer_face *f, imposed *values, ripa_error *error)
{
    const ripa_boundary *boundary = f->boundary;
    const ripa_water *initial = &f->solver->problem->initial;
    ripa_points now, start;
    ripa_place_face_points(f, f->solver->flow.time, &now);
    start = now;
    for (int p = 0; p < f->points; p++)
        start.at[RIPA_AT_T][p] = 0;
    const ripa_field *theta = boundary->water.theta ? boundary->water.theta : initial->theta;
    const ripa_points *when = boundary->water.theta ? &now : &start;
    RIPA_TRY(ripa_sample_field(theta, 1, when, NULL, values->theta, error));
    for (int p = 0; p < f->points; p++)
        if (values->theta[p] <= 0)
            return ripa_refuse_value(theta, values->theta[p], when->dim, when->at[RIPA_AT_X][p],
                                     when->at[RIPA_AT_Y][p], when->at[RIPA_AT_T][p],
                                     "the theta of inflow must be positive", error);
    if (boundary->type == RIPA_DISCHARGE)
        return ripa_sample_field(boundary->discharge, 0, &now, NULL, values->discharge, error);
    if (boundary->type == RIPA_WAVE)
        RIPA_TRY(ripa_sample_water(initial, &start, values->at_start, error));
    ripa_water water = boundary->water;
    water.theta = NULL;
    return ripa_sample_water(&water, &now, values->water, error);
}

static ripa_water_column impose(const ripa_outer_face *f, const imposed *values, int p)
{
    const double gravity = f->solver->flow.gravity, theta = values->theta[p];
    const ripa_water_column inside = ripa_column_of(f, f->left + p, f->stride);
    if (f->boundary->type == RIPA_DISCHARGE)
        return ripa_impose_discharge(gravity, inside, values->discharge[p], theta);
    ripa_water_column outside = ripa_column_of(f, &values->water[0][p], RIPA_MAX_SAMPLES);
    outside.theta = theta;
    if (f->boundary->type == RIPA_LEVEL)
        return ripa_impose_depth(gravity, inside, outside.h, theta);
    if (f->boundary->type == RIPA_WAVE) {
        /* A simple wave that runs into the water as it stood at the start. */
        const ripa_water_column calm = ripa_column_of(f, &values->at_start[0][p], RIPA_MAX_SAMPLES);
        const double c = sqrt(gravity * theta * outside.h);
        outside.un = calm.un - ripa_min(2 * (c - sqrt(gravity * theta * calm.h)), c);
        outside.ut = calm.ut;
    }
    return ripa_impose_state(gravity, inside, outside);
}

static ripa_status drive(const ripa_outer_face *f, double theta_range[2], ripa_error *error)
{
    imposed values;
    RIPA_TRY(sample_imposed(f, &values, error));
    for (int p = 0; p < f->points; p++) {
        const ripa_water_column water = impose(f, &values, p);
        ripa_write_column(f, water, f->left + p);
        ripa_write_column(f, water, f->right + p);
        if (water.un < 0 && water.h > 0) {
            theta_range[0] = ripa_min(theta_range[0], values.theta[p]);
            theta_range[1] = ripa_max(theta_range[1], values.theta[p]);
        }
    }
    return RIPA_OK;
}

ripa_status ripa_boundary_states(const ripa_solver *solver, size_t block, const double *state,
                                 double *trace, double theta_range[2], ripa_error *error)
{
    const ripa_block_faces *plan = &solver->faces.block[block];
    const int points = solver->basis->face_points;
    const size_t stride = RIPA_FACE_STRIDE(points);
    for (size_t i = 0; i < plan->boundary_faces; i++, trace += points) {
        const ripa_outer_face f = {solver,
                                   boundary_of(solver, plan->left_side[i]),
                                   (size_t)plan->left_side[i],
                                   stride,
                                   points,
                                   plan->shape[i].normal,
                                   trace,
                                   trace + RIPA_COMPONENTS * stride};
        for (size_t c = 0; c < RIPA_COMPONENTS; c++)
            for (int p = 0; p < points; p++)
                f.right[c * stride + p] = f.left[c * stride + p];
        if (f.boundary->type == RIPA_WALL)
            reflect(&f);
        else if (f.boundary->type == RIPA_OUTFLOW)
            RIPA_TRY(ripa_let_out(&f, state, error));
        else
            RIPA_TRY(drive(&f, theta_range, error));
    }
    return RIPA_OK;
}

void ripa_boundary_inflow(const ripa_solver *solver, size_t block, const ripa_flux_batch *batch,
                          double inflow[2])
{
    const ripa_block_faces *plan = &solver->faces.block[block];
    const ripa_basis *basis = solver->basis;
    for (size_t i = 0; i < plan->boundary_faces; i++) {
        const bool is_wall = boundary_of(solver, plan->left_side[i])->type == RIPA_WALL;
        double normal[2];
        const double length =
            is_wall ? 0 : ripa_grid_face(solver->grid, (size_t)plan->left_side[i], normal);
        for (size_t k = 0; k < 2; k++) {
            double *flux =
                batch->left_flux + k * RIPA_HTHETA * batch->stride + i * basis->face_points;
            for (int p = 0; p < basis->face_points; p++) {
                flux[p] = is_wall ? 0 : flux[p];
                inflow[k] -= length * basis->face_weight[p] * flux[p];
            }
        }
    }
}
