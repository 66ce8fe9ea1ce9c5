#include "solver/internal.h"

static ripa_timing timing_of(const ripa_solver *solver, int part)
{
    const ripa_instance *instance = NULL;
    static const char *const NAMES[] = {"residual", "flux",  "neighbours", "survey", "monitor",
                                        "mover",    "remap", "bottom",     "limiter"};
    if (part >= RIPA_PART_LIMITER)
        instance = part >= RIPA_PART_SOURCE ? &solver->source[part - RIPA_PART_SOURCE]
                                            : &solver->limiter[part - RIPA_PART_LIMITER];
    else if (part == RIPA_PART_FLUX || part == RIPA_PART_MONITOR || part == RIPA_PART_REMAP)
        instance = part == RIPA_PART_FLUX      ? &solver->flux
                   : part == RIPA_PART_MONITOR ? &solver->monitor
                                               : &solver->remap;
    const ripa_profile *profile = &solver->profile;
    double ticks = 0;
    for (int thread = 0; thread < profile->threads; thread++)
        ticks += (double)profile->ticks[thread][part];
    return (ripa_timing){
        part >= RIPA_PART_SOURCE ? "source"
                                 : NAMES[part < RIPA_PART_LIMITER ? part : RIPA_PART_LIMITER],
        instance && instance->plugin ? instance->plugin->name : NULL,
        profile->step_seconds * ticks / ((double)profile->step_ticks * profile->threads)};
}

size_t ripa_solver_timings(const ripa_solver *solver, ripa_timing timings[RIPA_MAX_TIMINGS])
{
    size_t count = 0;
    double rest = solver->profile.step_seconds;
    for (int part = 0; solver->profile.step_ticks > 0 && part < RIPA_PARTS; part++) {
        timings[count] = timing_of(solver, part);
        rest -= timings[count].seconds;
        count += timings[count].seconds > 0;
    }
    if (rest > 0)
        timings[count++] = (ripa_timing){"other", NULL, rest};
    return count;
}
