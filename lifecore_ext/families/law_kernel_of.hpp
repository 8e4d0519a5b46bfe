// Everything that a law offers, derived from the few formulas in its header.
#pragma once

#include <type_traits>

#include "law_kernel.hpp"

namespace lifecore {

template <class Law, class = void> constexpr bool HAS_MEAN = false;
template <class Law> constexpr bool HAS_MEAN<Law, std::void_t<decltype(&Law::mean)>> = true;

template <template <class> class Law>
class LawKernelOf final : public LawKernel {
    static constexpr Traits TRAITS = Law<double>::traits;
    static constexpr int N = TRAITS.size;
    using J = Jet<N>;

  public:
    LawKernelOf() { traits = TRAITS; }

    void values(const double* parameters, int function, const double* t, double* out,
                std::ptrdiff_t n) const override {
        Standardisation scale = own_scale(parameters);
        double p[N];
        std::copy_n(parameters, N, p);
        Law<double> law = law_of(scale, p);
        // Densities and hazards are rates, so they change with the unit of time.
        double log_unit = function == LOG_SF || function == LOG_CDF ? 0 : scale.log_unit;
        for (std::ptrdiff_t i = 0; i < n; i++)
            out[i] = any_function(law, function, scale.standardise(t[i])) - log_unit;
    }

    void gradients(const double* parameters, int function, const double* t, double* out,
                   std::ptrdiff_t n) const override {
        Standardisation scale = own_scale(parameters);
        J p[N];
        for (int j = 0; j < N; j++) p[j] = J::variable(parameters[j], j);
        Law<J> law = law_of(scale, p);
        for (std::ptrdiff_t i = 0; i < n; i++)
            std::copy_n(density_or_tail(law, function, scale.standardise(t[i])).g, N, out + i * N);
    }

    void start(const Parametrisation& how, const PilotFit& pilot, int which,
               double* u) const override {
        Law<double>::start(which, pilot, u);
        if (!how.natural) return;
        double p[N];
        std::copy_n(u, N, p);
        to_natural(how, true, p);
        for (int j = 0; j < N; j++)
            if (TRAITS.replaces(j)) u[j] = p[j];
    }

    void loglik(const Parametrisation& how, const Terms& terms, const double* u,
                Derivatives& out) const override {
        Law<J> law = law_at(how, u);
        if constexpr (TRAITS.standard != NOT_STANDARD && N == 2)
            if (terms.line.law != NOT_STANDARD) return law.sum_line(terms.line, out);
        sum_terms<J>(law, terms, out);
    }

    void each_term(const Parametrisation& how, const Terms& terms, const double* u,
                   double* out) const override {
        Law<J> law = law_at(how, u);
        auto put = [&out](const J& term) {
            *out++ = term.v;
            out = std::copy_n(term.g, N, out);
        };
        for (const Weighted& row : terms.exact) put(density_or_tail(law, LOG_PDF, row.t));
        for (const Weighted& row : terms.survived) put(density_or_tail(law, LOG_SF, row.t));
        for (const Weighted& row : terms.failed_by) put(density_or_tail(law, LOG_CDF, row.t));
        for (const Interval& row : terms.intervals) put(log_probability<J>(law, row));
    }

    void mean(const Parametrisation& how, const double* u, Derivatives& out) const override {
        J found(NOT_A_NUMBER);
        if constexpr (HAS_MEAN<Law<J>>) found = law_at(how, u).mean();
        Kind as = TRAITS.support == POSITIVE ? LOG_LOCATION : LOCATION;
        store(how.scale.linked(as, found, &found), out);
    }

    void parameters(const Parametrisation& how, const double* u, Derivatives* out) const override {
        J p[N];
        natural_at(how, u, p);
        for (int j = 0; j < N; j++) store(how.scale.linked(kind(j), p[j], p + j + 1), out[j]);
    }

    void log_hazards(const Parametrisation& how, const double* u, double t,
                     Derivatives* out) const override {
        log_hazards_of<J>(law_at(how, u), how.scale, t, out);
    }

    void survival_sum(const Parametrisation& how, const double* u, const double* t,
                      const double* weights, std::ptrdiff_t n, Derivatives& out) const override {
        survival_sum_of<J>(law_at(how, u), how.scale, t, weights, n, out);
    }

  private:
    static Kind kind(int j) { return TRAITS.coordinates[j].kind; }

    // The scale on which the law's own location is 0 and its own scale is 1.
    static Standardisation own_scale(const double* parameters) {
        Standardisation scale;
        scale.logs = TRAITS.support == POSITIVE;
        for (int j = 0; j < N; j++) {
            if (kind(j) == SCALE) scale.set_unit(parameters[j]);
            if (kind(j) == RATE && 1 / parameters[j] < INF) scale.set_unit(1 / parameters[j]);
            if (kind(j) == LOCATION || kind(j) == THRESHOLD) scale.origin = parameters[j];
        }
        return scale;
    }

    // From the values of the parameters, which are overwritten by natural coordinates.
    template <class T> static Law<T> law_of(const Standardisation& scale, T* p) {
        for (int j = N - 1; j >= 0; j--) {
            T natural = scale.natural(kind(j), p[j], p + j + 1);
            // On the law's own scale these are zero but for rounding.
            bool unit = (kind(j) == SCALE || kind(j) == RATE) && std::fabs(value(natural)) < 1e-12;
            p[j] = unit ? natural - value(natural) : natural;
        }
        return Law<T>(p);
    }

    template <class T> static T density_or_tail(const Law<T>& law, int function, Time t) {
        if (function == LOG_PDF) return law.log_pdf(t);
        return function == LOG_SF ? law.log_sf(t) : law.log_cdf(t);
    }

    static double any_function(const Law<double>& law, int function, Time t) {
        if (function == LOG_HAZARD) return law.log_hazard(t);
        if (function == LOG_REVERSED_HAZARD) return law.log_reversed_hazard(t);
        return density_or_tail(law, function, t);
    }

    // Turns coordinates into natural ones in place, and puts in the fixed parameters.
    template <class T> static void to_natural(const Parametrisation& how, bool from_search, T* p) {
        for (int j = N - 1; j >= 0; j--) {
            if (!std::isnan(how.fixed[j]) && !(from_search && TRAITS.replaces(j))) {
                p[j] = how.scale.natural(kind(j), T(how.fixed[j]), p + j + 1);
            } else if (kind(j) == THRESHOLD) {
                p[j] = -exp(p[j]);
            }
        }
        if (from_search) Law<T>::from_search(p);
    }

    static void natural_at(const Parametrisation& how, const double* u, J* p) {
        for (int j = 0; j < N; j++) p[j] = J::variable(u[j], j);
        to_natural(how, !how.natural, p);
    }

    static Law<J> law_at(const Parametrisation& how, const double* u) {
        J p[N];
        natural_at(how, u, p);
        return Law<J>(p);
    }
};

}  // namespace lifecore
