// The likelihood of a user's formula, which lifecore/families/custom/tracing.py has turned into a
// list of steps. The steps are run on Jets, so the derivatives are exact and no compiler is needed.
#pragma once

#include "interrupts.hpp"
#include "sample.hpp"

namespace lifecore {

// In the order of OPERATIONS, in formula.pyx.
enum Operation {
    TIME, PARAMETER, CONSTANT, ADD, MULTIPLY, NEGATE, RECIPROCAL,
    EXP, EXPM1, LOG, LOG1P, SOFTPLUS, COMPLEMENT, COMPLEMENT_SLOPE,
};

struct Step {
    int operation;
    int a, b;       // the earlier steps whose results it takes
    double number;  // a CONSTANT's value, or a PARAMETER's index
};

struct Program {
    std::vector<Step> steps;
    int first_timed;        // steps before this one do not depend on time, and are run only once
    int cumulative_hazard;  // the step that gives H; it needs no later step
    int hazard;
};

// How a parameter follows from its coordinate u. It is the same map as Python's Link.back.
struct Link {
    double low, high, unit;
    double fixed;  // NaN if the parameter is free

    template <class T> T back(const T& u) const {
        if (!std::isnan(fixed)) return T(fixed);
        if (low == -INF && high == INF) {
            double sinh = unit * std::sinh(value(u));
            return chain(u, sinh, unit * std::cosh(value(u)), sinh);
        }
        if (low == -INF) return high - exp(-u);
        if (high == INF) return low + exp(u);
        return low + (high - low) * exp(-softplus(-u));
    }
};

template <int N>
class FormulaLikelihood final : public CompiledModel {
    using J = Jet<N>;

  public:
    FormulaLikelihood(const Program& program, const std::vector<Link>& links, const Rows& rows)
        : program(program), links(links), results(program.steps.size()) {
        Sample sample;
        sample.read(rows, POSITIVE);
        // Nothing is known of how the parameters change with the unit, so times stay as they are.
        RowSpan exact = all_of(sample.exact_rows), censored = all_of(sample.censored_rows);
        standardise(exact, censored, Standardisation(), POSITIVE, terms);
    }

    void evaluate(const double* u, Derivatives& out) override {
        move_to(u);
        sum_terms<J>(*this, terms, out);
        answer_interrupts(terms.size());
    }

    void log_hazards(const double* u, double t, Derivatives* out) override {
        move_to(u);
        log_hazards_of<J>(*this, terms.scale, t, out);
    }

    void survival_sum(const double* u, const double* t, const double* weights, std::ptrdiff_t n,
                      Derivatives& out) override {
        move_to(u);
        survival_sum_of<J>(*this, terms.scale, t, weights, n, out);
    }

    J log_sf(Time t) const {
        run(program.first_timed, program.cumulative_hazard + 1, t.x);
        const J& total = results[program.cumulative_hazard];
        // Where H is negative the formula is no law, and must not pass for a likely one.
        return total.v >= 0 ? -total : J(NOT_A_NUMBER);
    }
    J log_cdf(Time t) const { return log1mexp(log_sf(t)); }
    J log_pdf(Time t) const {
        J survival = log_sf(t);
        run(program.cumulative_hazard + 1, program.hazard + 1, t.x);
        return log(results[program.hazard]) + survival;
    }

  private:
    Program program;
    std::vector<Link> links;
    Terms terms;
    J parameters[N];
    mutable std::vector<J> results;

    void move_to(const double* u) {
        for (int j = 0; j < N; j++) parameters[j] = links[j].back(J::variable(u[j], j));
        run(0, program.first_timed, 0);
    }

    void run(int first, int end, double t) const {
        for (int i = first; i < end; i++) results[i] = result_of(program.steps[i], t);
    }

    J result_of(const Step& step, double t) const {
        const J &a = results[step.a], &b = results[step.b];
        switch (step.operation) {
            case TIME: return J(t);
            case PARAMETER: return parameters[static_cast<int>(step.number)];
            case ADD: return a + b;
            case MULTIPLY: return a * b;
            case NEGATE: return -a;
            case RECIPROCAL: return chain_relative(a, 1 / a.v, -1 / a.v, 2 / a.v);
            case EXP: return exp(a);
            case EXPM1: {
                double slope = std::exp(a.v);
                return chain(a, std::expm1(a.v), slope, slope);
            }
            case LOG: return log(a);
            case LOG1P: return log1p(a);
            case SOFTPLUS: return softplus(a);
            case COMPLEMENT: return complement(a);
            case COMPLEMENT_SLOPE: return complement_slope(a);
            default: return J(step.number);
        }
    }

    // From ln(-ln p) to ln(-ln(1 - p)), which keeps a probability however near 0 or 1 it is.
    static J complement(const J& y) {
        if (y.v < -40) return log(-y);
        J z = exp(y);
        return z.v > 40 ? -z : log(-log1mexp(-z));
    }

    // The log of minus the slope of that function. In each tail its large terms cancel.
    static J complement_slope(const J& y) {
        if (y.v < -40) return -log(-y);
        J z = exp(y);
        if (z.v > 40) return y;
        J other = -log1mexp(-z);
        return (y + other) - (z + log(other));
    }

    // f(x), given x f' and x^2 f''. A user's parameter may be 1e-200, and its square underflows.
    static J chain_relative(const J& x, double f, double d1, double d2) {
        return chain(x * (1 / x.v), f, d1, d2);
    }
    static J log(const J& x) { return chain_relative(x, std::log(x.v), 1, -1); }
};

// Jets have their size fixed when they are compiled. Larger families are fitted by differences.
constexpr int MAX_FORMULA_PARAMETERS = 6;

template <int N = MAX_FORMULA_PARAMETERS>
CompiledModel* new_formula_likelihood(const Program& program, const std::vector<Link>& links,
                                      const Rows& rows) {
    if constexpr (N > 1)
        if (links.size() < N) return new_formula_likelihood<N - 1>(program, links, rows);
    return new FormulaLikelihood<N>(program, links, rows);
}

}  // namespace lifecore
