// The correction that makes the signed root r of the likelihood ratio nearly normal on each side:
//
//     r* = r + ln(q / r) / r,
//     q = |phi(H) - phi(T), d phi(T) / d lambda| / |d phi(H) / d u| * sqrt(|j(H)| / |j_lambda(T)|).
//
// H is the estimate, T the peak under the constraint, lambda the coordinates left free there, and
// j minus the Hessian. phi(u) is the derivative of the log-likelihood with respect to the data,
// which is a sum over some rows of (a vector for the row) * (the row's term at u).
//
// - When a clock stops the test, the rows are those that the fit expects, and each vector is a
//   weight times the row's score (Skovgaard 1996).
// - When a failure stops it, each time moves with the parameters so as to keep its cumulative
//   hazard, and the rows lie just either side of the data (Fraser, Reid and Wu 1999).
// - Where a model with covariates offers no levels, the data's own rows stand in for the expected
//   ones (Severini 1999). That needs many more failures than parameters.
#pragma once

#include "constrained.hpp"
#include "expected_rows.hpp"

namespace lifecore {

// ln |det| of an n by n matrix, which is overwritten.
inline double log_determinant(double* matrix, int n) {
    double total = 0;
    for (int c = 0; c < n; c++) {
        int best = c;
        for (int r = c + 1; r < n; r++)
            if (std::fabs(matrix[r * n + c]) > std::fabs(matrix[best * n + c])) best = r;
        if (best != c) std::swap_ranges(matrix + c * n, matrix + (c + 1) * n, matrix + best * n);
        total += std::log(std::fabs(matrix[c * n + c]));
        for (int r = c + 1; r < n; r++) {
            double factor = matrix[r * n + c] / matrix[c * n + c];
            for (int k = c + 1; k < n; k++) matrix[r * n + k] -= factor * matrix[c * n + k];
        }
    }
    return total;
}

class Correction {
  public:
    explicit Correction(FittedLife& life)
        : life(life), size(life.size()), expected(life), logs(2, Derivatives(size)),
          matrix(size * size) {
        for (int j = 0; j < size; j++)
            if (life.is_free(j)) free.push_back(j);
    }

    // `at_peak` is the log-likelihood at the estimate.
    void prepare(const Derivatives& at_peak) {
        int k = static_cast<int>(free.size());
        list.clear(), vectors.clear();
        bool own_rows = life.has_covariates && (life.stopped_at_failure || life.levels() == 0);
        if (!own_rows) {
            life.stopped_at_failure ? move_the_data() : expected.fill(list);
        } else if (life.stopped_at_failure && life.follow_the_times(gradients)) {
            for (std::ptrdiff_t i = 0; i < life.data.size; i++)
                for (int j : free) vectors.push_back(life.data.weight[i] * gradients[i * size + j]);
        }
        Rows rows = own_rows ? life.data : list.rows();
        values.resize(rows.size), gradients.resize(rows.size * size);
        log_constant = NOT_A_NUMBER;
        if (rows.size == 0) return;
        life.choose_rows(rows);
        life.row_terms(life.peak.data(), values.data(), gradients.data());
        terms_at_peak = values;
        if (vectors.empty())
            for (std::ptrdiff_t i = 0; i < rows.size; i++)
                for (int j : free) vectors.push_back(rows.weight[i] * gradients[i * size + j]);

        fill_matrix([&](std::size_t i, int column) { return gradients[i * size + free[column]]; });
        log_constant = -log_determinant(matrix.data(), k);
        for (int a = 0; a < k; a++)
            for (int b = 0; b < k; b++) matrix[a * k + b] = at_peak.second(free[a], free[b]);
        log_constant += log_determinant(matrix.data(), k) / 2;
    }

    // r* - r, where `surface` has just been evaluated at its peak, with the result `reduced`.
    double at(double r, const ConstrainedLikelihood& surface, const Derivatives& reduced) {
        if (std::isnan(log_constant)) return NOT_A_NUMBER;
        int k = static_cast<int>(free.size()), pivot = surface.pivot, n = 0;
        life.row_terms(surface.u.data(), values.data(), gradients.data());
        fill_matrix([&](std::size_t i, int column) {
            int j = free[column];
            if (j == pivot) return terms_at_peak[i] - values[i];
            return gradients[i * size + j] + surface.tangent(j) * gradients[i * size + pivot];
        });
        double log_q = log_constant + log_determinant(matrix.data(), k);
        for (int a : free)
            for (int b : free)
                if (a != pivot && b != pivot) matrix[n++] = reduced.second(a, b);
        log_q -= log_determinant(matrix.data(), k - 1) / 2;
        return (log_q - std::log(std::fabs(r))) / r;
    }

  private:
    // The derivative in each time is a central difference, over this change in its ln H.
    static constexpr double NUDGE = 1e-3;

    FittedLife& life;
    int size;
    std::vector<int> free;
    ExpectedRows expected;
    RowList list;
    std::vector<Derivatives> logs;
    std::vector<double> vectors, terms_at_peak, values, gradients, matrix;
    double log_constant = 0;

    // Entry (a, column) is the sum over rows of vector[a] * part(row, column).
    template <class Part> void fill_matrix(Part part) {
        int k = static_cast<int>(free.size());
        std::fill(matrix.begin(), matrix.end(), 0.0);
        for (std::size_t i = 0; i < terms_at_peak.size(); i++) {
            if (!std::isfinite(terms_at_peak[i])) continue;  // a row so far out that it rounds away
            for (int column = 0; column < k; column++) {
                double factor = part(i, column);
                for (int a = 0; a < k; a++) matrix[a * k + column] += vectors[i * k + a] * factor;
            }
        }
    }

    void move_the_data() {
        const Rows& data = life.data;
        for (std::ptrdiff_t i = 0; i < data.size; i++) {
            double t = data.lower[i];
            bool failed = data.upper[i] < INF;
            if (!(data.weight[i] > 0) || (t == 0 && (life.log_time || !failed))) continue;
            life.log_hazards(life.peak.data(), t, logs.data());
            double move = NUDGE * std::exp(logs[1].value - logs[0].value);
            for (double sign : {-1.0, 1.0}) {
                double moved = life.log_time ? t * std::exp(sign * move / t) : t + sign * move;
                list.add(moved, failed ? moved : INF, 1, 0);
                for (int j : free) vectors.push_back(sign * data.weight[i] * logs[1].gradient[j]);
            }
        }
    }
};

}  // namespace lifecore
