/* One step towards the root of the Weibull profile equation.

   With y = ln(t / latest time), let K(k) = ln sum w exp(k y), and let c be the mean of y over
   the failures. The shape solves K'(k) - c = 1 / k. One pass over the data gives five
   derivatives of K; the step solves the equation with K replaced by that Taylor polynomial,
   so two passes usually reach machine precision. No branches: each sample may be a lane. */
#ifndef LC_WEIBULL_STEP_H
#define LC_WEIBULL_STEP_H

#include "vector_math.h"

#define LC_MOMENTS 6
/* A relative step this small leaves an error of its fifth power. */
#define LC_LAST_STEP 5e-4

typedef struct {
    double shape, low, high; /* the next trial, and the bracket round the root */
    double growth;           /* sum w exp(k y) at the new shape is s0 * exp(growth) */
    double variance;         /* K'' at the new shape */
    double converged;        /* 1 or 0 */
} lc_step;

/* Close to the root for complete and for heavily censored samples alike. */
LC_INLINE double lc_first_shape(double centre, double variance) {
    double least = -1.0 / centre, by_spread = 1.14 / sqrt(variance + 1e-300);
    return by_spread > least && by_spread < 64.0 * least ? by_spread : least;
}

/* s0 .. s5 are the sums of w exp(k y) (y - c)^j. */
LC_INLINE lc_step lc_weibull_step(double k, double low, double high, double centre, double s0,
                                  double s1, double s2, double s3, double s4, double s5) {
    double unit = 1.0 / s0;
    double m1 = s1 * unit, m2 = s2 * unit, m3 = s3 * unit, m4 = s4 * unit, m5 = s5 * unit;
    double k2 = m2 - m1 * m1;
    double k3 = m3 - 2.0 * k2 * m1 - m1 * m2;
    double k4 = m4 - 3.0 * k3 * m1 - 3.0 * k2 * m2 - m1 * m3;
    double k5 = m5 - 4.0 * k4 * m1 - 6.0 * k3 * m2 - 4.0 * k2 * m3 - m1 * m4;
    double excess = k * m1 - 1.0;
    double newton = -excess / (m1 + k * k2), d = newton;
#define LC_MEAN (m1 + d * (k2 + d * (k3 / 2 + d * (k4 * (1.0 / 6) + d * k5 * (1.0 / 24)))))
#define LC_VARIANCE (k2 + d * (k3 + d * (k4 / 2 + d * k5 * (1.0 / 6))))
#define LC_REFINE d -= ((k + d) * LC_MEAN - 1.0) / (LC_MEAN + (k + d) * LC_VARIANCE)
    LC_REFINE;
    LC_REFINE;
    lc_step step;
    step.low = excess < 0.0 ? k : low;
    step.high = excess > 0.0 ? k : high;
    step.converged = (fabs(d) < LC_LAST_STEP * k) & (fabs(newton) < LC_LAST_STEP * k) ? 1.0 : 0.0;
    step.variance = LC_VARIANCE;
    step.growth = d * (centre + m1 +
                       d * (k2 / 2 + d * (k3 * (1.0 / 6) + d * (k4 + d * k5 * 0.2) * (1.0 / 24))));
#undef LC_MEAN
#undef LC_VARIANCE
#undef LC_REFINE
    double bisected = step.high < HUGE_VAL ? sqrt(step.low * step.high) : 2.0 * k;
    double trial = fabs(d - newton) < 0.5 * fabs(newton) ? k + d : k + newton;
    trial = (trial > step.low) & (trial < step.high) ? trial : bisected;
    step.shape = step.converged > 0.0 ? k + d : trial;
    return step;
}

/* What a fit reports, in this order. */
enum { LC_SHAPE, LC_SCALE, LC_SHAPE_SE, LC_SCALE_SE, LC_LOGLIK, LC_CORRELATION, LC_OUTPUTS };

typedef struct {
    double shape, scale, shape_se, scale_se, loglik, correlation;
} lc_estimate;

/* log_mean is ln(sum w exp(k y) / failures); errors are from the observed information. */
LC_INLINE lc_estimate lc_weibull_estimate(double k, double log_mean, double variance,
                                          double centre, double latest, double failures) {
    double log_latest = lc_log(latest), log_ratio = log_mean / k;
    double spread = 1.0 + k * k * variance;
    double lever = k * centre + 1.0 - log_mean;
    double length = sqrt(spread + lever * lever), unit = 1.0 / sqrt(failures * spread);
    lc_estimate fit;
    fit.shape = k;
    /* In halves, so that a small time can bring back a ratio that would overflow. */
    double half = lc_exp(0.5 * log_ratio);
    fit.scale = latest * half * half;
    fit.shape_se = k * unit;
    fit.scale_se = fit.scale * (length * unit / k);
    fit.correlation = lever / length;
    fit.loglik = failures * (lc_log(k) - log_latest - log_mean + (k - 1.0) * centre - 1.0);
    return fit;
}

#endif
