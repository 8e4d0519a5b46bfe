// A regression, from its rows to its estimates, and to the life of a unit under given conditions.
#pragma once

#include <cstdint>
#include <unordered_map>

#include "loglik.hpp"
#include "models/estimates.hpp"
#include "models/maximiser.hpp"

namespace lifecore {

struct Conditions {
    std::vector<double> place;  // q, and then the latest y that was asked about
    double origin = 0;          // the (log) time at which y is 0
    int group = 0;
};

class RegressionModel final : public CompiledModel {
  public:
    RegressionLoglik loglik;
    const Design& design = loglik.design;
    bool log_time;
    int p, size;  // the numbers of coefficients, and of those and the sigmas
    SearchSpace space;
    Maximiser maximiser;
    Conditions conditions;  // of interest
    // The rows under each set of conditions, in order of their first rows. r* uses these if given.
    std::vector<std::vector<std::ptrdiff_t>> levels;

    // `sigmas` has a value for each group, which is NaN if it is free.
    RegressionModel(int law, bool log_time, int columns, const std::vector<double>& sigmas,
                    const lc_kernels* kernels, int threads)
        : loglik(static_cast<StandardLaw>(law), kernels, threads), log_time(log_time), p(columns),
          size(columns + static_cast<int>(sigmas.size())), maximiser(size),
          conditions{std::vector<double>(columns + 1)}, kernels(kernels), sigmas(sigmas),
          natural(columns + 1) {
        space.ranges.assign(p, {-1e12, 1e12, NO_LIMIT, false});
        for (double sigma : sigmas) {
            bool fixed = !std::isnan(sigma);
            space.ranges.push_back({fixed ? -INF : -25, fixed ? INF : 30, NO_LIMIT, fixed});
        }
    }

    void evaluate(const double* u, Derivatives& out) override { loglik.evaluate(u, out); }

    // Fills a column as column_size() describes it, with the coefficients and then the sigmas.
    lc_status fit(double* column) {
        std::vector<double> starts = starting_point(), jacobian(size * size);
        if (size > p + 1 || loglik.rows.entry) add_start_for_each_group(starts);
        int count = static_cast<int>(starts.size()) / size;
        lc_status status = maximiser.maximise(*this, space, starts.data(), count);
        if (status != LC_FOUND) return status == LC_IMPOSSIBLE ? LC_NOT_CONVERGED : status;
        Derivatives found(size);
        for (int j = 0; j < size; j++) {
            parameter(maximiser.peak.u.data(), j, found);
            column[j] = j < p ? found.value : std::exp(found.value);
            if (!std::isfinite(column[j])) return LC_OUT_OF_RANGE;
            std::copy_n(found.gradient.begin(), size, &jacobian[j * size]);
        }
        const double* covariance = maximiser.peak.covariance.data();
        delta_method(size, jacobian.data(), covariance, column + size, column + 2 * size + 1);
        for (int j = p; j < size; j++) column[size + j] *= column[j];
        column[2 * size] = maximiser.peak.at.value + design.log_jacobian;
        return LC_FOUND;
    }

    // A coefficient, or the log of a sigma.
    void parameter(const double* u, int j, Derivatives& out) const {
        if (j >= p) {
            set_to_zero(out);
            out.value = std::log(design.unit) - u[j], out.gradient[j] = -1;
            return;
        }
        std::vector<double> x(p, 0.0), q(p);
        x[j] = 1;
        location(u, q.data(), design.standardise(x.data(), q.data()), out);
    }

    // The conditions of interest: the columns' values, the known part of the location, the group.
    void choose(const double* x, double offset, int group) {
        conditions.origin = offset + design.standardise(x, conditions.place.data());
        conditions.group = group;
    }

    Conditions conditions_of(std::ptrdiff_t row) const {
        double origin = design.origin_of(loglik.rows, row);
        Conditions found{conditions.place, origin, loglik.group_of(row)};
        for (int j = 0; j < p; j++) found.place[j] = design.column(j)[row];
        return found;
    }

    // Rows under the same conditions have the same number.
    void set_levels(const std::int64_t* numbers) {
        std::unordered_map<std::int64_t, std::size_t> places;
        levels.clear();
        for (std::ptrdiff_t row = 0; row < loglik.rows.size; row++) {
            auto [found, is_new] = places.emplace(numbers[row], levels.size());
            if (is_new) levels.emplace_back();
            levels[found->second].push_back(row);
        }
    }

    void log_hazards(const double* u, double t, Derivatives* out) override {
        GroupLine line(u, p, conditions.group);
        Jet<2> z = score(line, t), b = Jet<2>::variable(line.line[p], 1);
        double log_dt = std::log(design.unit) + (log_time ? std::log(t) : 0);
        with_standard(loglik.law, [&](auto law) {
            Jet<2> log_sf = law.log_sf(z), log_rate = z, log_total = z;
            if (law.LAW != EXTREME) {
                log_rate = law.LAW == LOGISTIC ? law.log_cdf(z) : law.log_pdf(z) - log_sf;
                // Early on the cumulative hazard may underflow, but it then equals F.
                log_total = log_sf.v < -1e-16 ? log(-log_sf) : law.log_cdf(z);
            }
            set_to_zero(out[0]), set_to_zero(out[1]);
            add(line, log_rate + log(b) - log_dt, out[0]), add(line, log_total, out[1]);
        });
    }

