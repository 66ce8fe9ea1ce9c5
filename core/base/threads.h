/* The only place that knows OpenMP. */
#ifndef RIPA_BASE_THREADS_H
#define RIPA_BASE_THREADS_H

#include <ripa/plugin.h>

enum { RIPA_MAX_THREADS = 1024 };

/* The processors that this process may use, or OMP_NUM_THREADS. */
int ripa_default_threads(void);

/* Lowers that default to this process's share of a machine that runs `ranks` of them. */
void ripa_share_processors(int ranks);

/* The caller's number in the running loop, below RIPA_MAX_THREADS; 0 outside one. */
int ripa_this_thread(void);

void ripa_parallel_for(int threads, size_t count, ripa_task *task, void *context);

#endif
