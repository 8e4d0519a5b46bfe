/* The passes of the Weibull fit. Included once for each instruction set. */
#include "kernels.h"

#define EACH_LANE for (int lane = 0; lane < LC_LANES; lane++)
/* Lanes that need more than this go to the scalar driver, which has no such limit. */
#define MAX_PASSES 12
/* Rows whose exponentials are taken in one loop, and stay in the first-level cache. */
#define ROW_BLOCK 32

static void add_across_lanes(double (*sums)[LC_LANES], int count, double *out) {
    for (int j = 0; j < count; j++) {
        out[j] = 0.0;
        EACH_LANE out[j] += sums[j][lane];
    }
}

static void extremes(const double *x, ptrdiff_t n, double out[2]) {
    double least[LC_LANES], greatest[LC_LANES];
    ptrdiff_t i = 0;
    EACH_LANE least[lane] = greatest[lane] = x[0];
    for (; i + LC_LANES <= n; i += LC_LANES) EACH_LANE {
        least[lane] = x[i + lane] < least[lane] ? x[i + lane] : least[lane];
        greatest[lane] = x[i + lane] > greatest[lane] ? x[i + lane] : greatest[lane];
    }
    out[0] = out[1] = x[0];
    EACH_LANE {
        double spare = i + lane < n ? x[i + lane] : x[0];
        double low = spare < least[lane] ? spare : least[lane];
        double high = spare > greatest[lane] ? spare : greatest[lane];
        out[0] = low < out[0] ? low : out[0];
        out[1] = high > out[1] ? high : out[1];
    }
}

static void failure_sums(const double *y, const double *w, const uint8_t *failed, ptrdiff_t n,
                         double out[3]) {
    double sums[3][LC_LANES] = {{0.0}}, counts[LC_LANES];
    for (ptrdiff_t i = 0; i < n; i += LC_LANES) {
        int lanes = n - i < LC_LANES ? (int)(n - i) : LC_LANES;
        for (int lane = 0; lane < lanes; lane++) {
            counts[lane] = failed ? (double)failed[i + lane] : 1.0;
            if (failed && w) counts[lane] *= w[i + lane];
        }
        for (int lane = 0; lane < lanes; lane++) {
            sums[0][lane] += counts[lane];
            sums[1][lane] += counts[lane] * y[i + lane];
            sums[2][lane] += counts[lane] * y[i + lane] * y[i + lane];
        }
    }
    add_across_lanes(sums, 3, out);
}

/* Each lane's sums of w exp(shape y) (y - centre)^j, added to `sums`. */
static void add_lane_sums(const double *__restrict y, const double *__restrict w, ptrdiff_t rows,
                          const double *__restrict shape, const double *__restrict centre,
                          double (*__restrict sums)[LC_LANES]) {
    double terms[ROW_BLOCK * LC_LANES];
    for (ptrdiff_t first = 0; first < rows; first += ROW_BLOCK) {
        ptrdiff_t count = rows - first < ROW_BLOCK ? rows - first : ROW_BLOCK;
        const double *block = y + first * LC_LANES;
        for (ptrdiff_t i = 0; i < count; i++) EACH_LANE {
            /* The latest time contributes 1, so exp(-300) is as good as 0, and stays normal. */
            double x = shape[lane] * block[i * LC_LANES + lane];
            terms[i * LC_LANES + lane] = x > -300.0 ? x : -300.0;
        }
        if (w) {
            const double *weights = w + first * LC_LANES;
            for (ptrdiff_t i = 0; i < count * LC_LANES; i++)
                terms[i] = weights[i] * lc_exp_normal(terms[i]);
        } else {
            for (ptrdiff_t i = 0; i < count * LC_LANES; i++) terms[i] = lc_exp_normal(terms[i]);
        }
        for (ptrdiff_t i = 0; i < count; i += 2) {
            /* Two rows at a time halves the traffic on the sums. An odd row pairs with zero. */
            ptrdiff_t j = i + 1 < count ? i + 1 : i;
            double paired = i + 1 < count ? 1.0 : 0.0;
            EACH_LANE {
                double a = terms[i * LC_LANES + lane], b = paired * terms[j * LC_LANES + lane];
                double da = block[i * LC_LANES + lane] - centre[lane];
                double db = block[j * LC_LANES + lane] - centre[lane];
                for (int power = 0; power < LC_MOMENTS; power++) {
                    sums[power][lane] += a + b;
                    a *= da;
                    b *= db;
                }
            }
        }
    }
}

static void tilted_sums(const double *y, const double *w, ptrdiff_t n, double shape,
                        double centre, double out[LC_MOMENTS]) {
    double shapes[LC_LANES], centres[LC_LANES], last_y[LC_LANES], last_w[LC_LANES];
    double sums[LC_MOMENTS][LC_LANES] = {{0.0}};
    ptrdiff_t rows = n / LC_LANES, done = rows * LC_LANES;
    EACH_LANE {
        int present = done + lane < n;
        shapes[lane] = shape;
        centres[lane] = centre;
        last_y[lane] = present ? y[done + lane] : 0.0;
        last_w[lane] = !present ? 0.0 : w ? w[done + lane] : 1.0;
    }
    add_lane_sums(y, w, rows, shapes, centres, sums);
    add_lane_sums(last_y, last_w, 1, shapes, centres, sums);
    add_across_lanes(sums, LC_MOMENTS, out);
}

