/* The gamma's log-likelihood in each lane, for exact and right-censored times.

   p is the log of the shape k, and q the log of the mean. With v = y - q + p and x = exp(v), a
   failure adds k v - x - ln Gamma(k). A survivor adds ln(1 - P), where
   P = exp(k v - x) / Gamma(k + 1) * (the sum over n of x^n / ((k + 1) ... (k + n))).
   A lane in which that would lose digits gets NaN, and is left to the general route. */
#include "lane_terms.h"

#define MAX_SERIES 160

/* ln Gamma(k + 1), with two derivatives. */
typedef struct {
    double value, slope, bend;
} log_factorial;

LC_INLINE log_factorial log_factorial_of(double k) {
    /* Stirling's series holds at s = k + 13, and the recurrence leads back from there. */
    double product = 1.0, first = 0.0, second = 0.0;
#define LC_TIMES(j) \
    second = second * (k + j) + 2.0 * first, first = first * (k + j) + product, product *= k + j;
    LC_TIMES(1) LC_TIMES(2) LC_TIMES(3) LC_TIMES(4) LC_TIMES(5) LC_TIMES(6)
    LC_TIMES(7) LC_TIMES(8) LC_TIMES(9) LC_TIMES(10) LC_TIMES(11) LC_TIMES(12)
#undef LC_TIMES
    double s = k + 13.0, r = 1.0 / s, r2 = r * r, log_s = lc_log_normal(s, 0.0);
    double harmonic = first / product;
    log_factorial found;
    /* Stirling's series, and those of its two derivatives. */
    double rest = 1.0 / 12 - r2 * (1.0 / 360 - r2 * (1.0 / 1260 - r2 * (1.0 / 1680 - r2 / 1188)));
    found.value = (s - 0.5) * log_s - s + LC_LOG_ROOT_TWO_PI + r * rest;
    found.value -= lc_log_normal(product, 0.0);
    rest = 1.0 / 12 - r2 * (1.0 / 120 - r2 * (1.0 / 252 - r2 * (1.0 / 240 - r2 / 132)));
    found.slope = log_s - 0.5 * r - harmonic - r2 * rest;
    rest = 1.0 / 6 - r2 * (1.0 / 30 - r2 * (1.0 / 42 - r2 * (1.0 / 30 - r2 * 5 / 66)));
    found.bend = r + 0.5 * r2 + harmonic * harmonic - second / product + r * r2 * rest;
    return found;
}

/* The series' terms at each lane's greatest x, with their two derivatives in k. Returns how many
   are needed. A lane that has converged gets zeros, so its neighbours cannot change it. */
static int series_terms(const double *k, const double *greatest, lane_values (*terms)[3]) {
    lane_values term, harmonic = {0.0}, squares = {0.0};
    EACH_LANE term[lane] = terms[0][0][lane] = 1.0, terms[0][1][lane] = terms[0][2][lane] = 0.0;
    int n = 1;
    for (; n < MAX_SERIES && any_lane(term); n++) {
        LC_NO_UNROLL
        EACH_LANE {
            double r = 1.0 / (k[lane] + n), next = term[lane] * greatest[lane] * r;
            term[lane] = next > 1e-16 ? next : 0.0;
            harmonic[lane] += r, squares[lane] += r * r;
            terms[n][0][lane] = term[lane], terms[n][1][lane] = -term[lane] * harmonic[lane];
            terms[n][2][lane] = term[lane] * (harmonic[lane] * harmonic[lane] + squares[lane]);
        }
    }
    EACH_LANE terms[0][0][lane] = term[lane] > 0.0 ? (double)NAN : 1.0;
    return n;
}

