/* Terms are added into a fixed-point number wide enough for any double (a Kulisch accumulator),
 * held as 32-bit digits in 64-bit integers so that carries can wait until the end. */
#include "base/sum.h"

#include "base/ranks.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { DIGITS = 68, NOT_FINITE = DIGITS, CELLS, COLUMNS_AT_ONCE = 8, LOWEST_EXPONENT = -1074 };
static const int64_t BASE = INT64_C(1) << 32;

static void add(int64_t *digit, double term)
{
    uint64_t bits = 0;
    memcpy(&bits, &term, sizeof bits);
    const unsigned exponent = (unsigned)(bits >> 52) & 0x7ffU;
    if (exponent == 0x7ffU) {
        digit[NOT_FINITE]++;
        return;
    }
    const uint64_t mantissa = (bits & ((UINT64_C(1) << 52) - 1)) | (uint64_t)(exponent > 0) << 52;
    const unsigned place = exponent > 0 ? exponent - 1 : 0, shift = place % 32;
    const int64_t sign = bits >> 63 ? -1 : 1;
    const uint64_t upper = mantissa >> (32 - shift);
    digit[place / 32] += sign * (int64_t)(uint32_t)(mantissa << shift);
    digit[place / 32 + 1] += sign * (int64_t)(uint32_t)upper;
    digit[place / 32 + 2] += sign * (int64_t)(upper >> 32);
}

static double rounded(int64_t *digit)
{
    if (digit[NOT_FINITE] > 0)
        return NAN;
    /* With digits in [-BASE/2, BASE/2) each value has one form, and the top digit leads. */
    int top = -1;
    for (int i = 0; i < DIGITS; i++) {
        if (digit[i] == 0)
            continue;
        if (i + 1 < DIGITS) {
            const int64_t carry = (digit[i] + BASE / 2) >> 32;
            digit[i] -= carry * BASE;
            digit[i + 1] += carry;
        }
        top = digit[i] != 0 ? i : top;
    }
    if (top < 0)
        return 0;
    const int low = top > 3 ? top - 3 : 0;
    long double value = 0;
    for (int i = top; i >= low; i--)
        value = value * (long double)BASE + (long double)digit[i];
    return ldexp((double)value, 32 * low + LOWEST_EXPONENT);
}

void ripa_exact_sum(size_t count, size_t width, const double *terms, double *total)
{
    for (size_t first = 0; first < width; first += COLUMNS_AT_ONCE) {
        const size_t columns = width - first < COLUMNS_AT_ONCE ? width - first : COLUMNS_AT_ONCE;
        int64_t digit[COLUMNS_AT_ONCE * CELLS];
        memset(digit, 0, columns * CELLS * sizeof *digit);
        for (size_t i = 0; i < count; i++)
            for (size_t k = 0; k < columns; k++)
                add(digit + k * CELLS, terms[i * width + first + k]);
        ripa_ranks_add(columns * CELLS, digit);
        for (size_t k = 0; k < columns; k++)
            total[first + k] = rounded(digit + k * CELLS);
    }
}
