/* The loops that are compiled once for each instruction set. */
#ifndef LC_KERNELS_H
#define LC_KERNELS_H

#include <stddef.h>
#include <stdint.h>

#include "weibull_step.h"

/* Samples fitted side by side. Several vectors wide, to hide the latency of exp. */
#define LC_LANES 16

/* Up to LC_LANES progressive samples. Strides count elements. */
typedef struct {
    const double *times;
    const int64_t *removed;
    ptrdiff_t samples, failures;
    ptrdiff_t time_sample_stride, time_stride, removed_sample_stride, removed_stride;
} lc_batch;

typedef struct {
    void (*exp)(const double *x, double *out, ptrdiff_t n);
    /* out = ln(x / divisor) */
    void (*log_ratio)(const double *x, double divisor, double *out, ptrdiff_t n);
    /* x = factor * x^exponent */
    void (*scaled_power)(double *x, double exponent, double factor, ptrdiff_t n);
    /* out += factor * x */
    void (*add_scaled)(const double *x, double factor, double *out, ptrdiff_t n);
    /* out = {least, greatest} */
    void (*extremes)(const double *x, ptrdiff_t n, double out[2]);
    /* sums[j] = sum w y^j over the rows that failed. With w NULL the weights are 1;
       with `failed` NULL every row is one failure. */
    void (*failure_sums)(const double *y, const double *w, const uint8_t *failed, ptrdiff_t n,
                         double sums[3]);
    /* sums[j] = sum w exp(shape y) (y - centre)^j, for y <= 0; w may be NULL for all ones */
    void (*tilted_sums)(const double *y, const double *w, ptrdiff_t n, double shape,
                        double centre, double sums[LC_MOMENTS]);
    /* scratch holds 2 * LC_LANES * failures. A lane that is not ordinary gets a NaN shape. */
    void (*weibull_lanes)(const lc_batch *batch, double *scratch,
                          double out[LC_OUTPUTS][LC_LANES]);
} lc_kernels;

extern const lc_kernels lc_kernels_baseline, lc_kernels_avx2, lc_kernels_avx512;

#endif
