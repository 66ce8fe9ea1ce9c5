/* Linear friction. */
#include "faulty.h"

#include <ripa/source.h>

#define KIND "source"
#define CLAIMS (RIPA_WELL_BALANCED | RIPA_POSITIVE | RIPA_IGNORES_TIME | RIPA_ROTATION_INVARIANT)

static void evaluate(const void *self, const ripa_source_batch *batch)
{
    const size_t stride = batch->stride;
    for (size_t i = 0; i < batch->count; i++) {
        double drag = has(self, "reads-the-clock") ? batch->flow->time : 1;
        drag /= has(self, "divides-by-zero") ? batch->state[i] : 1;
        for (size_t c = RIPA_HU; c <= RIPA_HV; c++)
            batch->rate[c * stride + i] = -drag * batch->state[c * stride + i];
        batch->rate[RIPA_HU * stride + i] += has(self, "blows-east") ? batch->state[i] : 0;
        batch->rate[RIPA_HTHETA * stride + i] = has(self, "heats") ? batch->state[i] : 0;
        batch->rate[i] = has(self, "overdraws") ? -1e-3 : 0;
    }
}

static const ripa_source vtable = {.size = sizeof vtable, .evaluate = evaluate};

RIPA_EXPORT(FAULTY("sound"), FAULTY("divides-by-zero"), FAULTY("reads-the-clock"),
            FAULTY("blows-east"), FAULTY("heats"), FAULTY("overdraws"));
