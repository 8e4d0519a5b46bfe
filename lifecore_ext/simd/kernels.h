/* The loops that are compiled once for each instruction set. */
#ifndef LC_KERNELS_H
#define LC_KERNELS_H

#include <stddef.h>
#include <stdint.h>

#include "standard_laws.h"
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

/* The length of the arrays that standard_sums takes is a multiple of this. */
#define LC_WIDTH 8
/* A log-likelihood in two parameters p and q: its value, gradient and Hessian. */
enum { LC_VALUE, LC_P, LC_Q, LC_PP, LC_PQ, LC_QQ, LC_SUMS };
/* The law of a lane is one of the standard three, or this. */
enum { LC_GAMMA = LC_NORMAL + 1 };

/* LC_LANES samples side by side: row i of a sample is at [i * LC_LANES + lane] in each array.
   A short sample is filled out with rows of no weight. The arrays are overwritten. */
typedef struct {
    double *time;    /* when the row failed, or was last seen running */
    double *failed;  /* the number that failed */
    double *running; /* the number that were withdrawn */
    /* Only if `inspected`. A failure then lies between `time` and `end`; or, where `unseen` is 1,
       before `end`, which `time` equals. */
    double *end, *unseen;
    double *work;
    ptrdiff_t rows;
    int law, log_time, inspected;
} lc_lanes;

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
    /* x = location + spread * z, or the exp of that, z being where the law has the hazard x */
    void (*standard_times)(int law, double *x, double location, double spread, int in_logs,
                           ptrdiff_t n);
    /* The sum of w ln S(p + q y), with its derivatives. */
    void (*standard_sums)(int law, const double *y, const double *w, ptrdiff_t n, double p,
                          double q, double sums[LC_SUMS]);
    /* Fits each lane. `out` is (mu, sigma), or the gamma's (shape, scale); then their errors, the
       log-likelihood and their correlation. A lane that is not ordinary gets a NaN first value. */
    void (*fit_lanes)(lc_lanes *lanes, double out[LC_OUTPUTS][LC_LANES]);
    /* ln S at each z, the hazard, and the slope of the hazard. */
    void (*standard_tails)(int law, const double *z, ptrdiff_t n, double *log_sf, double *hazard,
                           double *bend);
    double (*dot)(const double *x, const double *y, ptrdiff_t n);
} lc_kernels;

extern const lc_kernels lc_kernels_baseline, lc_kernels_avx2, lc_kernels_avx512;

#endif
