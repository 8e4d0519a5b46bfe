/* Fits a two-parameter law to each lane's sample, by Newton's method from an extreme-value fit.
   Included once for each instruction set. Whatever is unusual is left to the general route. */
#include "gamma_lanes.h"

#define MAX_NEWTON_PASSES 20
/* The errors come from the last pass, so its step must be as small as their accuracy. */
#define LAST_NEWTON_STEP 1e-10

/* A time t, or its log, is origin + unit * y. */
typedef struct {
    lane_values origin, unit, ordinary;
} lane_scales;

typedef void (*lane_terms)(const lc_lanes *, const failure_sums_of_lanes *, const double *,
                           const double *, lane_values *);

/* Turns the times into a y that is at most 0. */
static void standardise(lc_lanes *lanes, lane_scales *__restrict scales) {
    const ptrdiff_t size = lanes->rows * LC_LANES;
    double *t = lanes->time, *last = lanes->inspected ? lanes->end : t;
    lane_values earliest, latest, inverse;
    EACH_LANE earliest[lane] = t[lane], latest[lane] = last[lane];
    for (ptrdiff_t at = 0; at < size; at += LC_LANES) {
        LC_NO_UNROLL
        EACH_LANE {
            earliest[lane] = t[at + lane] < earliest[lane] ? t[at + lane] : earliest[lane];
            latest[lane] = last[at + lane] > latest[lane] ? last[at + lane] : latest[lane];
        }
    }
    LC_NO_UNROLL
    EACH_LANE {
        double range = latest[lane] - earliest[lane];
        int sound = (earliest[lane] > 1e-150) & (latest[lane] < 1e150) &
                    (range > 1e-5 * latest[lane]);
        scales->ordinary[lane] = sound ? 1.0 : 0.0;
        scales->origin[lane] = lanes->log_time ? lc_log(latest[lane]) : latest[lane];
        scales->unit[lane] = lanes->log_time ? 1.0 : range;
        inverse[lane] = 1.0 / (lanes->log_time ? latest[lane] : range);
        latest[lane] = lanes->log_time ? 0.0 : latest[lane];
    }
    for (int side = 0; side <= lanes->inspected; side++) {
        double *y = side ? lanes->end : t;
        for (ptrdiff_t at = 0; at < size; at += LC_LANES) {
            LC_NO_UNROLL
            EACH_LANE y[at + lane] = (y[at + lane] - latest[lane]) * inverse[lane];
        }
        if (lanes->log_time)
            for (ptrdiff_t i = 0; i < size; i++) y[i] = lc_log_normal(y[i], 0.0);
    }
}

/* Fits the extreme value law, roughly unless that is the lanes' own, with an inspected failure at
   the start of its interval. Its log hazard at y is p + q y, once y is centred on the failures. */
static void pilot_fit(lc_lanes *lanes, lane_scales *scales, failure_sums_of_lanes *failures,
                      double *p, double *q) {
    const ptrdiff_t size = lanes->rows * LC_LANES;
    double *__restrict y = lanes->time, *__restrict all = lanes->work;
    lane_values count = {0.0}, sum = {0.0}, squares = {0.0};
    profile_roots roots;
    for (ptrdiff_t at = 0; at < size; at += LC_LANES) {
        const double *failed = lanes->failed + at, *running = lanes->running + at;
        LC_NO_UNROLL
        EACH_LANE {
            count[lane] += failed[lane], sum[lane] += failed[lane] * y[at + lane];
            squares[lane] += failed[lane] * y[at + lane] * y[at + lane];
            all[at + lane] = failed[lane] + running[lane];
        }
    }
    LC_NO_UNROLL
    EACH_LANE {
        double centre = roots.centre[lane] = sum[lane] / count[lane];
        roots.variance[lane] = fabs(squares[lane] / count[lane] - centre * centre);
        scales->ordinary[lane] = centre < 0.0 ? scales->ordinary[lane] : 0.0;
        roots.done[lane] = 1.0 - scales->ordinary[lane];
        scales->origin[lane] += scales->unit[lane] * centre;
        failures->count[lane] = count[lane], failures->latest[lane] = -centre;
        p[lane] = lc_first_shape(centre, roots.variance[lane]), squares[lane] = 0.0;
    }
    int own = lanes->law == LC_EXTREME && !lanes->inspected;
    solve_profiles(y, all, lanes->rows, own ? MAX_PASSES : 1, &roots);
    LC_NO_UNROLL
    EACH_LANE {
        /* Short of the root, the total belongs to the first shape, which p has kept. */
        int converged = roots.done[lane] > 0.0;
        double log_mean = lc_log(roots.total[lane] / count[lane]);
        q[lane] = converged ? roots.shape[lane] : p[lane];
        p[lane] = q[lane] * roots.centre[lane] - log_mean - (converged ? roots.growth[lane] : 0.0);
    }
    for (ptrdiff_t at = 0; at < size; at += LC_LANES) {
        LC_NO_UNROLL
        EACH_LANE {
            y[at + lane] -= roots.centre[lane];
            squares[lane] += lanes->failed[at + lane] * y[at + lane] * y[at + lane];
        }
        if (lanes->inspected) EACH_LANE lanes->end[at + lane] -= roots.centre[lane];
    }
    EACH_LANE failures->variance[lane] = squares[lane] / count[lane];
}

