/* The boundary type `outflow`: beyond it the last cell goes on, or the water that stood there at
 * the start. Waves that meet it squarely leave, and a lake rests. */
#include "solver/outer_face.h"

#include <math.h>
#include <ripa/simd.h>

/* As a part of the depth. */
static const double LEVEL_BED = 1e-9;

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
static void continue_cell(const ripa_outer_face *f, const double *state)
{
    const ripa_solver *solver = f->solver;
    const size_t component = (size_t)solver->basis->modes * RIPA_STRIDE;
    const size_t index = f->side / (size_t)solver->basis->corners;
    const double *cell = state + ripa_offset(solver->rows, index);
    const ripa_water_column mean = ripa_column_of(f, cell, component);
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
        ripa_write_column(f, beyond, f->right + p);
    }
}

/* The face point at which the bottom is farthest from the cell's mean, or -1 on a level bed. */
static int steepest_point(const ripa_outer_face *f, const double *state)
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
static ripa_status open_onto_start(const ripa_outer_face *f, int steepest, bool *is_done,
                                   ripa_error *error)
{
    const ripa_solver *solver = f->solver;
    const int centre = f->points;
    ripa_points points;
    double water[RIPA_UNKNOWNS][RIPA_MAX_SAMPLES];
    ripa_place_face_points(f, 0, &points);
    points.count++;
    RIPA_TRY(ripa_sample_bottom(solver->problem, &points, error));
    RIPA_TRY(ripa_sample_water(&solver->problem->initial, &points, water, error));
    const double *h = water[RIPA_H], *b = points.at[RIPA_AT_B];
    if (water[RIPA_HU][centre] == 0 && water[RIPA_HV][centre] == 0 &&
        fabs(h[steepest] - h[centre]) < 0.5 * fabs(b[steepest] - b[centre]))
        return RIPA_OK;
    ripa_water_column outside[RIPA_MAX_FACE_POINTS];
    for (int p = 0; p < f->points; p++) {
        outside[p] = ripa_column_of(f, &water[0][p], RIPA_MAX_SAMPLES);
        outside[p].h += b[p] - f->left[RIPA_B * f->stride + p];
        if (h[p] == 0 ||
            outside[p].un * outside[p].un >= solver->flow.gravity * outside[p].theta * outside[p].h)
            return RIPA_OK;
    }
    for (int p = 0; p < f->points; p++) {
        const ripa_water_column inside = ripa_column_of(f, f->left + p, f->stride);
        const ripa_water_column on_face =
            ripa_impose_state(solver->flow.gravity, inside, outside[p]);
        ripa_write_column(f, on_face, f->left + p);
        ripa_write_column(f, on_face, f->right + p);
    }
    *is_done = true;
    return RIPA_OK;
}

ripa_status ripa_let_out(const ripa_outer_face *f, const double *state, ripa_error *error)
{
    const int steepest = steepest_point(f, state);
    bool is_done = false;
    if (steepest >= 0)
        RIPA_TRY(open_onto_start(f, steepest, &is_done, error));
    if (!is_done)
        continue_cell(f, state);
    return RIPA_OK;
}
