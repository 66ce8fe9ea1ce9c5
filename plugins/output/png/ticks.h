/* Ranges, and the round numbers that label them. */
#ifndef RIPA_PNG_TICKS_H
#define RIPA_PNG_TICKS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct ripa_range {
    double low, high;
} ripa_range;

#define RIPA_EMPTY_RANGE ((ripa_range){INFINITY, -INFINITY})

static inline bool ripa_range_is_empty(ripa_range range)
{
    return !(range.low <= range.high);
}

/* Ignores a value that is not finite. */
static inline void ripa_widen(ripa_range *range, double value)
{
    if (isfinite(value)) {
        range->low = value < range->low ? value : range->low;
        range->high = value > range->high ? value : range->high;
    }
}

static inline double ripa_span(ripa_range range)
{
    return range.high - range.low;
}

static inline double ripa_middle(ripa_range range)
{
    return 0.5 * range.low + 0.5 * range.high;
}

/* A range that an axis can show: never empty or a point, and `margin` of its span wider at each
 * end. */
ripa_range ripa_roomy(ripa_range range, bool logarithmic, double margin);

enum { RIPA_MAX_TICKS = 16, RIPA_NUMBER_LENGTH = 48 };

typedef struct ripa_ticks {
    int count;
    double at[RIPA_MAX_TICKS];
    char label[RIPA_MAX_TICKS][RIPA_NUMBER_LENGTH];
    /* What turns a label into its value, such as "×10⁻⁹ + 6"; empty if they are the same. */
    char scale[2 * RIPA_NUMBER_LENGTH];
} ripa_ticks;

/* At most `most` ticks, or three, within a range from ripa_roomy. */
ripa_ticks ripa_ticks_of(ripa_range range, bool logarithmic, int most);

/* As it is printed in a book: "−0.25", "3×10⁻¹⁵". */
void ripa_number_text(double value, int digits, char text[RIPA_NUMBER_LENGTH]);

#endif
