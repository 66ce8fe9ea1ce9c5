/* The processes that share a run. Every call but the first two is collective. */
#ifndef RIPA_BASE_RANKS_H
#define RIPA_BASE_RANKS_H

#include <ripa/status.h>
#include <stddef.h>

int ripa_rank(void);
int ripa_rank_count(void);

/* Replace each value by its maximum or sum over all ranks. */
void ripa_ranks_max(size_t count, double *values);
void ripa_ranks_add(size_t count, int64_t *values);

/* If any rank has failed, all return the status and message of the lowest such rank. */
ripa_status ripa_ranks_agree(ripa_status status, ripa_error *error);

#endif
