/* A step integrates a series by Simpson's rule. Waves need not bound it: on land that is dry or
 * under a film they are far slower than a storm. */
#include "solver/series.h"

#include <math.h>

/* Of the series' largest value times the step that the waves allow. */
static const double TOLERATED_MISS = 1e-3;

/* How far the step's three samples miss the series' mean, as a part of its largest value. */
static double miss_of(const ripa_field *series, double time, double dt)
{
    enum { PARTS = 32, COUNT = PARTS + 1 };
    double at[RIPA_AT_ROWS][COUNT] = {{0}}, value[COUNT], mean = 0, largest = 0;
    for (int i = 0; i < COUNT; i++)
        at[RIPA_AT_T][i] = time + dt * i / PARTS;
    series->evaluate(series->self, COUNT, COUNT, (const double *)at, value);
    for (int i = 0; i < COUNT; i++) {
        mean += (i % PARTS == 0 ? 1 : 2 + 2 * (i % 2)) * value[i] / (3 * PARTS);
        largest = fmax(largest, fabs(value[i]));
    }
    const double sampled = (value[0] + 4 * value[PARTS / 2] + value[PARTS]) / 6;
    return largest > 0 ? fabs(sampled - mean) / largest : 0;
}

static double follow(const ripa_field *field, double time, double allowed, double dt)
{
    while (field && field->uses == 1U << RIPA_AT_T &&
           miss_of(field, time, dt) * dt > TOLERATED_MISS * allowed)
        dt /= 2;
    return dt;
}

double ripa_step_along_series(const ripa_problem *problem, size_t boundaries, double time,
                              double dt)
{
    const double allowed = dt;
    for (const ripa_choice *source = problem->source; source < problem->source + problem->sources;
         source++)
        for (size_t i = 0; i < source->module->params; i++)
            if (source->module->plugin.params[i]->type == RIPA_PARAM_FIELD)
                dt = follow(source->values[i]->field, time, allowed, dt);
    for (size_t i = 0; i < boundaries; i++)
        if (problem->boundaries[i].type == RIPA_DISCHARGE)
            dt = follow(problem->boundaries[i].discharge, time, allowed, dt);
    return dt;
}
