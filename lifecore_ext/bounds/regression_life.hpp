// What the bounds need of a compiled regression.
#pragma once

#include "life.hpp"
#include "regression/model.hpp"

namespace lifecore {

class RegressionLife final : public FittedLife {
  public:
    explicit RegressionLife(RegressionModel& model) : model(model) {
        likelihood = &model, space = &model.space, log_time = model.log_time;
        has_covariates = true;
        set_data(model.loglik.rows);
    }

    void log_hazards(const double* u, double t, Derivatives* out) override {
        model.log_hazards(u, t, out);
    }
    void choose_rows(const Rows&) override {}
    void row_terms(const double* u, double* values, double* gradients) override {
        model.loglik.each_row(u, size(), in_time, values, gradients);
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
};

}  // namespace lifecore
