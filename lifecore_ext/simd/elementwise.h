/* Loops over plain arrays. Included once for each instruction set. */
#include "kernels.h"

static void vector_exp(const double *x, double *out, ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) out[i] = lc_exp(x[i]);
}

static void log_ratio(const double *x, double divisor, double *out, ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) out[i] = lc_log(x[i] / divisor);
}

#define POWER_BLOCK 256

static void scaled_power(double *x, double exponent, double factor, ptrdiff_t n) {
    /* Two short loops overlap better than one long chain of log then exp. */
    double logs[POWER_BLOCK];
    for (; n > 0; n -= POWER_BLOCK, x += POWER_BLOCK) {
        ptrdiff_t count = n < POWER_BLOCK ? n : POWER_BLOCK;
        double unusual = 0.0;
        uint64_t any = 0;
        for (ptrdiff_t i = 0; i < count; i++) {
            logs[i] = exponent * lc_log_normal(x[i], 0.0);
            unusual = (x[i] > 1e-300) & (x[i] < 1e300) & (fabs(logs[i]) < 700.0) ? 0.0 : 1.0;
            any |= lc_bits(unusual);
        }
        if (any) {
            double log_factor = log(factor);
            for (ptrdiff_t i = 0; i < count; i++) x[i] = exp(log_factor + exponent * log(x[i]));
        } else {
            for (ptrdiff_t i = 0; i < count; i++) x[i] = factor * lc_exp_normal(logs[i]);
        }
        if (n <= POWER_BLOCK) break;
    }
}

static void add_scaled(const double *__restrict x, double factor, double *__restrict out,
                       ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) out[i] += factor * x[i];
}
