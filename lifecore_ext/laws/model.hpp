// The one likelihood: exact, right-, left- and interval-censored rows, with late entry.
#pragma once

#include "maths/local.h"
#include "registry.hpp"
#include "sample.hpp"

namespace lifecore {

struct Problem {
    Sample sample;
    double fixed[MOST_PARAMETERS];  // NaN for a free parameter
    bool natural;                   // search in natural coordinates: a replaced one is fixed
};

struct Model {
    Traits traits;

    virtual void start(const Problem&, int which, double* u) const = 0;
    virtual void loglik(const Problem&, const double* u, Local* out) const = 0;
    // The parameters in the user's unit, as logarithms where Frame::is_logarithm says so.
    virtual void parameters(const Problem&, const double* u, Local* out) const = 0;
    // The logs of the hazard and of the cumulative hazard, in out[0] and out[1].
    virtual void hazards(const Problem&, const double* u, double t, Local* out) const = 0;
    // The sum of weights[i] S(t[i]), with each S scaled to 1 at u: the mean life, by quadrature.
    virtual void survival_sum(const Problem&, const double* u, const double* t,
                              const double* weights, std::ptrdiff_t n, Local* out) const = 0;
};

template <template <class> class Law>
struct ModelOf final : Model {
    static constexpr Traits TRAITS = Law<double>::traits;
    static constexpr int N = TRAITS.size;
    using J = Jet<N>;

    ModelOf() { traits = TRAITS; }

    static Kind kind(int j) { return TRAITS.coordinates[j].kind; }

    template <class T> static void to_natural(const Problem& problem, bool from_search, T* p) {
        for (int j = N - 1; j >= 0; j--) {
            if (!std::isnan(problem.fixed[j]) && !(from_search && TRAITS.replaced >> j & 1)) {
                p[j] = problem.sample.frame.natural(kind(j), T(problem.fixed[j]), p + j + 1);
            } else if (kind(j) == THRESHOLD) {
                p[j] = -exp(p[j]);
            }
        }
        if (from_search) Law<T>::from_search(p);
    }

    static void seed(const Problem& problem, const double* u, J* p) {
        for (int j = 0; j < N; j++) p[j] = J::variable(u[j], j);
        to_natural(problem, !problem.natural, p);
    }

    static void store(const J& jet, Local* out) {
        out->value = jet.v;
        for (int i = 0, k = 0; i < N; i++) {
            out->gradient[i] = jet.g[i];
            for (int j = 0; j <= i; j++, k++) out->hessian[i][j] = out->hessian[j][i] = jet.h[k];
        }
    }

    void start(const Problem& problem, int which, double* u) const override {
        Law<double>::start(which, problem.sample.sketch, u);
        if (!problem.natural) return;
        double p[N];
        std::copy_n(u, N, p);
        to_natural(problem, true, p);
        for (int j = 0; j < N; j++)
            if (TRAITS.replaced >> j & 1) u[j] = p[j];
    }

    // The difference is taken in whichever tail is the smaller.
    static J log_chance(const Law<J>& law, const Span& span) {
        J outer = law.log_sf(span.lower), inner;
        if (outer.v < -LN2) {
            inner = law.log_sf(span.upper);
        } else {
            outer = law.log_cdf(span.upper), inner = law.log_cdf(span.lower);
        }
        if (inner.v == -INF) return outer;
        double size = std::max(std::fabs(span.lower.x), TRAITS.support == POSITIVE ? 0.0 : 1.0);
        if (inner.v - outer.v < -1e-3 || span.width > 1e-2 * size)
            return outer + log1mexp(inner - outer);
        J first = law.log_pdf(span.nodes[0]), second = law.log_pdf(span.nodes[1]);
        return first + softplus(second - first) + std::log(span.width / 2);
    }

    void loglik(const Problem& problem, const double* u, Local* out) const override {
        const Law<J> law = law_at(problem, u);
        J total(0.0);
        const Sample& sample = problem.sample;
        double magnitude = 0;
        auto add = [&](const J& term, double weight) {
            total += term * weight;
            magnitude += std::fabs(term.v * weight);
        };
        for (const Weighted& row : sample.exact) {
            add(law.log_pdf(row.t), row.weight);
            if (total.v == -INF) break;
        }
        if (total.v > -INF) {
            for (const Weighted& row : sample.survived) add(law.log_sf(row.t), row.weight);
            for (const Weighted& row : sample.failed_by) add(law.log_cdf(row.t), row.weight);
            for (const Span& span : sample.spans) add(log_chance(law, span), span.weight);
        }
        store(total, out);
        out->magnitude = magnitude + sample.failures;
    }

    void parameters(const Problem& problem, const double* u, Local* out) const override {
        J p[N];
        seed(problem, u, p);
        for (int j = 0; j < N; j++)
            store(problem.sample.frame.linked(kind(j), p[j], p + j + 1), out + j);
    }

    static Law<J> law_at(const Problem& problem, const double* u) {
        J p[N];
        seed(problem, u, p);
        return Law<J>(p);
    }

    void hazards(const Problem& problem, const double* u, double t, Local* out) const override {
        const Law<J> law = law_at(problem, u);
        Time time = problem.sample.frame.standardise(t);
        J log_sf = law.log_sf(time);
        store(law.log_pdf(time) - log_sf - problem.sample.frame.log_unit, out);
        store(log_sf.v < -1e-16 ? log(-log_sf) : law.log_cdf(time), out + 1);
    }

    void survival_sum(const Problem& problem, const double* u, const double* t,
                      const double* weights, std::ptrdiff_t n, Local* out) const override {
        const Law<J> law = law_at(problem, u);
        J total(0.0);
        for (std::ptrdiff_t i = 0; i < n; i++) {
            J log_sf = law.log_sf(problem.sample.frame.standardise(t[i]));
            if (log_sf.v > -INF) total += chain(log_sf, weights[i], weights[i], weights[i]);
        }
        store(total, out);
    }
};

inline const Model* find_model(const char* name) { return find_law<Model, ModelOf>(name); }

}  // namespace lifecore
