// The terms of a log-likelihood, for any law: exact, right-, left- and interval-censored rows,
// with late entry.
#pragma once

#include "line_rows.hpp"
#include "standardisation.hpp"

namespace lifecore {

struct Weighted {
    Time t;
    double weight;
};

struct Interval {
    Time lower, upper;
    Time nodes[2];  // Gauss's, for an interval too narrow to take as a difference
    double width, weight;
    bool narrow;
};

// One test's rows on the standardised scale, sorted by the term that each adds.
struct Terms {
    Standardisation scale;
    std::vector<Weighted> exact;      // ln f(t)
    std::vector<Weighted> survived;   // ln S(t); late entry is survival with a negative weight
    std::vector<Weighted> failed_by;  // ln F(t)
    std::vector<Interval> intervals;  // ln(S(lower) - S(upper))
    double failures = 0;
    LineRows line;  // if its law is a standard one, this shortcut holds the rows instead

    std::size_t size() const {
        return exact.size() + survived.size() + failed_by.size() + intervals.size();
    }
};

// The difference is taken in whichever tail is the smaller, where it keeps its digits.
template <class J, class Law> J log_probability(const Law& law, const Interval& interval) {
    J outer = law.log_sf(interval.lower), inner;
    if (outer.v < -LN2) {
        inner = law.log_sf(interval.upper);
    } else {
        outer = law.log_cdf(interval.upper), inner = law.log_cdf(interval.lower);
    }
    if (inner.v == -INF) return outer;
    if (inner.v - outer.v < -1e-3 || !interval.narrow) return outer + log1mexp(inner - outer);
    J first = law.log_pdf(interval.nodes[0]), second = law.log_pdf(interval.nodes[1]);
    return first + softplus(second - first) + std::log(interval.width / 2);
}

template <int N> void store(const Jet<N>& jet, Derivatives& out) {
    out.value = jet.v;
    for (int i = 0, k = 0; i < N; i++) {
        out.gradient[i] = jet.g[i];
        for (int j = 0; j <= i; j++, k++) out.second(i, j) = out.second(j, i) = jet.h[k];
    }
}

// The log-likelihood on the standardised scale. J is the law's type of Jet.
template <class J, class Law>
JET_INLINE void sum_terms(const Law& law, const Terms& terms, Derivatives& out) {
    J total(0.0);
    double magnitude = 0;
    auto add = [&](const J& term, double weight) {
        total += term * weight;
        magnitude += std::fabs(term.v * weight);
    };
    for (const Weighted& row : terms.exact) {
        add(law.log_pdf(row.t), row.weight);
        if (total.v == -INF) break;
    }
    if (total.v > -INF) {
        for (const Weighted& row : terms.survived) add(law.log_sf(row.t), row.weight);
        for (const Weighted& row : terms.failed_by) add(law.log_cdf(row.t), row.weight);
        for (const Interval& row : terms.intervals) add(log_probability<J>(law, row), row.weight);
    }
    store(total, out);
    out.magnitude = magnitude + terms.failures;
}

// The logs of the hazard and of the cumulative hazard, in out[0] and out[1].
template <class J, class Law>
void log_hazards_of(const Law& law, const Standardisation& scale, double t, Derivatives* out) {
    Time time = scale.standardise(t);
    J log_sf = law.log_sf(time);
    store(law.log_pdf(time) - log_sf - scale.log_unit, out[0]);
    // Early on the cumulative hazard may underflow, but it then equals F, whose log does not.
    store(log_sf.v < -1e-16 ? log(-log_sf) : law.log_cdf(time), out[1]);
}

// The sum of weights[i] S(t[i]), with each S scaled to 1: the mean life, by quadrature.
template <class J, class Law>
void survival_sum_of(const Law& law, const Standardisation& scale, const double* t,
                     const double* weights, std::ptrdiff_t n, Derivatives& out) {
    J total(0.0);
    for (std::ptrdiff_t i = 0; i < n; i++) {
        J log_sf = law.log_sf(scale.standardise(t[i]));
        if (log_sf.v > -INF) total += chain(log_sf, weights[i], weights[i], weights[i]);
    }
    store(total, out);
}

}  // namespace lifecore
