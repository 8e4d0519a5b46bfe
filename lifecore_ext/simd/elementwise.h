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

static double dot(const double *x, const double *y, ptrdiff_t n) {
    double sums[2 * LC_WIDTH] = {0.0}, total = 0.0;
    ptrdiff_t i = 0;
    for (; i + 2 * LC_WIDTH <= n; i += 2 * LC_WIDTH) {
        LC_NO_UNROLL
        for (int k = 0; k < 2 * LC_WIDTH; k++) sums[k] += x[i + k] * y[i + k];
    }
    for (; i < n; i++) total += x[i] * y[i];
    for (int k = 0; k < LC_WIDTH; k++) total += sums[k] + sums[k + LC_WIDTH];
    return total;
}

static void normal_scores(double *hazard, ptrdiff_t n) {
    double goal[POWER_BLOCK], x[POWER_BLOCK], ratio[POWER_BLOCK];
    for (ptrdiff_t i = 0; i < n; i++) goal[i] = lc_score_goal(hazard[i]);
    for (ptrdiff_t i = 0; i < n; i++) x[i] = lc_rough_score(goal[i]);
    for (ptrdiff_t i = 0; i < n; i++) ratio[i] = lc_mills(x[i]);
    for (ptrdiff_t i = 0; i < n; i++) {
        double size = lc_better_score(goal[i], x[i], ratio[i]);
        hazard[i] = hazard[i] == goal[i] ? size : -size;
    }
}

/* For hazards from 1e-300 to 1e300. */
static void standard_times(int law, double *x, double location, double spread, int in_logs,
                           ptrdiff_t n) {
    for (; n > 0; n -= POWER_BLOCK, x += POWER_BLOCK) {
        ptrdiff_t count = n < POWER_BLOCK ? n : POWER_BLOCK;
        if (law == LC_EXTREME)
            for (ptrdiff_t i = 0; i < count; i++) x[i] = lc_log_normal(x[i], 0.0);
        if (law == LC_LOGISTIC)
            for (ptrdiff_t i = 0; i < count; i++) x[i] += lc_log_normal(lc_gone(x[i]), 0.0);
        if (law == LC_NORMAL) normal_scores(x, count);
        for (ptrdiff_t i = 0; i < count; i++) x[i] = location + spread * x[i];
        if (in_logs) vector_exp(x, x, count);
        if (n <= POWER_BLOCK) break;
    }
}

LC_INLINE void tails_of_law(int law, const double *__restrict z, ptrdiff_t n,
                            double *__restrict log_sf, double *__restrict hazard,
                            double *__restrict bend) {
    for (ptrdiff_t i = 0; i < n; i++) {
        lc_tail tail = lc_standard_tail(law, z[i]);
        log_sf[i] = tail.log_sf, hazard[i] = tail.hazard, bend[i] = tail.bend;
    }
}

/* Each law gets a loop of its own, with no branch in it. */
static void standard_tails(int law, const double *z, ptrdiff_t n, double *log_sf, double *hazard,
                           double *bend) {
    if (law == LC_EXTREME) tails_of_law(LC_EXTREME, z, n, log_sf, hazard, bend);
    if (law == LC_LOGISTIC) tails_of_law(LC_LOGISTIC, z, n, log_sf, hazard, bend);
    if (law == LC_NORMAL) tails_of_law(LC_NORMAL, z, n, log_sf, hazard, bend);
}

static void standard_sums(int law, const double *y, const double *w, ptrdiff_t n, double p,
                          double q, double out[LC_SUMS]) {
    double z[POWER_BLOCK], log_sf[POWER_BLOCK], hazard[POWER_BLOCK], bend[POWER_BLOCK];
    double sums[LC_SUMS][LC_WIDTH] = {{0.0}};
    for (ptrdiff_t first = 0; first < n; first += POWER_BLOCK) {
        ptrdiff_t count = n - first < POWER_BLOCK ? n - first : POWER_BLOCK;
        for (ptrdiff_t i = 0; i < count; i++) z[i] = p + q * y[first + i];
        standard_tails(law, z, count, log_sf, hazard, bend);
        for (ptrdiff_t i = 0; i < count; i += LC_WIDTH) {
            LC_NO_UNROLL
            for (int k = 0; k < LC_WIDTH; k++) {
                double at = y[first + i + k], weight = w[first + i + k];
                double slope = weight * hazard[i + k], curve = weight * bend[i + k];
                sums[LC_VALUE][k] += weight * log_sf[i + k];
                sums[LC_P][k] -= slope, sums[LC_Q][k] -= slope * at;
                sums[LC_PP][k] -= curve, sums[LC_PQ][k] -= curve * at;
                sums[LC_QQ][k] -= curve * at * at;
            }
        }
    }
    for (int j = 0; j < LC_SUMS; j++) {
        const double *s = sums[j];
        out[j] = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
    }
}
