// What the bounds need of a compiled regression.
#pragma once

#include <memory>

#include "expected_rows.hpp"
#include "regression/model.hpp"

namespace lifecore {

class RegressionLife final : public FittedLife {
  public:
    explicit RegressionLife(RegressionModel& model) : model(model) {
        likelihood = &model, space = &model.space, log_time = model.log_time;
        has_covariates = is_location_scale = true;
        set_data(model.loglik.rows);
    }

    void log_hazards(const double* u, double t, Derivatives* out) override {
        model.log_hazards(u, t, out);
    }
    int levels() const override { return static_cast<int>(model.levels.size()); }
    Rows enter_level(int level) override {
        if (level == 0) sources.clear();
        members.clear(), current = model.levels[level][0], of_interest = model.conditions;
        for (std::ptrdiff_t i : model.levels[level])
            members.add(data.lower[i], data.upper[i], data.weight[i], entry_of(i));
        model.conditions = model.conditions_of(current);
        return members.rows();
    }
    void leave_level(std::size_t rows) override {
        sources.resize(rows, current), model.conditions = of_interest;
    }
    void choose_rows(const Rows& rows) override {
        if (sources.empty()) return;
        expected = std::make_unique<RegressionLoglik>(model.loglik.like(rows, sources));
    }
    void row_terms(const double* u, double* values, double* gradients) override {
        (expected ? *expected : model.loglik).each_row(u, size(), in_time, values, gradients);
    }
    bool follow_the_times(std::vector<double>& moves) override {
        moves.resize(data.size * size());
        model.loglik.moves_of_y(peak.data(), size(), moves.data());
        return in_time = true;
    }
    void parameter(const double* u, int j, Derivatives& out) override {
        model.parameter(u, j, out);
    }
    void mean(const double* u, Derivatives& out) override { model.mean(u, out); }
    bool in_logs(int j) const override { return j >= model.p; }

  private:
    RegressionModel& model;
    bool in_time = false;
    Conditions of_interest;
    RowList members;             // of the level that has been entered
    std::ptrdiff_t current = 0;  // its first row
    // The expected rows, and for each a row of the data that has its conditions.
    std::unique_ptr<RegressionLoglik> expected;
    std::vector<std::ptrdiff_t> sources;

    double entry_of(std::ptrdiff_t i) const { return data.entry ? data.entry[i] : 0; }
};

}  // namespace lifecore
