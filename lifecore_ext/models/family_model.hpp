// The model of one compiled family on one test, from rows to a column of estimates.
#pragma once

#include "estimates.hpp"
#include "families/law_kernel.hpp"
#include "interrupts.hpp"
#include "maximiser.hpp"
#include "pilot.hpp"
#include "row_terms.hpp"

namespace lifecore {

class FamilyModel final : public CompiledModel {
  public:
    const Traits& traits;
    Sample sample;
    SearchSpace space;
    std::vector<double> starts;  // end to end
    Maximiser maximiser;
    // After parameters_at(): each parameter, or its log where in_logs(j).
    std::vector<Derivatives> linked;

    // `fixed` has a value for each parameter, which is NaN if it is free.
    FamilyModel(const LawKernel* law, const std::vector<double>& fixed, const lc_kernels* kernels)
        : traits(law->traits), maximiser(traits.size),
          linked(fixed.size(), Derivatives(traits.size)), law(law), kernels(kernels),
          size(traits.size), jacobian(size * size) {
        how.fixed = fixed;
        for (int j = 0; j < size; j++) {
            any_fixed |= !std::isnan(fixed[j]);
            how.natural |= !std::isnan(fixed[j]) && traits.replaces(j);
        }
        for (int j = 0; j < size; j++) {
            const Coordinate& c = traits.coordinates[j];
            Range range{c.low, c.high, c.limits, !std::isnan(fixed[j])};
            // The law's own range is for the natural coordinate, not for its replacement.
            if (traits.replaces(j) && !how.natural) range.low = -WIDE, range.high = WIDE;
            space.ranges.push_back(range);
        }
        space.profiled = traits.starts.profiled;
        space.decisive_error = traits.starts.decisive_error;
        space.unbounded = traits.flags & UNBOUNDED;
    }

    // Everything below needs this to have returned LC_FOUND.
    lc_status load(const Rows& rows) {
        sample.read(rows, traits.support);
        lc_status status = sample.check_layout(traits.support, traits.flags, any_fixed);
        if (status != LC_FOUND) return status;
        pilot.estimate(sample, traits.support);
        how.scale = pilot.scale;
        sample.standardise(how.scale, traits.support, terms);
        lay_out_line(rows.entry == nullptr);
        starts.assign(traits.starts.count * size, 0.0);
        for (int which = 0; which < traits.starts.count; which++)
            law->start(how, pilot.fit, which, &starts[which * size]);
        return LC_FOUND;
    }

    // On the standardised scale, so that the search is the same in any unit of time.
    void evaluate(const double* u, Derivatives& out) override {
        law->loglik(how, terms, u, out);
        answer_interrupts(terms.size());
    }

    // What to add to evaluate() for the log-likelihood in the user's unit of time.
    double loglik_offset() const { return -sample.exact_failures * how.scale.log_unit; }

    // After choose_rows(), row_terms() gives the term of one unit of each, and its gradient.
    void choose_rows(const Rows& rows) { chosen.load(rows, how.scale, traits.support); }
    void row_terms(const double* u, double* values, double* gradients) {
        chosen.evaluate(*law, how, u, values, gradients);
    }

    void mean(const double* u, Derivatives& out) const { law->mean(how, u, out); }

    // The log of the gap between a threshold and the first failure is its coordinate plus this.
    double log_unit() const { return how.scale.log_unit; }

    void log_hazards(const double* u, double t, Derivatives* out) override {
        law->log_hazards(how, u, t, out);
    }

    void survival_sum(const double* u, const double* t, const double* weights, std::ptrdiff_t n,
                      Derivatives& out) override {
        law->survival_sum(how, u, t, weights, n, out);
    }

    bool in_logs(int j) const { return is_logarithm(traits.coordinates[j].kind); }

    // Fills `linked` and `values`. Returns whether a double can hold every value.
    bool parameters_at(const double* u, double* values) {
        bool in_range = true;
        law->parameters(how, u, linked.data());
        for (int j = 0; j < size; j++) {
            values[j] = linked[j].value;
            if (space.ranges[j].fixed) {
                values[j] = how.fixed[j];
            } else if (in_logs(j)) {
                in_range &= std::fabs(values[j]) < 708;
                values[j] = std::exp(values[j]);
            }
            in_range &= std::isfinite(values[j]);
        }
        return in_range;
    }

    // Fills a column as column_size() describes it; with NaN if there is no estimate.
    lc_status fit(const Rows& rows, double* column) {
        lc_status status = load(rows);
        if (status == LC_FOUND) status = maximise();
        if (status <= LC_AT_BOUNDARY && !parameters_at(maximiser.peak.u.data(), column))
            status = LC_OUT_OF_RANGE;
        if (status <= LC_AT_BOUNDARY) {
            fill_errors(status == LC_AT_BOUNDARY, column);
            column[2 * size] = maximiser.peak.at.value + loglik_offset();
        } else {
            std::fill_n(column, column_size(size), NOT_A_NUMBER);
        }
        return status;
    }

  private:
    const LawKernel* law;
    const lc_kernels* kernels;
    int size;
    bool any_fixed = false;
    Parametrisation how;
    Pilot pilot;
    Terms terms;
    RowTerms chosen;
    std::vector<double> jacobian;

    // With a parameter fixed, z may be far from 0 at every row, and the sums would lose digits.
    void lay_out_line(bool from_new) {
        bool suits = from_new && size == 2 && !any_fixed && terms.failed_by.empty() &&
                     terms.intervals.empty();
        terms.line.begin(suits ? traits.standard : NOT_STANDARD, kernels);
        if (terms.line.law == NOT_STANDARD) return;
        auto y = [this](Time t) { return traits.support == POSITIVE ? t.log_x : t.x; };
        for (const Weighted& row : terms.exact) terms.line.add_failure(y(row.t), row.weight);
        for (const Weighted& row : terms.survived) terms.line.add_survivor(y(row.t), row.weight);
        terms.line.finish();
    }

    lc_status maximise() {
        // The starts differ in the profiled coordinate, so if that is fixed, one will do.
        bool several = space.profiled < 0 || !space.ranges[space.profiled].fixed;
        lc_status status =
            maximiser.maximise(*this, space, starts.data(), several ? traits.starts.count : 1);
        if (status == LC_IMPOSSIBLE) return any_fixed ? LC_IMPOSSIBLE : LC_NOT_CONVERGED;
        if (status > LC_AT_BOUNDARY && space.unbounded && several && sample.exact_failures > 0)
            return LC_THRESHOLD_HITS_FAILURE;
        return status;
    }

    void fill_errors(bool on_boundary, double* column) {
        double *errors = column + size, *correlations = column + 2 * size + 1;
        for (int j = 0; j < size; j++) {
            for (int a = 0; a < size; a++) {
                bool known = on_boundary || space.ranges[j].fixed;
                jacobian[j * size + a] = known ? 0.0 : linked[j].gradient[a];
            }
        }
        delta_method(size, jacobian.data(), maximiser.peak.covariance.data(), errors, correlations);
        for (int j = 0; j < size; j++) {
            if (in_logs(j)) errors[j] *= column[j];
            if (on_boundary && !space.ranges[j].fixed) errors[j] = NOT_A_NUMBER;
        }
    }
};

}  // namespace lifecore