/* From the pilot to the law's own start, which has the same hazard and slope at y = 0. */
static void match_pilot(int law, double *p, double *q) {
    lane_values hazard, log_sf, rate, bend;
    if (law == LC_EXTREME) return;
    int standard = law == LC_GAMMA ? LC_NORMAL : law;
    LC_NO_UNROLL
    EACH_LANE p[lane] = hazard[lane] = lc_exp(p[lane] > -100.0 ? p[lane] : -100.0);
    standard_times(standard, p, 0.0, 1.0, 0, LC_LANES);
    standard_tails(standard, p, LC_LANES, log_sf, rate, bend);
    if (law != LC_GAMMA) {
        EACH_LANE q[lane] *= hazard[lane] / rate[lane];
        return;
    }
    LC_NO_UNROLL
    EACH_LANE {
        /* The same two guesses as in laws/gamma.hpp. */
        double slope = q[lane] * hazard[lane] / rate[lane];
        double k = slope * slope > q[lane] ? slope * slope : q[lane], log_k = lc_log(k);
        double by_power = (lc_log(lc_gone(hazard[lane])) + log_factorial_of(k).value) / k - log_k;
        double by_root = 3.0 * lc_log(1.0 - 1.0 / (9.0 * k) + p[lane] / (3.0 * sqrt(k)));
        p[lane] = log_k, q[lane] = by_root > by_power ? -by_root : -by_power;
    }
}

static lane_terms prepare_terms(lc_lanes *lanes, failure_sums_of_lanes *failures) {
    const ptrdiff_t size = lanes->rows * LC_LANES;
    if (lanes->inspected) return interval_terms;
    if (lanes->law != LC_GAMMA) {
        /* The logistic density is exp(z) S^2, and the extreme value's is exp(z) S. */
        double power = lanes->law == LC_NORMAL ? 0.0 : lanes->law == LC_LOGISTIC ? 2.0 : 1.0;
        for (ptrdiff_t i = 0; i < size; i++)
            lanes->work[i] = power * lanes->failed[i] + lanes->running[i];
        return exact_terms;
    }
    lane_values total = {0.0};
    for (ptrdiff_t at = 0; at < size; at += LC_LANES) {
        double *__restrict ratio = lanes->work + at;
        const double *y = lanes->time + at, *failed = lanes->failed + at;
        LC_NO_UNROLL
        EACH_LANE {
            ratio[lane] = lc_decay(failures->latest[lane] - y[lane]);
            total[lane] += failed[lane] * ratio[lane];
        }
    }
    EACH_LANE failures->exp_sum[lane] = total[lane];
    return gamma_terms;
}

