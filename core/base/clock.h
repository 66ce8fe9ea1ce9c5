/* Wall and processor time. */
#ifndef RIPA_BASE_CLOCK_H
#define RIPA_BASE_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline double ripa_seconds_of(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline double ripa_wall_seconds(void)
{
    return ripa_seconds_of(CLOCK_MONOTONIC);
}

static inline double ripa_cpu_seconds(void)
{
    return ripa_seconds_of(CLOCK_PROCESS_CPUTIME_ID);
}

/* A counter of no set unit that is cheap enough to read for every block. */
static inline uint64_t ripa_ticks(void)
{
#ifdef __x86_64__
    return __builtin_ia32_rdtsc();
#else
    return (uint64_t)(1e9 * ripa_wall_seconds());
#endif
}

#endif
