/* The log-likelihood of each lane's sample, with its derivatives in two parameters p and q.

   Times have become y: the time or its log, less its mean over the failures. For a standard law,
   z = p + q y. Included once for each instruction set. */
#include "weibull_lanes.h"

typedef double lane_values[LC_LANES];

/* What each lane's failures add up to. */
typedef struct {
    lane_values count, variance; /* the variance is that of y */
    lane_values exp_sum, latest; /* for the gamma: the sum of exp(y), and the greatest y */
} failure_sums_of_lanes;

LC_INLINE int any_lane(const double *values) {
    uint64_t any = 0;
    LC_NO_UNROLL
    EACH_LANE any |= lc_bits(values[lane]);
    return any != 0;
}

/* Adds weight * ln S at each row. */
static void add_survival(const lc_lanes *lanes, const double *weights, const double *p,
                         const double *q, lane_values *__restrict sums) {
    double z[ROW_BLOCK * LC_LANES], log_sf[ROW_BLOCK * LC_LANES];
    double hazard[ROW_BLOCK * LC_LANES], bend[ROW_BLOCK * LC_LANES];
    ptrdiff_t places[ROW_BLOCK], row = 0;
    while (row < lanes->rows) {
        int count = 0;
        for (; row < lanes->rows && count < ROW_BLOCK; row++) {
            if (!any_lane(weights + row * LC_LANES)) continue;
            const double *y = lanes->time + row * LC_LANES;
            LC_NO_UNROLL
            EACH_LANE z[count * LC_LANES + lane] = p[lane] + q[lane] * y[lane];
            places[count++] = row * LC_LANES;
        }
        standard_tails(lanes->law, z, count * LC_LANES, log_sf, hazard, bend);
        for (int i = 0; i < count; i++) {
            const double *y = lanes->time + places[i], *w = weights + places[i];
            LC_NO_UNROLL
            EACH_LANE {
                double slope = w[lane] * hazard[i * LC_LANES + lane];
                double curve = w[lane] * bend[i * LC_LANES + lane];
                sums[LC_VALUE][lane] += w[lane] * log_sf[i * LC_LANES + lane];
                sums[LC_P][lane] -= slope, sums[LC_Q][lane] -= slope * y[lane];
                sums[LC_PP][lane] -= curve, sums[LC_PQ][lane] -= curve * y[lane];
                sums[LC_QQ][lane] -= curve * y[lane] * y[lane];
            }
        }
    }
}

/* For exact times. `work` holds each row's weight on ln S. The rest of ln f is z for the extreme
   value and the logistic, and -z^2 / 2 for the normal, so the failures' sums give it. */
static void exact_terms(const lc_lanes *lanes, const failure_sums_of_lanes *failures,
                        const double *p, const double *q, lane_values *__restrict sums) {
    const double normal = lanes->law == LC_NORMAL ? 1.0 : 0.0;
    LC_NO_UNROLL
    EACH_LANE {
        double m = failures->count[lane], a = p[lane], b = q[lane];
        double squares = normal * m * failures->variance[lane];
        double own = normal > 0.0 ? -0.5 * a * a - LC_LOG_ROOT_TWO_PI : a;
        sums[LC_VALUE][lane] = m * (own + lc_log(b)) - 0.5 * b * b * squares;
        sums[LC_P][lane] = normal > 0.0 ? -m * a : m;
        sums[LC_Q][lane] = m / b - b * squares;
        sums[LC_PP][lane] = -normal * m, sums[LC_PQ][lane] = 0.0;
        sums[LC_QQ][lane] = -m / (b * b) - squares;
    }
    add_survival(lanes, lanes->work, p, q, sums);
}

/* For inspections. Every unit adds ln S at its `time`, and a failure adds ln(1 - exp(-gap)) too,
   where the gap is the hazard gathered until its `end`. */
static void interval_terms(const lc_lanes *lanes, const failure_sums_of_lanes *failures,
                           const double *p, const double *q, lane_values *__restrict sums) {
    double z[2 * LC_LANES], log_sf[2 * LC_LANES], hazard[2 * LC_LANES], bend[2 * LC_LANES];
    (void)failures;
    memset(sums, 0, LC_SUMS * sizeof *sums);
    for (ptrdiff_t at = 0; at < lanes->rows * LC_LANES; at += LC_LANES) {
        const double *starts = lanes->time + at, *ends = lanes->end + at;
        const double *failed = lanes->failed + at, *running = lanes->running + at;
        const double *unseen = lanes->unseen + at;
        EACH_LANE z[lane] = p[lane] + q[lane] * starts[lane];
        EACH_LANE z[LC_LANES + lane] = p[lane] + q[lane] * ends[lane];
        standard_tails(lanes->law, z, 2 * LC_LANES, log_sf, hazard, bend);
        LC_NO_UNROLL
        EACH_LANE {
            double seen = 1.0 - unseen[lane], f = failed[lane], all = f + running[lane];
            double y0 = starts[lane], y1 = ends[lane], before = seen * log_sf[lane];
            double h0 = seen * hazard[lane], h1 = hazard[LC_LANES + lane];
            double gap = f > 0.0 ? before - log_sf[LC_LANES + lane] : 1.0, gone = lc_gone(gap);
            double odds = f * lc_decay(gap) / gone, both = odds / gone;
            double d0 = -h0 * (all + odds), d1 = h1 * odds, d01 = h0 * h1 * both;
            double d00 = -seen * bend[lane] * (all + odds) - h0 * h0 * both;
            double d11 = bend[LC_LANES + lane] * odds - h1 * h1 * both;
            /* So narrow an interval has lost digits, and is left to the general route. */
            double spoilt = gap > -1e-3 * before + 1e-200 || f == 0.0 ? 0.0 : (double)NAN;
            sums[LC_VALUE][lane] += all * before + f * lc_log_normal(gone, 0.0) + spoilt;
            sums[LC_P][lane] += d0 + d1, sums[LC_Q][lane] += d0 * y0 + d1 * y1;
            sums[LC_PP][lane] += d00 + 2.0 * d01 + d11;
            sums[LC_PQ][lane] += d00 * y0 + d01 * (y0 + y1) + d11 * y1;
            sums[LC_QQ][lane] += d00 * y0 * y0 + 2.0 * d01 * y0 * y1 + d11 * y1 * y1;
        }
    }
}