/* Puts one sample in each lane; spare lanes repeat the first. */
static void load_lanes(const lc_batch *batch, double *__restrict t, double *__restrict w) {
    const ptrdiff_t m = batch->failures;
    const ptrdiff_t time_stride = batch->time_stride, removed_stride = batch->removed_stride;
    const int shared_scheme = batch->removed_sample_stride == 0;
    EACH_LANE {
        ptrdiff_t sample = lane < batch->samples ? lane : 0;
        const double *times = batch->times + sample * batch->time_sample_stride;
        const int64_t *removed = batch->removed + sample * batch->removed_sample_stride;
        for (ptrdiff_t i = 0; i < m; i++) t[i * LC_LANES + lane] = times[i * time_stride];
        if (shared_scheme) continue;
        for (ptrdiff_t i = 0; i < m; i++)
            w[i * LC_LANES + lane] = 1.0 + (double)removed[i * removed_stride];
    }
    if (shared_scheme) {
        for (ptrdiff_t i = 0; i < m; i++) {
            double weight = 1.0 + (double)batch->removed[i * removed_stride];
            EACH_LANE w[i * LC_LANES + lane] = weight;
        }
    }
}

/* The root of the profile equation in each lane: see weibull_step.h. */
typedef struct {
    double centre[LC_LANES];   /* given: the mean of y over the failures */
    double variance[LC_LANES]; /* given: its variance. Then K'' at the root */
    double done[LC_LANES];     /* given: 1 for a lane to leave alone. Then 1 where it converged */
    double shape[LC_LANES], total[LC_LANES], growth[LC_LANES];
} profile_roots;

static void solve_profiles(const double *y, const double *w, ptrdiff_t rows, int passes,
                           profile_roots *__restrict roots) {
    double low[LC_LANES], high[LC_LANES];
    double *centre = roots->centre, *variance = roots->variance, *done = roots->done;
    double *shape = roots->shape, *total = roots->total, *growth = roots->growth;
    EACH_LANE {
        shape[lane] = lc_first_shape(centre[lane], variance[lane]);
        low[lane] = -1.0 / centre[lane];
        high[lane] = HUGE_VAL;
        total[lane] = 1.0;
        growth[lane] = 0.0;
    }
    for (int pass = 0; pass < passes; pass++) {
        double sums[LC_MOMENTS][LC_LANES] = {{0.0}}, finished = 0.0;
        add_lane_sums(y, w, rows, shape, centre, sums);
        EACH_LANE {
            lc_step step = lc_weibull_step(shape[lane], low[lane], high[lane], centre[lane],
                                           sums[0][lane], sums[1][lane], sums[2][lane],
                                           sums[3][lane], sums[4][lane], sums[5][lane]);
            /* A finished lane keeps its answer, so no sample depends on its neighbours. */
            shape[lane] = done[lane] > 0.0 ? shape[lane] : step.shape;
            total[lane] = done[lane] > 0.0 ? total[lane] : sums[0][lane];
            growth[lane] = done[lane] > 0.0 ? growth[lane] : step.growth;
            variance[lane] = done[lane] > 0.0 ? variance[lane] : step.variance;
            low[lane] = step.low;
            high[lane] = step.high;
            done[lane] = done[lane] > 0.0 ? 1.0 : step.converged;
        }
        EACH_LANE finished += done[lane];
        if (finished == LC_LANES) break;
    }
}

static void weibull_lanes(const lc_batch *batch, double *scratch,
                          double out[LC_OUTPUTS][LC_LANES]) {
    const ptrdiff_t m = batch->failures;
    double *__restrict y = scratch, *__restrict w = scratch + m * LC_LANES;
    double earliest[LC_LANES], latest[LC_LANES], ordinary[LC_LANES];
    profile_roots roots;
    double *centre = roots.centre, *variance = roots.variance, *done = roots.done;

    load_lanes(batch, y, w);
    EACH_LANE earliest[lane] = latest[lane] = y[lane];
    for (ptrdiff_t i = 1; i < m; i++) EACH_LANE {
        double t = y[i * LC_LANES + lane];
        earliest[lane] = t >= earliest[lane] ? earliest[lane] : t;
        latest[lane] = t > latest[lane] ? t : latest[lane];
        latest[lane] = t == t ? latest[lane] : t;
    }
    for (ptrdiff_t i = 0; i < m; i++) EACH_LANE y[i * LC_LANES + lane] /= latest[lane];
    for (ptrdiff_t i = 0; i < m * LC_LANES; i++) y[i] = lc_log_normal(y[i], 0.0);
    EACH_LANE centre[lane] = variance[lane] = 0.0;
    for (ptrdiff_t i = 0; i < m; i++) EACH_LANE {
        double value = y[i * LC_LANES + lane];
        centre[lane] += value;
        variance[lane] += value * value;
    }
    EACH_LANE {
        double ratio = earliest[lane] / latest[lane];
        ordinary[lane] = (earliest[lane] > 0.0) & (ratio > 1e-300) & (ratio < 1.0) ? 1.0 : 0.0;
        centre[lane] /= (double)m;
        variance[lane] = fabs(variance[lane] / (double)m - centre[lane] * centre[lane]);
        done[lane] = 1.0 - ordinary[lane];
    }
    solve_profiles(y, w, m, MAX_PASSES, &roots);

    EACH_LANE {
        double log_mean = lc_log_normal(roots.total[lane] / (double)m, 0.0) + roots.growth[lane];
        lc_estimate fit = lc_weibull_estimate(roots.shape[lane], log_mean, variance[lane],
                                              centre[lane], latest[lane], (double)m);
        double good = fit.scale < HUGE_VAL ? done[lane] * ordinary[lane] : 0.0;
        out[LC_SHAPE][lane] = good > 0.0 ? fit.shape : (double)NAN;
        out[LC_SCALE][lane] = fit.scale;
        out[LC_SHAPE_SE][lane] = fit.shape_se;
        out[LC_SCALE_SE][lane] = fit.scale_se;
        out[LC_LOGLIK][lane] = fit.loglik;
        out[LC_CORRELATION][lane] = fit.correlation;
    }
}
