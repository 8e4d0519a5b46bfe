// A regression's columns and times, on a scale that is the same in any units.
//
// Gram and Schmidt's process makes the columns orthogonal, each of mean square 1. The (log) time y
// is taken as one more column, so it becomes its own least-squares residual. A row's standard
// score is then z = theta . q + b y, and the search can start near theta = 0 and b = 1.
#pragma once

#include <vector>

#include "maths/standard.hpp"
#include "models/sample.hpp"

namespace lifecore {

enum RowKind : unsigned char { EXACT_ROW, SURVIVOR_ROW, FAILED_BY_ROW, INTERVAL_ROW };

class Design {
  public:
    std::ptrdiff_t size = 0;  // rows
    int count = 0;            // columns, apart from y
    int collinear = -1;       // the first column that those before it determine, if there is one
    double unit = 1;          // of y
    std::vector<RowKind> kinds;
    // How far above a row's y its upper end lies, and its entry, which is NaN for a new unit. Each
    // is empty if no row needs it.
    std::vector<double> to_upper, to_entry;
    double log_jacobian = 0;  // what turns a likelihood of y into one of time

    // `x` has the columns end to end. `offset`, which may be null, is known to add to the location.
    void load(const Rows& rows, const double* x, int columns, const double* offset, bool log_time,
              const lc_kernels* kernels) {
        size = rows.size, count = columns, in_logs = log_time;
        values.reserve((count + 1) * size);
        values.assign(x, x + count * size), values.resize((count + 1) * size);
        read_times(rows, kernels);
        if (offset) kernels->add_scaled(offset, -1, writable(count), size);
        orthogonalise(kernels);
        standardise_gaps();
        log_jacobian -= exact_failures * std::log(unit);
    }

    // Other rows on the scale of `known`, each under the conditions of one of its rows.
    void load_like(const Design& known, const Rows& known_rows, const Rows& rows,
                   const std::vector<std::ptrdiff_t>& sources, const lc_kernels* kernels) {
        size = rows.size, count = known.count, in_logs = known.in_logs, unit = known.unit;
        values.resize((count + 1) * size);
        read_times(rows, kernels);
        for (std::ptrdiff_t i = 0; i < size; i++) {
            for (int j = 0; j < count; j++) writable(j)[i] = known.column(j)[sources[i]];
            double& y = writable(count)[i];
            y = (y - known.origin_of(known_rows, sources[i])) / unit;
        }
        standardise_gaps();
    }

    // The (log) time at which y is 0, under the conditions of one of the rows.
    double origin_of(const Rows& rows, std::ptrdiff_t i) const {
        double t = std::max(rows.lower[i], rows.entry ? rows.entry[i] : 0);
        if (kinds[i] == FAILED_BY_ROW) t = rows.upper[i];
        return (in_logs ? std::log(t) : t) - unit * column(count)[i];
    }

    // Column `count` is y.
    const double* column(int j) const { return values.data() + j * size; }

    // Puts the given columns' values x on the new scale, as q. Returns their least-squares fit.
    double standardise(const double* x, double* q) const {
        double fitted = 0;
        for (int j = 0; j < count; j++) {
            q[j] = x[j];
            for (int k = 0; k < j; k++) q[j] -= triangle[k * (count + 1) + j] * q[k];
            q[j] /= triangle[j * (count + 1) + j];
            fitted += q[j] * triangle[j * (count + 1) + count];
        }
        return fitted;
    }

  private:
    // A column of which less than this share is left, after those before it, is not its own.
    static constexpr double LEAST_SHARE = 1e-9;

    std::vector<double> values;    // the columns and then y, end to end
    std::vector<double> triangle;  // entry (k, j) is how much of q_k is in the given column j
    double exact_failures = 0;
    bool in_logs = true;

    void standardise_gaps() {
        for (double& gap : to_upper) gap /= unit;
        for (double& gap : to_entry) gap /= unit;
    }

    double* writable(int j) { return values.data() + j * size; }

    void read_times(const Rows& rows, const lc_kernels* kernels) {
        auto gap = [this](double from, double to) {
            if (!in_logs) return to - from;
            bool near = from < 2 * to && to < 2 * from;
            return near ? std::log1p((to - from) / from) : std::log(to) - std::log(from);
        };
        double* y = writable(count);
        kinds.resize(size);
        if (rows.entry) to_entry.assign(size, NOT_A_NUMBER);
        for (std::ptrdiff_t i = 0; i < size; i++) {
            double lower = rows.lower[i], upper = rows.upper[i];
            bool late = rows.entry && rows.entry[i] > 0;
            if (late) lower = std::max(lower, rows.entry[i]);
            y[i] = lower, kinds[i] = lower == upper ? EXACT_ROW : SURVIVOR_ROW;
            if (lower < upper && upper < INF) {
                kinds[i] = lower == 0 ? FAILED_BY_ROW : INTERVAL_ROW;
                to_upper.resize(size);
                if (lower == 0) y[i] = upper;
                to_upper[i] = gap(y[i], upper);
            }
            if (late) to_entry[i] = gap(y[i], rows.entry[i]);
        }
        if (in_logs) kernels->log_ratio(y, 1, y, size);
        for (std::ptrdiff_t i = 0; i < size; i++) {
            double units = rows.weight[i] * (kinds[i] == EXACT_ROW);
            exact_failures += units, log_jacobian -= in_logs ? units * y[i] : 0;
        }
    }

    void orthogonalise(const lc_kernels* kernels) {
        triangle.assign((count + 1) * (count + 1), 0.0);
        auto rescale = [this](double* x, double factor) {
            for (std::ptrdiff_t i = 0; i < size; i++) x[i] *= factor;
        };
        for (int j = 0; j <= count; j++) {
            // The largest value is made 1 first, so that no square overflows.
            double *x = writable(j), ends[2];
            kernels->extremes(x, size, ends);
            double largest = std::max({-ends[0], ends[1], 1e-300});
            rescale(x, 1 / largest);
            for (int k = 0; k < j; k++) {
                double share = kernels->dot(column(k), x, size) / size;
                kernels->add_scaled(column(k), -share, x, size);
                triangle[k * (count + 1) + j] = share * largest;
            }
            double left = std::sqrt(kernels->dot(x, x, size) / size);
            if (j < count && !(left > LEAST_SHARE)) {
                collinear = j;
                return;
            }
            if (j == count && !(left > 1e-13)) left = 1;  // a perfect fit, but for rounding
            rescale(x, 1 / left);
            triangle[j * (count + 1) + j] = unit = left * largest;
        }
    }
};

}  // namespace lifecore
