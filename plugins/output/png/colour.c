#include "colour.h"

#include <math.h>

enum { KNOTS = 5 };

/* Lightness, chroma and hue in degrees, at even positions. */
static const double knots[RIPA_RAMPS][KNOTS][3] = {
    [RIPA_COOL] = {{0.29, 0.12, 305},
                   {0.45, 0.11, 258},
                   {0.61, 0.10, 198},
                   {0.77, 0.16, 146},
                   {0.93, 0.17, 104}},
    [RIPA_WARM] = {{0.27, 0.12, 280},
                   {0.44, 0.16, 325},
                   {0.61, 0.18, 378},
                   {0.78, 0.15, 422},
                   {0.95, 0.13, 462}},
    [RIPA_SIGNED] = {{0.39, 0.13, 260},
                     {0.68, 0.11, 245},
                     {0.97, 0.00, 240},
                     {0.68, 0.13, 36},
                     {0.39, 0.14, 22}},
    [RIPA_LAND] = {{0.56, 0.02, 80},
                   {0.64, 0.025, 80},
                   {0.72, 0.03, 80},
                   {0.80, 0.03, 80},
                   {0.88, 0.025, 80}},
};

static uint32_t encode(double linear)
{
    linear = fmin(fmax(linear, 0), 1);
    const double value =
        linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
    return (uint32_t)lround(255 * value);
}

static ripa_colour from_oklab(double lightness, double a, double b)
{
    const double l = pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    const double m = pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    const double s = pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s) << 16U |
           encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s) << 8U |
           encode(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s);
}

ripa_colour ripa_ramp_colour(ripa_ramp ramp, double position)
{
    const double along = fmin(fmax(position, 0), 1) * (KNOTS - 1);
    const int knot = (int)fmin(along, KNOTS - 2);
    const double *from = knots[ramp][knot], *to = knots[ramp][knot + 1], t = along - knot;
    const double chroma = from[1] + t * (to[1] - from[1]);
    /* White has no hue to turn from. */
    const double turned = from[1] == 0 ? 1 : t;
    const double hue = (from[2] + turned * (to[2] - from[2])) * acos(-1) / 180;
    return from_oklab(from[0] + t * (to[0] - from[0]), chroma * cos(hue), chroma * sin(hue));
}

ripa_colour ripa_line_colour(size_t index)
{
    static const ripa_colour colours[RIPA_LINE_COLOURS] = {0x1465b0, 0xd9531e, 0x159a6c, 0xb5499b,
                                                           0xdba100, 0x52b0e0, 0x77563a};
    return colours[index % RIPA_LINE_COLOURS];
}
