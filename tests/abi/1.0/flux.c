/* frozen-flux: a flux. As it stands, Rusanov's:
 *
 *     F = (F(left) + F(right)) / 2 - a (right - left) / 2,    a = dissipation * max(|un| + c).
 *
 * <ripa/physics.h> sets both sides on one bottom and in the face's own frame, and adds the force of
 * the step. So write the flux for a flat bottom in 1D: it will keep a lake at rest, in 2D too. */
#include <ripa/physics.h>

/* A case sets these as {name: frozen-flux, dissipation: 1.5}; the host has checked the values. */
enum { DISSIPATION };
static const ripa_param *const params[] = {
    RIPA_PARAM(.name = "dissipation", .type = RIPA_PARAM_REAL, .fallback = "1", .min = 1, .max = 10,
               .help = "A factor on the wave speed."),
    NULL};

/* Many threads call this at once: write to nothing but the batch. RIPA_KERNEL builds it for AVX2
 * and AVX-512 too, and RIPA_SIMD lets the loop vectorise. */
RIPA_KERNEL static void evaluate(const void *self, const ripa_flux_batch *given)
{
    const ripa_setup *setup = self;
    const double dissipation = setup->values[DISSIPATION]->number;
    const ripa_flux_batch batch = *given; /* copies stay in registers */
    const ripa_flow flow = *given->flow;
    RIPA_SIMD
    for (size_t i = 0; i < batch.count; i++) {
        /* Each side has h, un, ut, theta and c; all are zero where it is dry. */
        const ripa_face face = ripa_face_at(&batch, &flow, i);
        const double speed = dissipation * ripa_max(face.left.speed, face.right.speed);
        const ripa_conserved mean = ripa_combine(0.5, ripa_side_flux(&flow, face.left), 0.5,
                                                 ripa_side_flux(&flow, face.right));
        const ripa_conserved jump =
            ripa_combine(1, ripa_side_state(face.right), -1, ripa_side_state(face.left));
        const ripa_conserved flux = ripa_combine(1, mean, -0.5 * speed, jump);
        ripa_face_store(&batch, i, face, flux, speed); /* the speed sets the time step */
    }
}

static const ripa_flux vtable = {.size = sizeof vtable, .evaluate = evaluate};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "flux",
    .name = "frozen-flux",
    .summary = "Rusanov flux with adjustable dissipation",
    /* Claim only what is true: `ripa plugin check` tests each. */
    .claims = RIPA_WELL_BALANCED | RIPA_POSITIVE | RIPA_ROTATION_INVARIANT,
    .params = params,
    .vtable = &vtable,
};

RIPA_EXPORT(&plugin);
