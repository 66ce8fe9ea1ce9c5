/* Tools for kernels that vectorise across cells or points, with gcc or clang.
 *
 * Two styles work. A plain loop under RIPA_SIMD suits a formula for one point. `ripa_vec` suits a
 * kernel with inner loops over modes, or one that skips work when no lane needs it.
 * Build with -O3 -fno-math-errno -fno-trapping-math -ffp-contract=fast, as ripa.pc says. */
#ifndef RIPA_SIMD_H
#define RIPA_SIMD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Vectors are only passed to functions that are always inlined, so no calling convention applies.
 */
#pragma GCC diagnostic ignored "-Wpsabi"

/* Marks a static function to be built for baseline, AVX2 with FMA, and AVX-512; the loader picks.
 * For clang's sake it must not handle a ripa_vec itself: leave that to RIPA_INLINE functions. */
#ifndef RIPA_KERNEL
#if !defined(__x86_64__) || !defined(__gnu_linux__)
#define RIPA_KERNEL
#elif defined(__clang__)
#define RIPA_KERNEL __attribute__((target_clones("default", "fma", "avx512f")))
#else
#define RIPA_KERNEL __attribute__((target_clones("default", "arch=x86-64-v3", "arch=x86-64-v4")))
#endif
#endif

#define RIPA_INLINE static inline __attribute__((always_inline))

#ifdef __clang__
#define RIPA_SIMD _Pragma("clang loop vectorize(assume_safety)")
#define RIPA_UNROLL
#else
#define RIPA_SIMD _Pragma("GCC ivdep")
#define RIPA_UNROLL _Pragma("GCC unroll 16")
#endif

/* An unrolled loop over first <= index < end, for bounds known at compile time. */
#define RIPA_FOR(index, first, end)                                                                \
    RIPA_UNROLL                                                                                    \
    for (int index = (first), index##_end = (end); index < index##_end; index++)

/* Calls kernel(dim, degree, ...) with both as constants. `kernel` is RIPA_INLINE. */
#define RIPA_SPECIALISE(basis, kernel, ...)                                                        \
    ((basis)->dim == 1 ? RIPA_BY_DEGREE(1, (basis)->degree, kernel, __VA_ARGS__)                   \
                       : RIPA_BY_DEGREE(2, (basis)->degree, kernel, __VA_ARGS__))
#define RIPA_BY_DEGREE(dim, degree, kernel, ...)                                                   \
    ((degree) == 0   ? kernel(dim, 0, __VA_ARGS__)                                                 \
     : (degree) == 1 ? kernel(dim, 1, __VA_ARGS__)                                                 \
     : (degree) == 2 ? kernel(dim, 2, __VA_ARGS__)                                                 \
                     : kernel(dim, 3, __VA_ARGS__))

/* Not fmin() and fmax(): their rule for NaN keeps gcc from vectorising. */
RIPA_INLINE double ripa_min(double a, double b)
{
    return a < b ? a : b;
}

RIPA_INLINE double ripa_max(double a, double b)
{
    return a > b ? a : b;
}

/* Arithmetic and comparisons work lane by lane, also with a scalar. Comparisons give a mask. */
enum { RIPA_LANES = 4 };
typedef double ripa_vec __attribute__((vector_size(32)));
typedef int64_t ripa_mask __attribute__((vector_size(32)));
typedef double ripa_unaligned_vec __attribute__((vector_size(32), aligned(8)));

RIPA_INLINE ripa_vec ripa_load(const double *from)
{
    return *(const ripa_unaligned_vec *)from;
}

RIPA_INLINE void ripa_store(double *to, ripa_vec value)
{
    *(ripa_unaligned_vec *)to = value;
}

RIPA_INLINE ripa_vec ripa_splat(double value)
{
    const ripa_vec all = {value, value, value, value};
    return all;
}

RIPA_INLINE ripa_vec ripa_select(ripa_mask mask, ripa_vec yes, ripa_vec no)
{
    return (ripa_vec)(((ripa_mask)yes & mask) | ((ripa_mask)no & ~mask));
}

RIPA_INLINE bool ripa_any(ripa_mask mask)
{
    const ripa_mask folded = mask | __builtin_shufflevector(mask, mask, 2, 3, 0, 1);
    return (folded[0] | folded[1]) != 0;
}

RIPA_INLINE ripa_vec ripa_vmin(ripa_vec a, ripa_vec b)
{
    return ripa_select(a < b, a, b);
}

RIPA_INLINE ripa_vec ripa_vmax(ripa_vec a, ripa_vec b)
{
    return ripa_select(a > b, a, b);
}

RIPA_INLINE ripa_vec ripa_vabs(ripa_vec a)
{
    return (ripa_vec)((ripa_mask)a & INT64_MAX);
}

RIPA_INLINE ripa_vec ripa_vsqrt(ripa_vec a)
{
    const ripa_vec root = {__builtin_sqrt(a[0]), __builtin_sqrt(a[1]), __builtin_sqrt(a[2]),
                           __builtin_sqrt(a[3])};
    return root;
}

/* Widens range[0] to range[1] by a row of a batch. */
RIPA_INLINE void ripa_widen(double range[2], size_t count, const double *row)
{
    ripa_vec low = ripa_splat(range[0]), high = ripa_splat(range[1]);
    for (size_t i = 0; i < count; i += RIPA_LANES) {
        low = ripa_vmin(ripa_load(row + i), low);
        high = ripa_vmax(ripa_load(row + i), high);
    }
    range[0] = ripa_min(ripa_min(low[0], low[1]), ripa_min(low[2], low[3]));
    range[1] = ripa_max(ripa_max(high[0], high[1]), ripa_max(high[2], high[3]));
}

#endif