/* Leaves p and q at each peak, and `best` at the sums there. `done` is 1 where it was reached. */
static void newton_lanes(const lc_lanes *lanes, lane_terms terms,
                         const failure_sums_of_lanes *failures, const double *ordinary,
                         double *__restrict p, double *__restrict q, lane_values *__restrict best,
                         double *__restrict done) {
    lane_values sums[LC_SUMS], move_p = {0.0}, move_q = {0.0}, trial_p, trial_q, going;
    const double is_gamma = lanes->law == LC_GAMMA ? 1.0 : 0.0;
    EACH_LANE done[lane] = 0.0, going[lane] = ordinary[lane];
    memset(best, 0, LC_SUMS * sizeof *best);
    EACH_LANE best[LC_VALUE][lane] = -HUGE_VAL;
    for (int pass = 0; pass < MAX_NEWTON_PASSES && any_lane(going); pass++) {
        lane_values taken;
        EACH_LANE trial_p[lane] = p[lane] + move_p[lane], trial_q[lane] = q[lane] + move_q[lane];
        terms(lanes, failures, trial_p, trial_q, sums);
        LC_NO_UNROLL
        EACH_LANE {
            double value = sums[LC_VALUE][lane], pq = -sums[LC_PQ][lane];
            double pp = fabs(sums[LC_PP][lane]), qq = fabs(sums[LC_QQ][lane]);
            double noise = 1e-11 * (fabs(value) + failures->count[lane]);
            int rose = (going[lane] > 0.0) & (value + noise >= best[LC_VALUE][lane]);
            int concave = (sums[LC_PP][lane] < 0.0) & (sums[LC_QQ][lane] < 0.0) &
                          (pq * pq < 0.99999 * pp * qq);
            /* Where the surface is not concave, the step is that of one that is. */
            pq = concave ? pq : copysign(0.9 * sqrt(pp * qq), pq);
            double inverse = 1.0 / (pp * qq - pq * pq);
            double dp = (qq * sums[LC_P][lane] - pq * sums[LC_Q][lane]) * inverse;
            double dq = (pp * sums[LC_Q][lane] - pq * sums[LC_P][lane]) * inverse;
            double size = fabs(dp) + fabs(is_gamma > 0.0 ? dq : dq / trial_q[lane]);
            double length = size > 1.5 ? 1.5 / size : 1.0;
            int arrived = rose & concave & (size < LAST_NEWTON_STEP);
            p[lane] = rose ? trial_p[lane] : p[lane], q[lane] = rose ? trial_q[lane] : q[lane];
            move_p[lane] = rose ? length * dp : 0.4 * move_p[lane];
            move_q[lane] = rose ? length * dq : 0.4 * move_q[lane];
            taken[lane] = rose ? 1.0 : 0.0, done[lane] = arrived ? 1.0 : done[lane];
            /* A lane that has no likelihood even at its start is given up. */
            going[lane] = arrived | ((pass == 0) & !rose) ? 0.0 : going[lane];
        }
        for (int j = 0; j < LC_SUMS; j++)
            EACH_LANE best[j][lane] = taken[lane] > 0.0 ? sums[j][lane] : best[j][lane];
    }
}

static void fit_lanes(lc_lanes *lanes, double out[LC_OUTPUTS][LC_LANES]) {
    lane_scales scales;
    failure_sums_of_lanes failures;
    lane_values p, q, done, best[LC_SUMS];
    standardise(lanes, &scales);
    pilot_fit(lanes, &scales, &failures, p, q);
    match_pilot(lanes->law, p, q);
    lane_terms terms = prepare_terms(lanes, &failures);
    newton_lanes(lanes, terms, &failures, scales.ordinary, p, q, best, done);

    const double is_gamma = lanes->law == LC_GAMMA ? 1.0 : 0.0;
    const double exact = lanes->inspected ? 0.0 : 1.0, log_time = lanes->log_time ? 1.0 : 0.0;
    LC_NO_UNROLL
    EACH_LANE {
        double pp = -best[LC_PP][lane], pq = -best[LC_PQ][lane], qq = -best[LC_QQ][lane];
        double inverse = 1.0 / (pp * qq - pq * pq), origin = scales.origin[lane];
        double sigma = scales.unit[lane] / q[lane], lever = p[lane] / q[lane];
        double shape = lc_exp(p[lane]), scale = lc_exp(origin + q[lane] - p[lane]);
        /* The gradient of each of the two parameters in (p, q), less a positive factor. */
        double a0 = is_gamma > 0.0 ? 1.0 : -1.0, a1 = is_gamma > 0.0 ? 0.0 : lever;
        double b0 = is_gamma > 0.0 ? -1.0 : 0.0, b1 = is_gamma > 0.0 ? 1.0 : -1.0;
        double first = sqrt((a0 * a0 * qq - 2.0 * a0 * a1 * pq + a1 * a1 * pp) * inverse);
        double second = sqrt((b0 * b0 * qq - 2.0 * b0 * b1 * pq + b1 * b1 * pp) * inverse);
        double both = (a0 * b0 * qq - (a0 * b1 + a1 * b0) * pq + a1 * b1 * pp) * inverse;
        double leading = is_gamma > 0.0 ? shape : origin - p[lane] * sigma;
        double log_rate = log_time > 0.0 ? origin : lc_log(scales.unit[lane]);
        out[0][lane] = done[lane] > 0.0 ? leading : (double)NAN;
        out[1][lane] = is_gamma > 0.0 ? scale : sigma;
        out[2][lane] = first * (is_gamma > 0.0 ? shape : sigma);
        out[3][lane] = second * (is_gamma > 0.0 ? scale : sigma / q[lane]);
        out[LC_LOGLIK][lane] = best[LC_VALUE][lane] - exact * failures.count[lane] * log_rate;
        out[LC_CORRELATION][lane] = both / (first * second);
    }
}
