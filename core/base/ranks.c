#include "base/ranks.h"

int ripa_rank(void)
{
    return 0;
}

int ripa_rank_count(void)
{
    return 1;
}

void ripa_ranks_max(size_t count, double *values)
{
    (void)count, (void)values;
}

void ripa_ranks_add(size_t count, int64_t *values)
{
    (void)count, (void)values;
}

ripa_status ripa_ranks_agree(ripa_status status, ripa_error *error)
{
    (void)error;
    return status;
}
