/* What carries bytes between ranks: MPI, or sockets between forked processes. */
#ifndef RIPA_BASE_TRANSPORT_H
#define RIPA_BASE_TRANSPORT_H

#include "base/ranks.h"

typedef enum ripa_reduction { RIPA_REDUCE_MAX, RIPA_REDUCE_ADD } ripa_reduction;

/* The calls are those of ranks.h. They do not return if a rank is lost. */
typedef struct ripa_transport {
    int rank, count;
    void (*post)(size_t count, const ripa_message *messages);
    void (*poll)(void);
    void (*wait)(void);
    void (*reduce)(ripa_reduction how, size_t count, int64_t *values);
    void (*broadcast)(int from, size_t bytes, void *data);
} ripa_transport;

/* Null to be alone again. */
void ripa_ranks_use(const ripa_transport *chosen);

#endif
