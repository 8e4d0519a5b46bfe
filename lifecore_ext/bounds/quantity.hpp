// The things one puts bounds on, each as an equation that holds it at a trial value x.
//
// x is on a scale that covers the whole line: the log of anything positive.
#pragma once

#include "life.hpp"

namespace lifecore {

enum QuantityKind { PARAMETER, QUANTILE, CUMULATIVE_HAZARD, HAZARD, INTENSITY, MEAN, FUNCTION };

struct Quantity {
    int kind = PARAMETER;
    int index = 0;          // of a PARAMETER
    double t = 0;           // for the hazards and the intensity
    double log_hazard = 0;  // a QUANTILE is the time at which the log cumulative hazard is this
    // For those two: units that are already running, whose further hazard is added up. With none,
    // it is the hazard of one new unit.
    std::vector<double> ages, units;
    Objective* function = nullptr;  // gives x at any u, for a FUNCTION
    bool in_logs = true;            // whether a FUNCTION's x is a logarithm
};

class Constraint {
  public:
    explicit Constraint(FittedLife& life)
        : life(life), size(life.size()), logs(2, Derivatives(size)), before(logs), scratch(size) {}

    void set(const Quantity& chosen) { quantity = &chosen; }

    bool in_logs() const {
        if (quantity->kind == PARAMETER) return life.in_logs(quantity->index);
        if (quantity->kind == FUNCTION) return quantity->in_logs;
        if (quantity->kind == QUANTILE) return life.log_time || !quantity->ages.empty();
        return quantity->kind != MEAN || life.log_time;
    }

    // A function of u that is zero where the quantity is x. Returns its slope in x.
    double residual(const double* u, double x, Derivatives& out) {
        if (quantity->kind != QUANTILE) {
            linked_value(u, out);
            out.value -= x;
            return -1;
        }
        double t = in_logs() ? std::exp(x) : x, log_rate = further_hazard(u, t, out);
        double slope = std::exp(log_rate - out.value + (in_logs() ? x : 0));
        out.value -= quantity->log_hazard;
        return slope;
    }

    // The quantity at u. A quantile is sought from `near`, if that is finite.
    double value(const double* u, double near = NOT_A_NUMBER) {
        if (quantity->kind != QUANTILE) return linked_value(u, scratch), scratch.value;
        double typical = std::fabs(life.typical_time);
        if (!std::isfinite(near)) near = in_logs() ? std::log(typical) : life.typical_time;
        auto excess = [&](double x) {
            double slope = residual(u, x, scratch);
            return Sloped{scratch.value, slope};
        };
        if (in_logs()) return increasing_root(excess, near, 2, 1e-7, 708);
        return increasing_root(excess, near, life.typical_spread, 1e-7);
    }

  private:
    FittedLife& life;
    const Quantity* quantity = nullptr;
    int size;
    std::vector<Derivatives> logs, before;  // each: the log hazard and the log cumulative hazard
    Derivatives scratch;

    void linked_value(const double* u, Derivatives& out) {
        switch (quantity->kind) {
            case PARAMETER: return life.parameter(u, quantity->index, out);
            case MEAN: return life.mean(u, out);
            case FUNCTION: return quantity->function->evaluate(u, out);
            case CUMULATIVE_HAZARD: further_hazard(u, quantity->t, out); return;
        }
        life.log_hazards(u, quantity->t, logs.data());
        out = logs[0];
        if (quantity->kind == HAZARD) return;
        out.value += std::log(quantity->t) - logs[1].value;
        for (int i = 0; i < size; i++) out.gradient[i] -= logs[1].gradient[i];
        for (int i = 0; i < size * size; i++) out.hessian[i] -= logs[1].hessian[i];
    }

    // The log of the hazard that the units gather in a further time t, in `out`. Returns the log
    // of the rate at which they then gather it.
    double further_hazard(const double* u, double t, Derivatives& out) {
        if (quantity->ages.empty()) {
            life.log_hazards(u, t, logs.data());
            out = logs[1];
            return logs[0].value;
        }
        // The sums are kept as multiples of exp(level), so that they neither overflow nor vanish.
        double level = -INF, rate = 0;
        scale(out, 0);
        for (std::size_t i = 0; i < quantity->ages.size(); i++) {
            double age = quantity->ages[i], units = quantity->units[i];
            life.log_hazards(u, age + t, logs.data());
            if (logs[1].value == -INF) continue;
            if (logs[1].value > level) {
                double factor = std::exp(level - logs[1].value);
                scale(out, factor), rate *= factor, level = logs[1].value;
            }
            rate += units * std::exp(logs[0].value - level);
            if (age > 0) life.log_hazards(u, age, before.data());
            if (age > 0 && logs[1].value - before[1].value < 1e-5) {
                // The difference would lose its digits, but the hazard hardly changes over it.
                life.log_hazards(u, age + t / 2, logs.data());
                add_exp(out, logs[0], units, level - std::log(t));
                continue;
            }
            add_exp(out, logs[1], units, level);
            if (age > 0 && before[1].value > -INF) add_exp(out, before[1], -units, level);
        }
        double total = out.value;
        scale(out, 1 / total);
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++) out.second(i, j) -= out.gradient[i] * out.gradient[j];
        out.value = level + std::log(total);
        return level + std::log(rate);
    }

    static void scale(Derivatives& sum, double factor) {
        auto scaled = [factor](double x) { return factor == 0 ? 0.0 : factor * x; };
        sum.value = scaled(sum.value);
        for (double& x : sum.gradient) x = scaled(x);
        for (double& x : sum.hessian) x = scaled(x);
    }

    // sum += factor exp(term - level)
    void add_exp(Derivatives& sum, const Derivatives& term, double factor, double level) const {
        double part = factor * std::exp(term.value - level);
        sum.value += part;
        for (int i = 0; i < size; i++) {
            sum.gradient[i] += part * term.gradient[i];
            for (int j = 0; j < size; j++)
                sum.second(i, j) +=
                    part * (term.second(i, j) + term.gradient[i] * term.gradient[j]);
        }
    }
};

}  // namespace lifecore
