/* A wall mirrors the trace, and `outflow` mostly copies the cell's mean; the flux plugin does the
 * rest. The other types know the state on the boundary itself. Both sides get that state, so that
 * any consistent flux passes exactly its physical flux. */
#include "solver/boundary.h"

#include "dg/basis.h"
#include "solver/open_boundary.h"
#include "solver/sampling.h"

#include <math.h>
#include <ripa/simd.h>

/* As a part of the depth. */
static const double LEVEL_BED = 1e-9;

typedef struct face {
    const ripa_solver *solver;
    const ripa_boundary *boundary;
    size_t side, stride;
    int points;
    const double *normal;
    double *left, *right; /* at its first point */
} face;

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

static ripa_water_column column_of(const face *f, const double *unknowns, size_t stride)
{
    const double h = unknowns[RIPA_H], htheta = unknowns[RIPA_HTHETA * stride];
    const double hu = unknowns[RIPA_HU * stride], hv = unknowns[RIPA_HV * stride];
    if (!(h > f->solver->flow.dry_depth && htheta > 0))
        return (ripa_water_column){0, 0, 0, 1};
    return (ripa_water_column){h, (hu * f->normal[0] + hv * f->normal[1]) / h,
                               (hv * f->normal[0] - hu * f->normal[1]) / h, htheta / h};
}

static void write_column(const face *f, ripa_water_column water, double *trace)
{
    trace[RIPA_H] = water.h;
    trace[RIPA_HU * f->stride] = water.h * (water.un * f->normal[0] - water.ut * f->normal[1]);
    trace[RIPA_HV * f->stride] = water.h * (water.un * f->normal[1] + water.ut * f->normal[0]);
    trace[RIPA_HTHETA * f->stride] = water.h * water.theta;
}

static void reflect(const face *f)
{
    double *hu = f->right + RIPA_HU * f->stride, *hv = f->right + RIPA_HV * f->stride;
    for (int p = 0; p < f->points; p++) {
        const double twice = 2 * (hu[p] * f->normal[0] + hv[p] * f->normal[1]);
        hu[p] -= twice * f->normal[0];
        hv[p] -= twice * f->normal[1];
    }
}

/* At degree 0 a slope is a staircase, and the step up to a neighbour passes less water than the
 * cell's own discharge. Returns the factor on the copy's velocity that lets no more out. */
static double past_steps(const ripa_solver *solver, const double *state, size_t cell, double depth)
{
    const size_t corners = (size_t)solver->basis->corners, bottom = (size_t)RIPA_B * RIPA_STRIDE;
    double step = 0;
    for (size_t k = 0; solver->basis->degree == 0 && k < corners; k++) {
        const int32_t beyond = solver->grid->neighbour[cell * corners + k];
        if (beyond >= 0)
            step =
                ripa_max(step, state[ripa_offset(solver->rows, (size_t)beyond / corners) + bottom] -
                                   state[ripa_offset(solver->rows, cell) + bottom]);
    }
    return ripa_max(1 - 2 * step / depth, 0.5);
}

/* Copying the trace would leave the incoming wave free to grow. Copying the mean depth would tilt a
 * lake over a slope, and copying the mean surface would flood a film on one: take the nearer.
 * Slow water's discharge is copied, since a copied velocity would feed the incoming wave on a
 * slope. */
static void continue_cell(const face *f, const double *state)
{
    const ripa_solver *solver = f->solver;
    const size_t component = (size_t)solver->basis->modes * RIPA_STRIDE;
    const size_t index = f->side / (size_t)solver->basis->corners;
    const double *cell = state + ripa_offset(solver->rows, index);
    const ripa_water_column mean = column_of(f, cell, component);
    if (mean.h == 0)
        return;
    const double slowness =
        ripa_max(1 - mean.un * mean.un / (solver->flow.gravity * mean.theta * mean.h), 0);
    for (int p = 0; p < f->points; p++) {
        const double h = f->left[p];
        const double level = mean.h + (cell[RIPA_B * component] - f->left[RIPA_B * f->stride + p]);
        ripa_water_column beyond = mean;
        beyond.h = fabs(level - h) < fabs(mean.h - h) ? ripa_max(level, 0) : mean.h;
        const double factor =
            past_steps(solver, state, index, mean.h) * mean.h / ripa_max(beyond.h, 0.5 * mean.h);
        beyond.un *= 1 + slowness * (factor - 1);
        write_column(f, beyond, f->right + p);
    }
}

/* The face's points, and the cell's centre as a spare one after them. */
static void place_points(const face *f, double time, ripa_points *points)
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

/* The face point at which the bottom is farthest from the cell's mean, or -1 on a level bed. */
static int steepest_point(const face *f, const double *state)
{
    const ripa_solver *solver = f->solver;
    const double *cell =
        state + ripa_offset(solver->rows, f->side / (size_t)solver->basis->corners);
    const double mean = cell[RIPA_B * (size_t)solver->basis->modes * RIPA_STRIDE];
    double largest = LEVEL_BED * solver->flow.depth;
    int steepest = -1;
    for (int p = 0; p < f->points; p++) {
        const double rise = fabs(f->left[RIPA_B * f->stride + p] - mean);
        steepest = rise > largest ? p : steepest;
        largest = ripa_max(largest, rise);
    }
    return steepest;
}

