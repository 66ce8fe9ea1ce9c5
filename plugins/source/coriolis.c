/* The Coriolis force:
 *
 *     d(hu)/dt = f hv,    d(hv)/dt = -f hu.
 *
 * It does no work. It is explicit, so it keeps the time stepper's order, and it limits the step to
 * a small part of a turn. In 1D, v is the velocity across the line. */
#include <math.h>
#include <ripa/simd.h>
#include <ripa/source.h>

/* At this f dt, the stepper takes up to 2e-5 of an inertial oscillation's amplitude in each step.
 */
static const double LARGEST_TURN = 0.15;

static const ripa_param *const params[] = {
    RIPA_PARAM(.name = "f", .type = RIPA_PARAM_FIELD,
               .help = "The Coriolis parameter, in 1 / s; a formula in y gives a beta plane."),
    NULL};

RIPA_KERNEL static void evaluate(const void *self, const ripa_source_batch *given)
{
    (void)self;
    const ripa_source_batch batch = *given;
    const size_t hu = RIPA_HU * batch.stride, hv = RIPA_HV * batch.stride;
    RIPA_SIMD
    for (size_t i = 0; i < batch.count; i++) {
        /* If the stage all but empties the cell, the force on the water that left must not act on
         * the film that stays. */
        const double h = batch.state[i], left = ripa_max(10 * batch.predicted[i], 0);
        const double f = batch.fields[i] * (left < h ? left / h : 1);
        batch.rate[hu + i] = f * batch.state[hv + i];
        batch.rate[hv + i] = -f * batch.state[hu + i];
    }
    double range[2] = {0, 0};
    ripa_widen(range, batch.count, batch.fields);
    if (batch.frequency)
        *batch.frequency = ripa_max(*batch.frequency, ripa_max(-range[0], range[1]) / LARGEST_TURN);
}

static const ripa_source vtable = {.size = sizeof vtable, .evaluate = evaluate};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "source",
    .name = "coriolis",
    .summary = "The Coriolis force of a rotating frame",
    .citation = "Ripa (1993)",
    .claims = RIPA_WELL_BALANCED | RIPA_POSITIVE | RIPA_IGNORES_TIME | RIPA_ROTATION_INVARIANT,
    .params = params,
    .vtable = &vtable,
};

RIPA_EXPORT(&plugin);
