/* exp and log without branches or tables, so that a loop over them vectorises. */
#ifndef LC_VECTOR_MATH_H
#define LC_VECTOR_MATH_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(_MSC_VER)
#define LC_INLINE static __forceinline
#define LC_NO_UNROLL
#else
/* A short loop that is unrolled first is then seldom vectorised. */
#define LC_NO_UNROLL _Pragma("GCC unroll 1")
#define LC_INLINE static inline __attribute__((always_inline))
#endif

/* ln 2 in two parts; the first is short enough that its product with an exponent is exact. */
#define LC_LN2_HIGH 0.6931471803691238
#define LC_LN2_LOW 1.9082149292705877e-10
/* Adding 1.5 * 2^52 rounds to an integer, and leaves that integer in the low bits. */
#define LC_ROUNDER 6755399441055744.0
#define LC_TWO_52 4503599627370496.0

LC_INLINE uint64_t lc_bits(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

LC_INLINE double lc_double(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* exp(r) - 1, for |r| <= ln(2) / 2. The coefficients are a Chebyshev fit. */
LC_INLINE double lc_expm1_small(double r) {
    double r2 = r * r, r4 = r2 * r2;
    double low = (0.5000000000000001 + 0.16666666666666669 * r) +
                 (0.04166666666662413 + 0.008333333333330062 * r) * r2;
    double middle = (0.0013888888917213717 + 0.00019841269863053618 * r) +
                    (2.4801521295954376e-05 + 2.7557268459997064e-06 * r) * r2;
    double high = 2.7620088445409746e-07 + 2.510038549551032e-08 * r;
    return r + r2 * (low + r4 * (middle + r4 * high));
}

/* For -708 <= x <= 709. */
LC_INLINE double lc_exp_normal(double x) {
    double rounded = x * 1.4426950408889634 + LC_ROUNDER;
    double k = rounded - LC_ROUNDER;
    double p = 1.0 + lc_expm1_small((x - k * LC_LN2_HIGH) - k * LC_LN2_LOW);
    return lc_double(lc_bits(p) + (lc_bits(rounded) << 52));
}

LC_INLINE double lc_exp(double x) {
    /* Near either end of the range, 2^128 is split off; the shift is exact there. */
    double shift = x > 600.0 ? 128.0 : (x < -600.0 ? -128.0 : 0.0);
    double factor = x > 600.0 ? 0x1p128 : (x < -600.0 ? 0x1p-128 : 1.0);
    double clamped = x > 710.0 ? 710.0 : (x < -750.0 ? -750.0 : x);
    double y = lc_exp_normal(clamped - shift * LC_LN2_HIGH);
    y = (y - y * (shift * LC_LN2_LOW) * (1.0 - 0.5 * shift * LC_LN2_LOW)) * factor;
    return x == x ? y : x;
}

/* ln(x) + offset * ln(2), for positive normal x. Uses ln(1 + f) = 2 atanh(f / (2 + f)). */
LC_INLINE double lc_log_normal(double x, double offset) {
    const uint64_t root_half = 0x3fe6a09e667f3bcdULL, one = 0x3ff0000000000000ULL;
    uint64_t moved = lc_bits(x) + (one - root_half);
    double k = lc_double((moved >> 52) | lc_bits(LC_TWO_52)) - (LC_TWO_52 + 1023.0 - offset);
    double f = lc_double((moved & 0x000fffffffffffffULL) + root_half) - 1.0;
    double s = f / (2.0 + f), q = s * s, q2 = q * q;
    double series = q * ((0.666666666666667 + 0.3999999999989924 * q) +
                         q2 * ((0.2857142862609589 + 0.2222221111514416 * q) +
                               q2 * ((0.18182890556695602 + 0.1533167403016786 * q) +
                                     q2 * 0.1461703754879165)));
    return k * LC_LN2_HIGH + (f + (k * LC_LN2_LOW - s * (f - series)));
}

LC_INLINE double lc_log(double x) {
    double y = lc_log_normal(x < 0x1p-1000 ? x * 0x1p64 : x, x < 0x1p-1000 ? -64.0 : 0.0);
    y = x < HUGE_VAL ? y : x;
    y = x < 0.0 ? (double)NAN : y;
    return x == 0.0 ? -HUGE_VAL : y;
}

/* ln(1 + x), for x above -1 and finite. The second term restores what rounding 1 + x lost. */
LC_INLINE double lc_log1p(double x) {
    double sum = 1.0 + x;
    return lc_log_normal(sum, 0.0) + (x - (sum - 1.0)) / sum;
}

/* exp(-x), for x >= 0. Beyond 700 it stays at 1e-304. */
LC_INLINE double lc_decay(double x) { return lc_exp_normal(x > 700.0 ? -700.0 : -x); }

/* 1 - exp(-x), for x >= 0. */
LC_INLINE double lc_gone(double x) {
    double half = lc_expm1_small(-0.5 * x), plain = 1.0 - lc_decay(x);
    return x < 0.69 ? -half * (2.0 + half) : plain;
}

#endif
