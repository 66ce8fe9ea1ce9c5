/* The solver: a state on a mesh, advanced one step at a time. All calls are collective. */
#ifndef RIPA_SOLVER_SOLVER_H
#define RIPA_SOLVER_SOLVER_H

#include "mesh/mesh.h"
#include "solver/problem.h"

typedef struct ripa_solver ripa_solver;

/* Doubles only, counts too, so that a checkpoint can hold it as an array: add at the end. */
typedef struct ripa_progress {
    double time, dt; /* dt is the last step's */
    double steps, retries, moves;
    /* Now. Heat is the integral of h theta. Depths are cell means. */
    double mass, heat, energy, least_depth, limited_cells;
    double initial_mass, initial_heat;
    double mass_inflow, heat_inflow; /* through boundaries and sources */
    /* Extremes of cell means over the whole run; the last three over wet cells. */
    double min_depth, theta_min, theta_max, max_speed;
} ripa_progress;

/* Builds the mesh, adapts it to the initial data if it moves, and projects and limits those.
 * RIPA_BAD_INPUT names the field at fault. `threads` is an upper limit. */
ripa_status ripa_solver_create(const ripa_problem *problem, int threads, ripa_solver **created,
                               ripa_error *error);
void ripa_solver_destroy(ripa_solver *solver);

/* One step of the rezoning loop, ending at `until` at the latest, and exactly there if it is near.
 * On failure the message has the time and place, and the state is the last good one. */
ripa_status ripa_solver_step(ripa_solver *solver, double until, ripa_error *error);

/* ---- Reading it; not collective ---- */

const ripa_progress *ripa_solver_progress(const ripa_solver *solver);
const ripa_flow *ripa_solver_flow(const ripa_solver *solver);
const ripa_grid *ripa_solver_grid(const ripa_solver *solver);
const ripa_basis *ripa_solver_basis(const ripa_solver *solver);

/* A cell array of RIPA_COMPONENTS * modes rows, valid for owned cells until the next step.
 * At a shore and on dry land its bottom may be flattened towards the cell's mean. */
const double *ripa_solver_state(const ripa_solver *solver);
/* A cell array of `modes` rows: the projection of the true bottom. Show this one in dry cells. */
const double *ripa_solver_terrain(const ripa_solver *solver);

/* Flux, limiters, sources, monitor, remap; null past the last. */
ripa_instance *ripa_solver_instance(ripa_solver *solver, size_t index);

typedef struct ripa_timing {
    const char *part;   /* residual, flux, limiter, source, monitor, mover, remap, ... */
    const char *plugin; /* or null */
    double seconds;     /* wall time, in the steps that this process took */
} ripa_timing;

enum { RIPA_MAX_TIMINGS = 40 };
size_t ripa_solver_timings(const ripa_solver *solver, ripa_timing timings[RIPA_MAX_TIMINGS]);

/* ---- Measuring it ---- */

typedef struct ripa_mesh_quality {
    double min_height, size_ratio;
} ripa_mesh_quality;

ripa_mesh_quality ripa_solver_mesh_quality(const ripa_solver *solver);

/* Against the problem's exact solution, for the surface (at RIPA_H), hu, hv and h theta.
 * L1 is divided by the domain's size. */
typedef struct ripa_errors {
    double l1[RIPA_UNKNOWNS], linf[RIPA_UNKNOWNS];
} ripa_errors;

ripa_status ripa_solver_errors(const ripa_solver *solver, ripa_errors *errors, ripa_error *error);

/* ---- Checkpoints ---- */

typedef enum ripa_place { RIPA_ON_RUN, RIPA_ON_CELLS, RIPA_ON_VERTICES } ripa_place;

/* `width` doubles alike on every rank, a cell array of `width` rows, or [vertex][width]. */
typedef struct ripa_memory {
    const char *name;
    ripa_place place;
    size_t width;
    double *data;
} ripa_memory;

/* All that the next steps depend on, beyond the problem and the plugins' own state; it includes
 * "state", "terrain" and "position". The pointers hold until the next step. To resume: create a
 * solver, overwrite these for owned cells and inner vertices, and call ripa_solver_restored. */
enum { RIPA_MAX_MEMORIES = 24 };
size_t ripa_solver_memories(ripa_solver *solver, ripa_memory memories[RIPA_MAX_MEMORIES]);
ripa_status ripa_solver_restored(ripa_solver *solver, ripa_error *error);

#endif
