/* Newtonian heating or cooling towards a field (Haney 1971):
 *
 *     d(h theta)/dt = rate h (target - theta).
 *
 * With z = rate dt, the new theta's weight in the term is z^2 / (1 + z^2), so it is explicit where
 * it is mild and implicit where it is stiff. theta never passes the target. Mass is untouched. */
#include <math.h>
#include <ripa/simd.h>
#include <ripa/source.h>

enum { THETA, RATE };

static const ripa_param *const params[] = {
    RIPA_PARAM(.name = "theta", .type = RIPA_PARAM_FIELD, .min = 1e-300, .max = INFINITY,
               .help = "The theta to relax towards."),
    RIPA_PARAM(.name = "rate", .type = RIPA_PARAM_FIELD, .min = 0, .max = 1e100,
               .help = "One over the time scale; 0 leaves theta alone."),
    NULL};

RIPA_KERNEL static void evaluate(const void *self, const ripa_source_batch *given)
{
    (void)self;
    const ripa_source_batch batch = *given;
    const size_t eta = RIPA_HTHETA * batch.stride;
    const double *target = batch.fields + THETA * batch.stride;
    const double *rate = batch.fields + RATE * batch.stride;
    const double dry = batch.flow->dry_depth;
    RIPA_SIMD
    for (size_t i = 0; i < batch.count; i++) {
        const double z = rate[i] * batch.dt, h = batch.state[i], h_ahead = batch.predicted[i];
        /* Where the step changes the depth by much, as at a shore, the old state could ask for more
         * heat than the new one can give. */
        const double change = h > dry ? ripa_min(ripa_max(1 - h_ahead / h, 0), 1) : 1;
        const double implicit = ripa_max(z * z / (1 + z * z), change * change);
        const double lack = (1 - implicit) * (target[i] * h - batch.state[eta + i]) +
                            implicit * (target[i] * h_ahead - batch.predicted[eta + i]);
        batch.rate[eta + i] = rate[i] * lack / (1 + implicit * z);
    }
    ripa_widen(batch.theta_range, batch.count, target);
}

static const ripa_source vtable = {.size = sizeof vtable, .evaluate = evaluate};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "source",
    .name = "relaxation",
    .summary = "Relaxes theta towards a field, at any rate",
    .citation = "Haney (1971)",
    .claims = RIPA_POSITIVE | RIPA_IGNORES_TIME | RIPA_ROTATION_INVARIANT,
    .params = params,
    .vtable = &vtable,
};

RIPA_EXPORT(&plugin);
