/* Runs the case's limiters, and gathers what they ask for. */
#ifndef RIPA_SOLVER_LIMITING_H
#define RIPA_SOLVER_LIMITING_H

#include "solver/internal.h"

/* Null if memory runs out. It lives in the solver's pool. */
struct ripa_limiting *ripa_limiting_create(ripa_solver *solver);

/* Brings one block up to date with the grid. [any thread] */
void ripa_limiting_measure(const ripa_solver *solver, size_t block);

/* Limits `state` in place, but for the blocks that `resting` flags, if given. `spare` may receive a
 * copy. With `survey`, each limited block is surveyed while it is in cache. Collective. */
void ripa_limit_state(ripa_solver *solver, double *state, double *spare, const uint8_t *resting,
                      bool survey);

#endif
