/* The moving mesh: metric, new mesh, remap, and the bottom made true again. Collective. */
#ifndef RIPA_SOLVER_REZONE_H
#define RIPA_SOLVER_REZONE_H

#include "solver/solver.h"

typedef struct ripa_rezoner ripa_rezoner;

/* Called once the solver has its instances and its initial state on the layout's mesh. Adapts the
 * mesh to the initial data. */
ripa_status ripa_rezoner_create(ripa_solver *solver, ripa_rezoner **rezoner, ripa_error *error);
void ripa_rezoner_destroy(ripa_rezoner *rezoner);

/* Called before every step; moves the mesh and remaps the state when that is due. */
ripa_status ripa_rezone(ripa_solver *solver, ripa_error *error);

/* What a checkpoint must hold of it. */
size_t ripa_rezoner_memories(ripa_rezoner *rezoner, ripa_memory *memories);

#endif
