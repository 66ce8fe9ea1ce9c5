/* frozen-limiter: a limiter. As it stands, Barth and Jespersen's: each variable's higher modes are
 * scaled until its values on the cell's faces lie within the range of the neighbours' means.
 *
 * It limits h + b and h theta + theta b in place of h and h theta, so a lake stays at rest.
 * These plain loops serve any dimension and degree; <ripa/limiting.h> has vectorised tools. */
#include <ripa/limiter.h>
#include <ripa/simd.h>

/* A case sets these as {name: frozen-limiter, slack: 0.1}; the host has checked the values. */
enum { SLACK };
static const ripa_param *const params[] = {
    RIPA_PARAM(.name = "slack", .type = RIPA_PARAM_REAL, .fallback = "0", .min = 0, .max = 10,
               .help = "The overshoot allowed, as a part of the neighbours' range."),
    NULL};

/* Limits component c of cell i, plus `weight` times the bottom. Row r of the batch is at
 * [r * stride + i], and mode j of component c is row c * modes + j. */
static void limit_variable(const ripa_limiter_batch *batch, size_t i, size_t c, double weight,
                           double slack)
{
    const ripa_basis *basis = batch->basis;
    const size_t stride = batch->stride, modes = (size_t)basis->modes;
    double *q = batch->state + c * modes * stride + i;
    const double *b = batch->state + RIPA_B * modes * stride + i;

    double below = 0, above = 0; /* the neighbours' means, less ours */
    for (size_t f = 0; f < (size_t)basis->corners; f++) {
        const double *mean = batch->neighbour_mean + f * RIPA_COMPONENTS * stride + i;
        const double step = mean[c * stride] - q[0] + weight * (mean[RIPA_B * stride] - b[0]);
        below = ripa_min(below, step);
        above = ripa_max(above, step);
    }
    const double margin = slack * (above - below);

    double factor = 1;
    for (size_t p = 0; p < (size_t)(basis->corners * basis->face_points); p++) {
        double deviation = 0;
        for (size_t j = 1; j < modes; j++)
            deviation +=
                basis->face_value[p * modes + j] * (q[j * stride] + weight * b[j * stride]);
        if (deviation > above + margin)
            factor = ripa_min(factor, (above + margin) / deviation);
        if (deviation < below - margin)
            factor = ripa_min(factor, (below - margin) / deviation);
    }
    if (factor == 1)
        return;

    /* Never write mode 0: it is the mean, which is conserved and which other threads read. */
    for (size_t j = 1; j < modes; j++)
        q[j * stride] = factor * (q[j * stride] + weight * b[j * stride]) - weight * b[j * stride];
    batch->limited[i] = 1;
}

/* Many threads call this at once: write to nothing but the batch. */
static void limit(const void *self, const ripa_limiter_batch *batch)
{
    const ripa_setup *setup = self;
    const size_t component = (size_t)batch->basis->modes * batch->stride;
    for (size_t i = 0; i < batch->count; i++) {
        const double h = batch->state[RIPA_H * component + i];
        if (h <= batch->flow->dry_depth)
            continue;
        const double theta = batch->state[RIPA_HTHETA * component + i] / h;
        const double weight[RIPA_UNKNOWNS] = {[RIPA_H] = 1, [RIPA_HTHETA] = theta};
        for (size_t c = 0; c < RIPA_UNKNOWNS; c++)
            limit_variable(batch, i, c, weight[c], setup->values[SLACK]->number);
    }
}

/* Without this `needs`, neighbour_mean is null and the limiter also runs inside the remap. */
static const ripa_limiter vtable = {
    .size = sizeof vtable, .needs = RIPA_NEEDS_NEIGHBOUR_MEANS, .limit = limit};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "limiter",
    .name = "frozen-limiter",
    .summary = "Scales each cell into the range of its neighbours' means",
    /* Claim only what is true: `ripa plugin check` tests each. */
    .claims = RIPA_WELL_BALANCED,
    .params = params,
    .vtable = &vtable,
};

RIPA_EXPORT(&plugin);
