/* Numbers, near misses and growing strings. */
#include "base/text.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* A program that embeds the solver may have set any locale. */
static locale_t c_locale;

static void make_c_locale(void)
{
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

static locale_t plain_locale(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, make_c_locale);
    return c_locale;
}

static const char *skip_digits(const char *text)
{
    while (*text >= '0' && *text <= '9')
        text++;
    return text;
}

const char *ripa_scan_number(const char *text, double *value)
{
    const char *digits = text + (*text == '+' || *text == '-');
    const char *first = digits + (*digits == '.');
    if (skip_digits(first) == first || (digits[0] == '0' && (digits[1] | 0x20) == 'x'))
        return NULL;
    char *end = NULL;
    *value = strtod_l(text, &end, plain_locale());
    return isfinite(*value) ? end : NULL;
}

bool ripa_parse_number(const char *text, double *value)
{
    const char *end = ripa_scan_number(text, value);
    return end && *end == '\0';
}

/* Twelve roundings at the most, so right to a part in 1e18 with a mantissa of 64 bits. */
static long double times_ten_to(long double value, int power)
{
    static const long double exact[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                        1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                        1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                        1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    for (; power > 27; power -= 27)
        value *= exact[27];
    return value * exact[power];
}

/* The fewest digits, from 15 to 17, that are surely nearer to `size` than to any other double, as
 * a number of 17 digits. `exponent` is that of the first. */
static uint64_t significant_digits(double size, int *exponent)
{
    *exponent = (int)floor(ilogb(size) * 0.30102999566398120);
    long double scaled = times_ten_to(size, 16 - *exponent);
    if (scaled >= 1e17L)
        scaled = times_ten_to(size, 16 - ++*exponent);
    const int64_t nearest = llrintl(scaled);
    const double rest = (double)(scaled - nearest);
    const double leeway = (double)nearest * (0.5 * ((size - nextafter(size, 0)) / size) - 1e-18);
    int64_t digits = nearest;
    for (int64_t unit = 10; unit <= 100; unit *= 10) {
        const int64_t rounded = (nearest + unit / 2 - (rest < 0)) / unit * unit;
        if (fabs((double)(rounded - nearest) - rest) < leeway)
            digits = rounded;
    }
    const bool carried = digits >= 100000000000000000;
    *exponent += carried;
    return carried ? digits / 10 : digits;
}

/* In the style of %g, and many times faster: a run writes a row of numbers at every step. */
static void write_plainly(double value, char *out)
{
    int exponent = 0, count = 17;
    uint64_t rest = value == 0 ? 0 : significant_digits(fabs(value), &exponent);
    char digit[17];
    for (int i = count - 1; i >= 0; i--, rest /= 10)
        digit[i] = (char)('0' + rest % 10);
    while (count > 1 && digit[count - 1] == '0')
        count--;
    const int first = exponent < -4 ? 0 : exponent; /* the first digit's place */
    if (signbit(value))
        *out++ = '-';
    for (int place = first > 0 ? first : 0; place >= 0 || first - place < count; place--) {
        if (place == -1)
            *out++ = '.';
        *out++ = (char)(place > first ? '0' : digit[first - place]);
    }
    if (exponent < -4) {
        out = stpcpy(out, "e-");
        for (int unit = exponent <= -100 ? 100 : 10; unit > 0; unit /= 10)
            *out++ = (char)('0' + -exponent / unit % 10);
    }
    *out = '\0';
}

ripa_digits ripa_number(double value)
{
    ripa_digits digits;
    if (LDBL_MANT_DIG >= 64 && (value == 0 || (fabs(value) > 1e-290 && fabs(value) < 1e15))) {
        write_plainly(value, digits.text);
        return digits;
    }
    const locale_t before = uselocale(plain_locale());
    /* %g drops trailing zeros, so 15 digits also cover every shorter form. */
    for (int precision = 15; precision <= 17; precision++) {
        (void)snprintf(digits.text, sizeof digits.text, "%.*g", precision, value);
        if (strtod(digits.text, NULL) == value)
            break;
    }
    (void)uselocale(before);
    return digits;
}

double ripa_multiple(double count, double interval)
{
    char digits[40];
    double product = count * interval;
    ripa_format(digits, sizeof digits, "%.15g", product);
    (void)ripa_parse_number(digits, &product);
    return product;
}

enum { LONGEST_WORD = 64 };

static int folded(char letter)
{
    return letter == '_' ? '-' : letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter;
}

static size_t lesser(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours, blind to letter case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    unsigned char cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = cost[i - 1][j - 1] + (size_t)(folded(a[i - 1]) != folded(b[j - 1]));
                best = lesser(best, 1 + lesser(cost[i - 1][j], cost[i][j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = lesser(best, cost[i - 2][j - 2] + 1U);
            cost[i][j] = (unsigned char)best;
        }
    return cost[a_length][b_length];
}

void ripa_guess_offer(ripa_guess *guess, const char *candidate)
{
    const size_t typed = strlen(guess->word), offered = strlen(candidate);
    if (typed > LONGEST_WORD || offered > LONGEST_WORD)
        return;
    const size_t distance = edit_distance(guess->word, typed, candidate, offered);
    const size_t shorter = lesser(typed, offered);
    const bool is_near = distance < shorter && distance <= 1 + shorter / 4;
    const bool is_prefix = shorter >= 3 && strncmp(guess->word, candidate, shorter) == 0;
    if (!(is_near || is_prefix) || (guess->hint[0] && distance >= guess->distance))
        return;
    guess->distance = distance;
    (void)snprintf(guess->hint, sizeof guess->hint, " (did you mean '%s'?)", candidate);
}

/* vsnprintf() with a decimal point whatever the locale. */
__attribute__((format(printf, 3, 0))) static size_t print(char *to, size_t room, const char *format,
                                                          va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    const locale_t before = uselocale(plain_locale());
    const int length = vsnprintf(to, room, format, copy);
    (void)uselocale(before);
    va_end(copy);
    return length > 0 ? (size_t)length : 0;
}

void ripa_format(char *to, size_t room, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)print(to, room, format, arguments);
    va_end(arguments);
}

static bool reserve(ripa_buffer *buffer, size_t needed)
{
    if (needed > buffer->capacity && !buffer->failed) {
        char *larger = realloc(buffer->data, 2 * needed);
        buffer->failed = !larger;
        if (larger) {
            buffer->data = larger;
            buffer->capacity = 2 * needed;
        }
    }
    return !buffer->failed;
}

void ripa_append(ripa_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = print(NULL, 0, format, arguments);
    if (reserve(buffer, buffer->length + length + 1))
        buffer->length += print(buffer->data + buffer->length, length + 1, format, arguments);
    va_end(arguments);
}

char *ripa_pool_format(ripa_pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = print(NULL, 0, format, arguments);
    char *text = ripa_pool_allocate(pool, length + 1, 1);
    if (text)
        (void)print(text, length + 1, format, arguments);
    va_end(arguments);
    return text;
}