/* `work` holds each row's exp(y - latest). */
static void gamma_terms(const lc_lanes *lanes, const failure_sums_of_lanes *failures,
                        const double *p, const double *q, lane_values *__restrict out) {
    /* Until the end, the derivatives are in k (as P) and in v (as Q). */
    lane_values terms[MAX_SERIES][3], sums[LC_SUMS], k, shift, greatest, lf0, lf1, lf2;
    LC_NO_UNROLL
    EACH_LANE {
        double m = failures->count[lane];
        k[lane] = lc_exp(p[lane]), shift[lane] = p[lane] - q[lane];
        greatest[lane] = lc_exp(failures->latest[lane] + shift[lane]);
        double total = failures->exp_sum[lane] * greatest[lane];
        log_factorial at = log_factorial_of(k[lane]);
        lf0[lane] = at.value, lf1[lane] = at.slope, lf2[lane] = at.bend;
        double spoilt = k[lane] > 0.02 && k[lane] < 100.0 ? 0.0 : (double)NAN;
        sums[LC_VALUE][lane] = m * (k[lane] * shift[lane] - at.value + p[lane]) - total + spoilt;
        sums[LC_P][lane] = m * (shift[lane] - at.slope + 1.0 / k[lane]);
        sums[LC_Q][lane] = m * k[lane] - total;
        sums[LC_PP][lane] = -m * (at.bend + 1.0 / (k[lane] * k[lane]));
        sums[LC_PQ][lane] = m, sums[LC_QQ][lane] = -total;
    }
    int count = 0;
    for (ptrdiff_t at = 0; at < lanes->rows * LC_LANES; at += LC_LANES) {
        const double *w = lanes->running + at, *y = lanes->time + at, *ratio = lanes->work + at;
        if (!any_lane(w)) continue;
        if (count == 0) count = series_terms(k, greatest, terms);
        lane_values s0 = {0.0}, s1 = {0.0}, s2 = {0.0};
        for (int n = count - 1; n >= 0; n--) {
            LC_NO_UNROLL
            EACH_LANE {
                s0[lane] = s0[lane] * ratio[lane] + terms[n][0][lane];
                s1[lane] = s1[lane] * ratio[lane] + terms[n][1][lane];
                s2[lane] = s2[lane] * ratio[lane] + terms[n][2][lane];
            }
        }
        LC_NO_UNROLL
        EACH_LANE {
            double v = y[lane] + shift[lane], x = ratio[lane] * greatest[lane];
            double below = lc_decay(x + lf0[lane] - k[lane] * v) * s0[lane];
            double inverse = 1.0 / s0[lane], mean = s1[lane] * inverse;
            /* The derivatives of ln P. */
            double by_k = v - lf1[lane] + mean, by_v = k[lane] * inverse;
            double kk = s2[lane] * inverse - mean * mean - lf2[lane];
            double kv = inverse - by_v * mean, vv = by_v * (k[lane] - x - by_v);
            int used = w[lane] > 0.0;
            double spread = 1.0 / (1.0 - below), odds = w[lane] * below * spread;
            double log_sf = below < 0.9999 ? lc_log1p(-below) : (double)NAN;
            sums[LC_VALUE][lane] += used ? w[lane] * log_sf : 0.0;
            sums[LC_P][lane] -= used ? odds * by_k : 0.0;
            sums[LC_Q][lane] -= used ? odds * by_v : 0.0;
            sums[LC_PP][lane] -= used ? odds * (kk + spread * by_k * by_k) : 0.0;
            sums[LC_PQ][lane] -= used ? odds * (kv + spread * by_k * by_v) : 0.0;
            sums[LC_QQ][lane] -= used ? odds * (vv + spread * by_v * by_v) : 0.0;
        }
    }
    LC_NO_UNROLL
    EACH_LANE {
        double by_k = k[lane] * sums[LC_P][lane], kv = k[lane] * sums[LC_PQ][lane];
        out[LC_VALUE][lane] = sums[LC_VALUE][lane];
        out[LC_P][lane] = by_k + sums[LC_Q][lane], out[LC_Q][lane] = -sums[LC_Q][lane];
        out[LC_PP][lane] =
            by_k + k[lane] * k[lane] * sums[LC_PP][lane] + 2.0 * kv + sums[LC_QQ][lane];
        out[LC_PQ][lane] = -kv - sums[LC_QQ][lane], out[LC_QQ][lane] = sums[LC_QQ][lane];
    }
}
