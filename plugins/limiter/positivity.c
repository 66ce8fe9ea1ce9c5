/* Linear scaling of h and h theta (Zhang and Shu 2010; Xing, Zhang and Shu 2010):
 *
 *     q -> mean + min(1, mean / (mean - min q)) (q - mean),
 *
 * with the minimum over the check points. The bottom correction of Huang, Li, Qiu and Zhang takes
 * from b what this adds to h, so that the surface stays flat in a lake at rest.
 *
 * Keeps means, order and positivity. It bounds neither velocity nor theta, so a moving shore needs
 * `bounds` instead. */
#include <ripa/limiting.h>

enum { BOTTOM };
enum { IN_REMAP, ALWAYS, NEVER };

static const ripa_param *const params[] = {
    RIPA_PARAM(.name = "bottom", .type = RIPA_PARAM_CHOICE, .fallback = "remap",
               .choices = "remap|always|never",
               .help = "When the bottom is corrected: at the start and in the remap, or also after "
                       "every stage, as printed, which erodes it."),
    NULL};

RIPA_INLINE void scale(int modes, const ripa_limiter_batch *batch, size_t i, int component,
                       bool correct_bottom)
{
    const ripa_vec mean = ripa_mode(batch, modes, component, 0, i);
    ripa_vec mode[RIPA_MAX_MODES], reach = {0};
    RIPA_FOR (j, 1, modes) {
        mode[j] = ripa_mode(batch, modes, component, j, i);
        reach += batch->basis->check_bound[j] * ripa_vabs(mode[j]);
    }
    if (!ripa_any(reach > mean))
        return;
    const ripa_vec factor = ripa_scaling(batch->basis, modes, mode, mean);
    const ripa_mask scaled = (reach > mean) & (factor < 1);
    RIPA_FOR (j, 1, modes) {
        ripa_set_mode(batch, modes, component, j, i, scaled, factor * mode[j]);
        if (correct_bottom)
            ripa_set_mode(batch, modes, RIPA_B, j, i, scaled,
                          ripa_mode(batch, modes, RIPA_B, j, i) + (1 - factor) * mode[j]);
    }
    ripa_mark_limited(batch, i, scaled);
}

RIPA_INLINE void limit_cells(int dim, int degree, const ripa_limiter_batch *batch,
                             bool correct_bottom)
{
    for (size_t i = 0; degree > 0 && i < batch->count; i += RIPA_LANES) {
        scale(RIPA_MODES(dim, degree), batch, i, RIPA_H, correct_bottom);
        scale(RIPA_MODES(dim, degree), batch, i, RIPA_HTHETA, false);
    }
}

RIPA_KERNEL static void limit(const void *self, const ripa_limiter_batch *given)
{
    const ripa_limiter_batch batch = *given;
    const int when = ((const ripa_setup *)self)->values[BOTTOM]->choice;
    const bool after_stage = batch.terrain && batch.flow->time > 0;
    RIPA_SPECIALISE(batch.basis, limit_cells, &batch,
                    when == ALWAYS || (when == IN_REMAP && !after_stage));
}

static const ripa_limiter vtable = {.size = sizeof vtable, .limit = limit};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "limiter",
    .name = "positivity",
    .summary = "Linear scaling of h and h theta, with the bottom correction",
    .citation = "Xing, Zhang and Shu (2010); Huang, Li, Qiu and Zhang (2022)",
    .claims = RIPA_WELL_BALANCED | RIPA_POSITIVE | RIPA_HIGH_ORDER | RIPA_ROTATION_INVARIANT,
    .params = params,
    .vtable = &vtable,
};

RIPA_EXPORT(&plugin);