/* On a slope no copy of the cell can tell a wave's front from a river's fall, or a backwater from a
 * lake: the sea would drain, or the river dam up, without limit. So the side opens onto the water
 * that stood there at the start. That will not do if it was dry, a torrent, or a sheet at rest that
 * was bound to slide; then `is_done` stays false. */
static ripa_status open_onto_start(const face *f, int steepest, bool *is_done, ripa_error *error)
{
    const ripa_solver *solver = f->solver;
    const int centre = f->points;
    ripa_points points;
    double water[RIPA_UNKNOWNS][RIPA_MAX_SAMPLES];
    place_points(f, 0, &points);
    points.count++;
    RIPA_TRY(ripa_sample_bottom(solver->problem, &points, error));
    RIPA_TRY(ripa_sample_water(&solver->problem->initial, &points, water, error));
    const double *h = water[RIPA_H], *b = points.at[RIPA_AT_B];
    if (water[RIPA_HU][centre] == 0 && water[RIPA_HV][centre] == 0 &&
        fabs(h[steepest] - h[centre]) < 0.5 * fabs(b[steepest] - b[centre]))
        return RIPA_OK;
    ripa_water_column outside[RIPA_MAX_FACE_POINTS];
    for (int p = 0; p < f->points; p++) {
        outside[p] = column_of(f, &water[0][p], RIPA_MAX_SAMPLES);
        outside[p].h += b[p] - f->left[RIPA_B * f->stride + p];
        if (h[p] == 0 ||
            outside[p].un * outside[p].un >= solver->flow.gravity * outside[p].theta * outside[p].h)
            return RIPA_OK;
    }
    for (int p = 0; p < f->points; p++) {
        const ripa_water_column inside = column_of(f, f->left + p, f->stride);
        const ripa_water_column on_face =
            ripa_impose_state(solver->flow.gravity, inside, outside[p]);
        write_column(f, on_face, f->left + p);
        write_column(f, on_face, f->right + p);
    }
    *is_done = true;
    return RIPA_OK;
}

static ripa_status let_out(const face *f, const double *state, ripa_error *error)
{
    const int steepest = steepest_point(f, state);
    bool is_done = false;
    if (steepest >= 0)
        RIPA_TRY(open_onto_start(f, steepest, &is_done, error));
    if (!is_done)
        continue_cell(f, state);
    return RIPA_OK;
}

/* The water that a side imposes, and, where that is needed, what stood there at the start. */
typedef struct imposed {
    double theta[RIPA_MAX_SAMPLES], discharge[RIPA_MAX_SAMPLES];
    double water[RIPA_UNKNOWNS][RIPA_MAX_SAMPLES], at_start[RIPA_UNKNOWNS][RIPA_MAX_SAMPLES];
} imposed;

static ripa_status sample_imposed(const face *f, imposed *values, ripa_error *error)
{
    const ripa_boundary *boundary = f->boundary;
    const ripa_water *initial = &f->solver->problem->initial;
    ripa_points now, start;
    place_points(f, f->solver->flow.time, &now);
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

static ripa_water_column impose(const face *f, const imposed *values, int p)
{
    const double gravity = f->solver->flow.gravity, theta = values->theta[p];
    const ripa_water_column inside = column_of(f, f->left + p, f->stride);
    if (f->boundary->type == RIPA_DISCHARGE)
        return ripa_impose_discharge(gravity, inside, values->discharge[p], theta);
    ripa_water_column outside = column_of(f, &values->water[0][p], RIPA_MAX_SAMPLES);
    outside.theta = theta;
    if (f->boundary->type == RIPA_LEVEL)
        return ripa_impose_depth(gravity, inside, outside.h, theta);
    if (f->boundary->type == RIPA_WAVE) {
        /* A simple wave that runs into the water as it stood at the start. */
        const ripa_water_column calm = column_of(f, &values->at_start[0][p], RIPA_MAX_SAMPLES);
        const double c = sqrt(gravity * theta * outside.h);
        outside.un = calm.un - ripa_min(2 * (c - sqrt(gravity * theta * calm.h)), c);
        outside.ut = calm.ut;
    }
    return ripa_impose_state(gravity, inside, outside);
}

static ripa_status drive(const face *f, double theta_range[2], ripa_error *error)
{
    imposed values;
    RIPA_TRY(sample_imposed(f, &values, error));
    for (int p = 0; p < f->points; p++) {
        const ripa_water_column water = impose(f, &values, p);
        write_column(f, water, f->left + p);
        write_column(f, water, f->right + p);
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
        const face f = {solver,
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
            RIPA_TRY(let_out(&f, state, error));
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
