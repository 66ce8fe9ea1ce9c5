/* Boundary faces in a block's batch of traces. [any thread] */
#ifndef RIPA_SOLVER_BOUNDARY_H
#define RIPA_SOLVER_BOUNDARY_H

#include "solver/internal.h"

/* Whether the block has a boundary through which the case can drive the water. */
bool ripa_boundary_drives(const ripa_solver *solver, size_t block);

/* Writes the states that the flux is to see, and widens `theta_range` by what flows in. */
ripa_status ripa_boundary_states(const ripa_solver *solver, size_t block, const double *state,
                                 double *trace, double theta_range[2], ripa_error *error);

/* Once the flux has answered: seals the walls, and adds the rates at which mass and heat come in.
 */
void ripa_boundary_inflow(const ripa_solver *solver, size_t block, const ripa_flux_batch *batch,
                          double inflow[2]);

#endif