    void survival_sum(const double* u, const double* t, const double* weights, std::ptrdiff_t n,
                      Derivatives& out) override {
        GroupLine line(u, p, conditions.group);
        set_to_zero(out);
        for (std::ptrdiff_t i = 0; i < n; i++) {
            Jet<2> z = score(line, t[i]);
            Jet<2> log_sf = with_standard(loglik.law, [&](auto law) { return law.log_sf(z); });
            if (log_sf.v > -INF) add(line, chain(log_sf, weights[i], weights[i], weights[i]), out);
        }
    }

    // Its log, for a law of log time.
    void mean(const double* u, Derivatives& out) const {
        const auto& [place, origin, group] = conditions;
        location(u, place.data(), origin, out);
        Jet<1> sigma = design.unit * exp(-Jet<1>::variable(u[p + group], 0));
        Jet<1> rest = with_standard(loglik.law, [&](auto law) {
            return log_time ? law.log_moment(sigma) : law.MEAN * sigma;
        });
        out.value += rest.v, out.gradient[p + group] += rest.g[0];
        out.second(p + group, p + group) += rest.h[0];
    }

  private:
    const lc_kernels* kernels;
    std::vector<double> sigmas;
    Derivatives natural;

    // The least-squares line, moved until as many failures are expected as were seen. It is made
    // less steep if a row would otherwise lie far out.
    std::vector<double> starting_point() const {
        const Rows& rows = loglik.rows;
        const double* y = design.column(p);
        std::vector<double> u(size, 0.0), hazards(rows.size);
        double ends[2], failures = 0;
        kernels->extremes(y, rows.size, ends);
        double steepest = -INF;
        for (int j = p; j < size; j++) {
            u[j] = -std::log(std::max(1.0, std::max(-ends[0], ends[1]) / 8));
            if (space.ranges[j].fixed) u[j] = std::log(design.unit / sigmas[j - p]);
            steepest = std::max(steepest, u[j]);
        }
        double b = std::exp(steepest);
        for (std::ptrdiff_t i = 0; i < rows.size; i++) {
            hazards[i] = b * (y[i] - ends[1]);
            failures += rows.upper[i] < INF ? rows.weight[i] : 0;
        }
        kernels->exp(hazards.data(), hazards.data(), rows.size);
        double exposure = kernels->dot(hazards.data(), rows.weight, rows.size);
        double shift = (std::log(failures / exposure) - b * ends[1]) * std::exp(u[p] - steepest);
        // The intercept, if it is free, is the first column, and is then 1 in every row.
        if (p > 0) kernels->extremes(design.column(0), rows.size, ends);
        if (p > 0 && ends[0] == ends[1]) u[0] = shift / ends[0];
        return u;
    }

    // With several sigmas there may be several peaks, at each of which the relation follows some
    // group closely and the rest loosely. With late entry, a loose start may slide past the peak.
    void add_start_for_each_group(std::vector<double>& starts) {
        std::vector<Range> sigmas_held = space.ranges;
        for (int j = p; j < size; j++) sigmas_held[j].fixed = true;
        for (int close = p; close < size; close++) {
            Point point(size);
            std::copy_n(starts.begin(), size, point.u.begin());
            for (int j = p; j < size; j++)
                if (!space.ranges[j].fixed) point.u[j] += j == close ? 2 : -1;
            maximiser.newton.maximise(*this, sigmas_held, point, Newton::ROUGH);
            starts.insert(starts.end(), point.u.begin(), point.u.end());
        }
    }

    // The location at q, given the least-squares fit there.
    void location(const double* u, const double* q, double fitted, Derivatives& out) const {
        set_to_zero(out);
        double factor = -design.unit * std::exp(-u[p]), rest = 0;
        for (int j = 0; j < p; j++) {
            rest += factor * q[j] * u[j];
            out.gradient[j] = factor * q[j];
            out.second(j, p) = out.second(p, j) = -factor * q[j];
        }
        out.value = fitted + rest, out.gradient[p] = -rest, out.second(p, p) = rest;
    }

    // The z of a time under the conditions of interest, as the first of the variables (z, b).
    Jet<2> score(const GroupLine& line, double t) {
        std::vector<double>& place = conditions.place;
        place[p] = ((log_time ? std::log(t) : t) - conditions.origin) / design.unit;
        double z = 0;
        for (int j = 0; j <= p; j++) z += line.line[j] * place[j];
        return Jet<2>::variable(z, 0);
    }

    // Adds a function of that z and of b, which must have no term in both.
    void add(const GroupLine& line, const Jet<2>& term, Derivatives& out) {
        const std::vector<double>& place = conditions.place;
        natural.value = term.v;
        for (int j = 0; j <= p; j++) {
            natural.gradient[j] = term.g[0] * place[j];
            for (int k = 0; k <= p; k++) natural.second(j, k) = term.h[0] * place[j] * place[k];
        }
        natural.gradient[p] += term.g[1], natural.second(p, p) += term.h[2];
        line.add(natural, out);
    }
};

}  // namespace lifecore
