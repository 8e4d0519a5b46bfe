/* The three standard laws without branches, so that a loop over them vectorises.
   tests/kernels/test_vector_math.py holds each to the accuracy that is stated here. */
#ifndef LC_STANDARD_LAWS_H
#define LC_STANDARD_LAWS_H

#include "mills.h"
#include "vector_math.h"

/* As StandardLaw, in maths/standard.hpp. */
enum { LC_EXTREME = 1, LC_LOGISTIC, LC_NORMAL };

#define LC_LOG_ROOT_TWO_PI 0.9189385332046728

/* ln S at z, the hazard, and the slope of the hazard. */
typedef struct {
    double log_sf, hazard, bend;
} lc_tail;

/* S(x) / f(x) of the normal law, for x >= 0, to a relative 1e-15. Times f it is erfc. */
LC_INLINE double lc_mills(double x) {
    double inverse = 1.0 / (x + LC_MILLS_CENTRE), t = (x - LC_MILLS_CENTRE) * inverse;
    /* Four short chains overlap in the processor, where one long one would wait on itself. */
    double t2 = t * t, t4 = t2 * t2;
#define LC_CHAIN(j) \
    (LC_MILLS[j] + t4 * (LC_MILLS[j + 4] + t4 * (LC_MILLS[j + 8] + t4 * (LC_MILLS[j + 12] + \
     t4 * (LC_MILLS[j + 16] + t4 * LC_MILLS[j + 20])))))
    return ((LC_CHAIN(0) + t * LC_CHAIN(1)) + t2 * (LC_CHAIN(2) + t * LC_CHAIN(3))) * inverse;
#undef LC_CHAIN
}

/* ln S and the hazard are good to a relative 2e-15, times z^2 where the normal's z is below -1. */
LC_INLINE lc_tail lc_standard_tail(int law, double z) {
    lc_tail tail;
    if (law == LC_EXTREME) {
        tail.hazard = tail.bend = lc_exp(z);
        tail.log_sf = -tail.hazard;
    } else if (law == LC_LOGISTIC) {
        double small = lc_decay(fabs(z)), sum = 1.0 + small, share = 1.0 / sum;
        double log_sum = lc_log_normal(sum, 0.0) + (small - (sum - 1.0)) * share;
        tail.log_sf = -(z > 0.0 ? z : 0.0) - log_sum;
        tail.hazard = z > 0.0 ? share : small * share;
        tail.bend = small * share * share;
    } else {
        double x = fabs(z) > 1e150 ? 1e150 : fabs(z), depth = 0.5 * x * x + LC_LOG_ROOT_TWO_PI;
        double ratio = lc_mills(x), density = lc_decay(depth), below = density * ratio;
        /* S is density * ratio above zero, and 1 - that below it. */
        double part = z > 0.0 ? ratio : 1.0 - below, inverse = 1.0 / part;
        double rest = z > 0.0 ? -depth : ((1.0 - part) - below) * inverse;
        tail.log_sf = lc_log_normal(part, 0.0) + rest;
        tail.hazard = z > 0.0 ? inverse : density * inverse;
        tail.bend = z > 1e4 ? 1.0 - 1.0 / (x * x) : tail.hazard * (tail.hazard - z);
    }
    return tail;
}

/* The z at which the normal law's cumulative hazard is given, from 1e-300 to 1e300. It is good to
   4e-15, or to that share of z if that is more. It is found in four steps, each for a loop of its
   own, since short loops overlap better in the processor. x = |z| has -ln S(x) = goal. */
LC_INLINE double lc_score_goal(double hazard) {
    double early = -lc_log_normal(lc_gone(hazard), 0.0);
    return hazard > early ? hazard : early;
}

/* Abramowitz and Stegun's 26.2.23, which is good to 5e-4. */
LC_INLINE double lc_rough_score(double goal) {
    double s = sqrt(2.0 * goal), c = s > 1e50 ? 1e50 : s;
    return s - (2.515517 + c * (0.802853 + c * 0.010328)) /
                   (1.0 + c * (1.432788 + c * (0.189269 + c * 0.001308)));
}

/* `ratio` is lc_mills(x). This is the series for the inverse of -ln S, in which e = h'/h and the
   others are its derivatives. */
LC_INLINE double lc_better_score(double goal, double x, double ratio) {
    double d = (goal - 0.5 * x * x - LC_LOG_ROOT_TWO_PI + lc_log_normal(ratio, 0.0)) * ratio;
    double h = 1.0 / ratio, e = x > 1e3 ? ratio : h - x, e1 = x > 1e3 ? 0.0 : h * e - 1.0;
    double e2 = x > 1e3 ? 0.0 : h * (e * e + e1);
    double third = (2.0 * e * e - e1) * (1.0 / 6);
    double fourth = (e * (7.0 * e1 - 6.0 * e * e) - e2) * (1.0 / 24);
    return x + d * (1.0 + d * (-0.5 * e + d * (third + d * fourth)));
}

#endif
