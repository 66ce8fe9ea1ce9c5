#include "base/threads.h"

#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

static _Thread_local int this_thread;

int ripa_default_threads(void)
{
    const int threads = omp_get_max_threads();
    return threads < RIPA_MAX_THREADS ? threads : RIPA_MAX_THREADS;
}

void ripa_share_processors(int ranks)
{
    const long share = sysconf(_SC_NPROCESSORS_ONLN) / ranks;
    if (!getenv("OMP_NUM_THREADS") && share < omp_get_max_threads())
        omp_set_num_threads(share > 1 ? (int)share : 1);
}

int ripa_this_thread(void)
{
    return this_thread;
}

void ripa_parallel_for(int threads, size_t count, ripa_task *task, void *context)
{
    if (threads <= 1 || count <= 1) {
        for (size_t i = 0; i < count; i++)
            task(context, i, 0);
        return;
    }
    /* Tasks are taken in runs, as threads come free: skipped blocks cluster, so halves would be
     * uneven, and neighbouring blocks share what they have brought into cache. */
    /* NOLINTNEXTLINE(clang-analyzer-deadcode.DeadStores): the schedule reads it */
    const size_t run = 1 + count / (16 * (size_t)threads);
#pragma omp parallel num_threads(threads)
    {
        this_thread = omp_get_thread_num();
#pragma omp for schedule(dynamic, run) nowait
        for (size_t i = 0; i < count; i++)
            task(context, i, this_thread);
    }
}
