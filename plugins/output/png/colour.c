#include "colour.h"

#include <math.h>
#include <stdbool.h>

enum { CONTROLS = 5, SIGNED_ABOVE = RIPA_RAMPS };

/* Bezier control points of lightness, chroma and hue in degrees. The curves are smooth and stay
 * within sRGB, since a kink or a clipped channel would show as a false contour. */
static const double curves[RIPA_RAMPS + 1][3][CONTROLS] = {
    [RIPA_COOL] = {{0.29, 0.45, 0.61, 0.77, 0.93},
                   {0.125, 0.115, 0, 0.205, 0.17},
                   {305, 265, 190, 145, 104}},
    [RIPA_WARM] = {{0.27, 0.44, 0.61, 0.78, 0.95},
                   {0.12, 0.16, 0.24, 0.12, 0.13},
                   {280, 330, 380, 420, 462}},
    [RIPA_SIGNED] = {{0.39, 0.535, 0.68, 0.825, 0.97},
                     {0.13, 0.14, 0.12, 0.07, 0},
                     {260, 253, 247, 243, 240}},
    [SIGNED_ABOVE] = {{0.97, 0.825, 0.68, 0.535, 0.39},
                      {0, 0.07, 0.15, 0.18, 0.14},
                      {45, 42, 36, 29, 22}},
    [RIPA_LAND] = {{0.56, 0.64, 0.72, 0.80, 0.88},
                   {0.02, 0.025, 0.03, 0.03, 0.025},
                   {80, 80, 80, 80, 80}},
};

static double bezier(const double control[CONTROLS], double t)
{
    const double u = 1 - t;
    return u * u * (u * u * control[0] + 4 * u * t * control[1]) + 6 * u * u * t * t * control[2] +
           t * t * (4 * u * t * control[3] + t * t * control[4]);
}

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
    double t = fmin(fmax(position, 0), 1);
    const bool above = ramp == RIPA_SIGNED && t > 0.5;
    if (ramp == RIPA_SIGNED)
        t = 2 * t - above;
    const double(*curve)[CONTROLS] = curves[above ? SIGNED_ABOVE : (int)ramp];
    const double chroma = bezier(curve[1], t), hue = bezier(curve[2], t) * acos(-1) / 180;
    return from_oklab(bezier(curve[0], t), chroma * cos(hue), chroma * sin(hue));
}

ripa_colour ripa_line_colour(size_t index)
{
    static const ripa_colour colours[RIPA_LINE_COLOURS] = {0x1465b0, 0xd9531e, 0x159a6c, 0xb5499b,
                                                           0xdba100, 0x52b0e0, 0x77563a};
    return colours[index % RIPA_LINE_COLOURS];
}
