/* Lax-Friedrichs flux between hydrostatically reconstructed states (Rusanov 1961):
 *
 *     F = (F(U*L) + F(U*R)) / 2 - a (U*R - U*L) / 2,    a = max(|un| + c),
 *
 * with the maximum over the two sides, or over the whole domain.
 * Conservative, well balanced and positive; it smears contacts more than hllc does.
 *
 * Huang, Li, Qiu and Zhang add all of F(U) - F(U*) on each side. That puts (h - h*) un into one
 * side's mass flux only, so water is lost or made wherever it flows over a step in the bottom.
 * Their form is kept as an option, for comparison. */
#include <ripa/physics.h>

enum { SPEED, CORRECTION };
enum { LOCAL, GLOBAL };
enum { PRESSURE, PRINTED };

static const ripa_param *const params[] = {
    RIPA_PARAM(.name = "speed", .type = RIPA_PARAM_CHOICE, .fallback = "local",
               .choices = "local|global", .help = "Where the largest wave speed is taken."),
    RIPA_PARAM(.name = "correction", .type = RIPA_PARAM_CHOICE, .fallback = "pressure",
               .choices = "pressure|printed",
               .help = "What each side adds at a step; the printed form does not conserve mass."),
    NULL};

/* Adds the transport of the water that the reconstruction cut off. */
static void add_cut_transport(const ripa_flux_batch *batch, size_t i, ripa_side side,
                              const double *trace, double *flux)
{
    const size_t stride = batch->stride;
    const double h = trace[RIPA_H * stride + i];
    const double cut = h > batch->flow->dry_depth ? (h - side.h) / h : 0;
    for (size_t c = 0; c < RIPA_UNKNOWNS; c++)
        flux[c * stride + i] += cut * side.un * trace[c * stride + i];
}

RIPA_KERNEL static void evaluate(const void *self, const ripa_flux_batch *given)
{
    const ripa_value *const *values = ((const ripa_setup *)self)->values;
    const ripa_flux_batch batch = *given;
    const ripa_flow flow = *given->flow;
    const double least_speed = values[SPEED]->choice == GLOBAL ? flow.wave_speed : 0;
    RIPA_SIMD
    for (size_t i = 0; i < batch.count; i++) {
        const ripa_face face = ripa_face_at(&batch, &flow, i);
        const double speed = ripa_max(face.left.speed, face.right.speed);
        const double a = ripa_max(speed, least_speed);
        /* F(U) is un U and the pressure. */
        ripa_conserved flux = ripa_combine(0.5 * (face.left.un + a), ripa_side_state(face.left),
                                           0.5 * (face.right.un - a), ripa_side_state(face.right));
        flux.hun +=
            0.5 * (ripa_side_pressure(&flow, face.left) + ripa_side_pressure(&flow, face.right));
        ripa_face_store(&batch, i, face, flux, a);
    }
    if (values[CORRECTION]->choice == PRINTED) {
        for (size_t i = 0; i < batch.count; i++) {
            const ripa_face face = ripa_face_at(given, &flow, i);
            add_cut_transport(given, i, face.left, batch.left, batch.left_flux);
            add_cut_transport(given, i, face.right, batch.right, batch.right_flux);
        }
    }
}

static const ripa_flux vtable = {.size = sizeof vtable, .evaluate = evaluate};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "flux",
    .name = "lax-friedrichs",
    .summary = "Lax-Friedrichs flux with hydrostatic reconstruction",
    .citation = "Rusanov (1961); Audusse, Bouchut, Bristeau, Klein and Perthame (2004)",
    .claims = RIPA_WELL_BALANCED | RIPA_POSITIVE | RIPA_ROTATION_INVARIANT,
    .params = params,
    .vtable = &vtable,
};

RIPA_EXPORT(&plugin);
