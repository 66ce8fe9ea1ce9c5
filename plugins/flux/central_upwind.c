/* The central-upwind flux with the anti-diffusion of Kurganov and Lin (2007), between
 * hydrostatically reconstructed states. The fan's mean state U* is given a limited jump at the
 * face:
 *
 *     F = F_hll - sL sR minmod(UR - U*, U* - UL) / (sR - sL),
 *     U* = (sR UR - sL UL - FR + FL) / (sR - sL).
 *
 * That halves hll's smearing of a contact at rest. The jump in h theta is cut back where it would
 * take theta out of the flow's range. Conservative, well balanced and positive. */
#include "fan.h"

RIPA_INLINE double minmod_about(double left, double middle, double right)
{
    const double first = middle - left, second = right - middle;
    return ripa_max(ripa_min(first, ripa_max(second, 0)), ripa_min(second, 0));
}

/* The heat that may go with the water `extra.h`, from the fan's left half to its right. */
RIPA_INLINE double bounded_heat(const ripa_flow *flow, wave_fan fan, ripa_conserved middle,
                                ripa_conserved extra)
{
    const double theta = middle.h > 0 ? middle.htheta / middle.h : 0;
    const double below = ripa_max(theta - flow->theta_min, 0);
    const double above = ripa_max(flow->theta_max - theta, 0);
    const double left = -fan.left * middle.h - extra.h, right = fan.right * middle.h + extra.h;
    const double least = theta * extra.h - ripa_min(above * left, below * right);
    const double most = theta * extra.h + ripa_min(below * left, above * right);
    return ripa_min(ripa_max(extra.htheta, least), most);
}

RIPA_INLINE ripa_conserved central_upwind_flux(const ripa_flow *flow, ripa_face face)
{
    const wave_fan fan = fan_around(face);
    const double inverse = fan.right > fan.left ? 1 / (fan.right - fan.left) : 0;
    const ripa_conserved left = ripa_side_state(face.left), right = ripa_side_state(face.right);
    const ripa_conserved middle = ripa_combine(inverse, flux_through(flow, face.left, fan.left),
                                               -inverse, flux_through(flow, face.right, fan.right));
    const double rate = -fan.left * fan.right * inverse;
    ripa_conserved extra = {rate * minmod_about(left.h, middle.h, right.h),
                            rate * minmod_about(left.hun, middle.hun, right.hun),
                            rate * minmod_about(left.hut, middle.hut, right.hut),
                            rate * minmod_about(left.htheta, middle.htheta, right.htheta)};
    extra.htheta = bounded_heat(flow, fan, middle, extra);
    return ripa_combine(1, hll_flux(flow, face, fan), 1, extra);
}

RIPA_KERNEL static void evaluate(const void *self, const ripa_flux_batch *given)
{
    (void)self;
    const ripa_flux_batch batch = *given;
    const ripa_flow flow = *given->flow;
    RIPA_SIMD
    for (size_t i = 0; i < batch.count; i++) {
        const ripa_face face = ripa_face_at(&batch, &flow, i);
        ripa_face_store(&batch, i, face, central_upwind_flux(&flow, face), fastest_signal(face));
    }
}

static const ripa_flux vtable = {.size = sizeof vtable, .evaluate = evaluate};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "flux",
    .name = "central-upwind",
    .summary = "Central-upwind flux with built-in anti-diffusion",
    .citation = "Kurganov, Noelle and Petrova (2001); Kurganov and Lin (2007)",
    .claims = RIPA_WELL_BALANCED | RIPA_POSITIVE | RIPA_ROTATION_INVARIANT,
    .vtable = &vtable,
};

RIPA_EXPORT(&plugin);
