/* Measures the state, block by block: budgets, extremes and the speed that limits the next step. */
#ifndef RIPA_SOLVER_SURVEY_H
#define RIPA_SOLVER_SURVEY_H

#include "solver/internal.h"

/* Null if memory runs out. It lives in the solver's pool. */
struct ripa_survey *ripa_survey_create(ripa_solver *solver);

/* `limited` is the limiters' row, or null. The result is kept until the block is surveyed again.
 * [any thread] */
void ripa_survey_block(const ripa_solver *solver, const double *state, size_t block,
                       const double *limited);

/* Puts the blocks' results into the progress and the flow, unless they are not finite. Collective.
 */
bool ripa_survey_total(ripa_solver *solver);

#endif
