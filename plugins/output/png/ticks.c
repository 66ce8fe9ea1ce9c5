#include "ticks.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Enough for a UTM northing to a tenth of a metre. Past it, labels lose their common part. */
enum { MOST_DIGITS = 8 };

/* So that a span or a ratio of two stays finite. */
static double within_reach(double value)
{
    return fmin(fmax(value, -1e150), 1e150);
}

ripa_range ripa_roomy(ripa_range range, bool logarithmic, double margin)
{
    if (ripa_range_is_empty(range) || (logarithmic && range.low < 1e-150))
        return logarithmic ? (ripa_range){1, 10} : (ripa_range){0, 1};
    range = (ripa_range){within_reach(range.low), within_reach(range.high)};
    if (logarithmic) {
        const double ratio = range.high / range.low;
        const double room = ratio < 1.001 ? 2 : pow(ratio, margin);
        return (ripa_range){range.low / room, range.high * room};
    }
    const double size = fmax(fabs(range.low), fabs(range.high));
    double room = margin * ripa_span(range);
    if (size < 1e-290)
        room = 1;
    else if (ripa_span(range) <= 64 * DBL_EPSILON * size)
        room = 0.1 * size;
    return (ripa_range){range.low - room, range.high + room};
}

static void append(char *text, const char *more)
{
    const size_t length = strlen(text);
    (void)snprintf(text + length, RIPA_NUMBER_LENGTH - length, "%s", more);
}

static void append_power(char *text, int exponent)
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    (void)snprintf(digits, sizeof digits, "%d", exponent);
    append(text, "10");
    for (const char *digit = digits; *digit; digit++)
        append(text, *digit == '-' ? "⁻" : raised[*digit - '0']);
}

static void power_text(double value, int digits, char text[RIPA_NUMBER_LENGTH])
{
    char printed[32];
    (void)snprintf(printed, sizeof printed, "%.*e", digits - 1, fabs(value));
    char *mark = strchr(printed, 'e');
    *mark = '\0';
    const double mantissa = strtod(printed, NULL);
    (void)snprintf(text, RIPA_NUMBER_LENGTH, "%s", value < 0 ? "−" : "");
    if (mantissa != 1) {
        (void)snprintf(printed, (size_t)(mark - printed) + 1, "%.*g", digits, mantissa);
        append(text, printed);
        append(text, "×");
    }
    append_power(text, (int)strtol(mark + 1, NULL, 10));
}

void ripa_number_text(double value, int digits, char text[RIPA_NUMBER_LENGTH])
{
    const double size = fabs(value);
    if (isfinite(value) && size > 0 && (size < 0.999e-3 || size >= 1e8)) {
        power_text(value, digits, text);
        return;
    }
    const int whole_digits = size >= 1 && isfinite(value) ? (int)log10(size + 0.5) + 1 : 1;
    (void)snprintf(text, RIPA_NUMBER_LENGTH, "%s%.*g", value < 0 ? "−" : "",
                   digits > whole_digits ? digits : whole_digits, size);
}

static int decade(double value)
{
    return (int)floor(log10(value) + 1e-9);
}

static double ticks_within(ripa_range range, double step)
{
    return floor(range.high / step + 1e-9) - ceil(range.low / step - 1e-9) + 1;
}

static double round_step(ripa_range range, int most)
{
    static const double factors[] = {1, 2, 5, 10, 20};
    const double unit = pow(10, decade(ripa_span(range) / most));
    size_t i = 0;
    while (i < 4 && ticks_within(range, factors[i] * unit) > most)
        i++;
    const bool too_few = i > 0 && ticks_within(range, factors[i] * unit) < 2;
    return factors[too_few ? i - 1 : i] * unit;
}

/* The number with the fewest digits in the range. */
static double roundest(ripa_range range)
{
    const double coarse = pow(10, decade(ripa_span(range)) + 1);
    const double step = ticks_within(range, coarse) >= 1 ? coarse : coarse / 10;
    return ceil(range.low / step) * step;
}

static void describe_scale(int exponent, double offset, ripa_ticks *ticks)
{
    char power[RIPA_NUMBER_LENGTH] = "", common[RIPA_NUMBER_LENGTH] = "";
    if (exponent != 0) {
        append(power, "×");
        append_power(power, exponent);
    }
    if (offset != 0)
        ripa_number_text(fabs(offset), 15, common);
    const char *sign = offset > 0 ? " + " : " − ";
    (void)snprintf(ticks->scale, sizeof ticks->scale, "%s%s%s", power, offset != 0 ? sign : "",
                   common);
}

static ripa_ticks linear_ticks(ripa_range range, int most)
{
    const double size = fmax(fabs(range.low), fabs(range.high));
    const double offset =
        size / ripa_span(range) * most > pow(10, MOST_DIGITS) ? roundest(range) : 0;
    range = (ripa_range){range.low - offset, range.high - offset};
    const double step = round_step(range, most);
    const int top = decade(fmax(fabs(range.low), fabs(range.high)));
    const int exponent = top < -3 || top >= MOST_DIGITS ? top : 0;
    const int decimals = exponent > decade(step) ? exponent - decade(step) : 0;

    ripa_ticks ticks = {.count = (int)fmin(ticks_within(range, step), RIPA_MAX_TICKS)};
    for (int i = 0; i < ticks.count; i++) {
        const double value = (ceil(range.low / step - 1e-9) + i) * step;
        ticks.at[i] = offset + value;
        (void)snprintf(ticks.label[i], RIPA_NUMBER_LENGTH, "%s%.*f", value < 0 ? "−" : "", decimals,
                       fabs(value) / pow(10, exponent));
    }
    describe_scale(exponent, offset, &ticks);
    return ticks;
}

static ripa_ticks logarithmic_ticks(ripa_range range, int most)
{
    static const double factors[] = {1, 2, 5};
    const int first = decade(range.low), last = decade(range.high);
    const double decades = log10(range.high) - log10(range.low);
    const int stride = (last - first + most - 1) / most + (last == first);
    const size_t per_decade = decades < 2 || 3 * decades <= most ? 3 : 1;
    const bool plain = first >= -3 && last <= 5;
    ripa_ticks ticks = {0};
    for (int exponent = first; exponent <= last; exponent++) {
        for (size_t i = 0; i < per_decade && exponent % stride == 0; i++) {
            const double value = factors[i] * pow(10, exponent);
            if (value < range.low || value > range.high || ticks.count == RIPA_MAX_TICKS)
                continue;
            (plain ? ripa_number_text : power_text)(value, 3, ticks.label[ticks.count]);
            ticks.at[ticks.count++] = value;
        }
    }
    return ticks.count >= 2 ? ticks : linear_ticks(range, most);
}

ripa_ticks ripa_ticks_of(ripa_range range, bool logarithmic, int most)
{
    most = most < 3 ? 3 : most;
    most = most > RIPA_MAX_TICKS ? RIPA_MAX_TICKS : most;
    return logarithmic ? logarithmic_ticks(range, most) : linear_ticks(range, most);
}
