/* Each cell's rate: the time step is cfl over the largest. */
#ifndef RIPA_SOLVER_RATES_H
#define RIPA_SOLVER_RATES_H

#include "solver/internal.h"

/* Brings one block of `solver->rate_weight` up to date with its faces. [any thread] */
void ripa_rates_measure(const ripa_solver *solver, size_t block);

typedef struct ripa_fastest {
    double rate, speed; /* of any cell, and on any face */
} ripa_fastest;

/* From the wave speeds with which the flux answered a block's batch. [any thread] */
ripa_fastest ripa_fastest_in(const ripa_solver *solver, size_t block, const double *speeds);

#endif
