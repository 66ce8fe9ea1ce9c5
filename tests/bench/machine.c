/* Prints what one core can do: GFlop/s of fused multiply-adds, and GB/s of a = b + s c on arrays
 * far larger than the caches, at 24 bytes an item. Each is the best of several tries. */
#include "base/clock.h"

#include <math.h>
#include <ripa/simd.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __AVX512F__
enum { LANES = 8 };
#else
enum { LANES = 4 };
#endif
typedef double widest __attribute__((vector_size(8 * LANES)));

/* Enough independent chains to hide the latency of two units. */
enum { CHAINS = 12, ROUNDS = 10000000, ITEMS = 1 << 25, TRIES = 7 };

static volatile double opaque = 0.999;

static double flops_a_second(void)
{
    const widest zero = {0}, factor = zero + opaque, term = zero + opaque;
    widest chain[CHAINS];
    RIPA_FOR (i, 0, CHAINS)
        chain[i] = zero + (double)i;
    const double start = ripa_cpu_seconds();
    for (int round = 0; round < ROUNDS; round++) {
        RIPA_FOR (i, 0, CHAINS)
            chain[i] = chain[i] * factor + term;
    }
    RIPA_FOR (i, 1, CHAINS)
        chain[0] += chain[i];
    RIPA_FOR (lane, 0, LANES)
        opaque = fmin(opaque, chain[0][lane]);
    return 2.0 * LANES * CHAINS * ROUNDS / (ripa_cpu_seconds() - start);
}

static double bytes_a_second(double *restrict a, const double *restrict b, const double *restrict c)
{
    const double start = ripa_cpu_seconds(), scale = opaque;
    for (size_t i = 0; i < ITEMS; i++)
        a[i] = b[i] + scale * c[i];
    opaque = fmin(opaque, a[(size_t)(opaque * ITEMS)]);
    return 24.0 * ITEMS / (ripa_cpu_seconds() - start);
}

int main(void)
{
    double *a = malloc(sizeof *a * 3 * ITEMS), flops = 0, bytes = 0;
    if (!a)
        return 1;
    double *b = a + ITEMS, *c = b + ITEMS;
    for (size_t i = 0; i < ITEMS; i++)
        a[i] = b[i] = c[i] = 1;
    for (int i = 0; i < TRIES; i++) {
        flops = fmax(flops, flops_a_second());
        bytes = fmax(bytes, bytes_a_second(a, b, c));
    }
    printf("%.2f %.2f\n", 1e-9 * flops, 1e-9 * bytes);
    free(a);
    return 0;
}
