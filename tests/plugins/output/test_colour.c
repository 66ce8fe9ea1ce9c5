#include "../../../plugins/output/png/colour.h"

#include <criterion/criterion.h>
#include <math.h>

/* CIE L*, which owes nothing to the Oklab that the ramps are made in. */
static double lightness(ripa_ramp ramp, double position)
{
    static const double weight[3] = {0.2126, 0.7152, 0.0722};
    double luminance = 0;
    for (unsigned c = 0; c < 3; c++) {
        const double value = ripa_channel(ripa_ramp_colour(ramp, position), c) / 255.0;
        luminance +=
            weight[c] * (value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4));
    }
    return 116 * cbrt(luminance) - 16;
}

static void expect_even_rise(ripa_ramp ramp, double from, double to)
{
    enum { STEPS = 10 };
    const double mean = (lightness(ramp, to) - lightness(ramp, from)) / STEPS;
    cr_assert_gt(mean, 6);
    for (int i = 0; i < STEPS; i++) {
        const double step = (to - from) / STEPS;
        const double rise =
            lightness(ramp, from + (i + 1) * step) - lightness(ramp, from + i * step);
        cr_expect_float_eq(rise, mean, 0.2 * mean, "ramp %d, step %d: %g for %g", ramp, i, rise,
                           mean);
    }
}

Test(colour, equal_steps_of_a_ramp_are_equal_steps_in_lightness)
{
    expect_even_rise(RIPA_COOL, 0, 1);
    expect_even_rise(RIPA_WARM, 0, 1);
    expect_even_rise(RIPA_SIGNED, 0, 0.5);
    expect_even_rise(RIPA_SIGNED, 1, 0.5);
}
