/* Keeps a step from passing over a shower or a flood that a case gives as a function of time. */
#ifndef RIPA_SOLVER_SERIES_H
#define RIPA_SOLVER_SERIES_H

#include "solver/problem.h"

/* `dt`, halved until it follows each source's field and each discharge that varies in time alone.
 */
double ripa_step_along_series(const ripa_problem *problem, size_t boundaries, double time,
                              double dt);

#endif
