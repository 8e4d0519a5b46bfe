// The logs of the gamma law's tails, with derivatives in the shape. SciPy has neither.
#pragma once

#include "log_gamma.hpp"
#include "standard.hpp"
#include "temme.hpp"

namespace lifecore {

// (u - ln(1 + u)) / u^2, given that logarithm.
template <class T> JET_INLINE T log_deficit(const T& u, double log1p_u) {
    double v = value(u), f = 0, d1 = 0, d2 = 0;
    if (std::fabs(v) < 0.05) {
        for (int n = 14; n >= 2; n--) {
            d2 = d2 * v + 2 * d1;
            d1 = d1 * v + f;
            f = f * v + (n % 2 ? -1.0 : 1.0) / n;
        }
    } else {
        double r = 1 / v, s = 1 / (1 + v);
        f = (v - log1p_u) * r * r;
        d1 = (s - 2 * f) * r;
        d2 = (-s * s - 3 * d1) * r;
    }
    return chain(u, f, d1, d2);
}

// Where these two are used they need a few hundred terms at most. Past this, they give NaN.
constexpr int MAX_GAMMA_TERMS = 2000;

// ln of (a tail) / (x^k exp(-x) / Gamma(k)), as a function of k at a given x.
inline Jet<1> log_lower_ratio(double k, double x) {
    double term = 1, sum = 1, first = 0, second = 0, harmonic = 0, squares = 0;
    for (int n = 1; term > 1e-17 * sum; n++) {
        if (n == MAX_GAMMA_TERMS) return Jet<1>(NOT_A_NUMBER);
        double r = 1 / (k + n);
        term *= x * r, harmonic += r, squares += r * r;
        sum += term, first -= term * harmonic, second += term * (harmonic * harmonic + squares);
    }
    Jet<1> shape = Jet<1>::variable(k, 0);
    return log(chain(shape, sum, first, second)) - log(shape);
}

inline Jet<1> log_upper_ratio(double k, double x) {
    // Legendre's continued fraction, summed as the series of its differences (Steed).
    Jet<1> shape = Jet<1>::variable(k, 0), b = x + 1.0 - shape, d = 1.0 / b;
    Jet<1> change(1.0), sum(1.0), log_first = -log(b);
    for (int n = 1; n < MAX_GAMMA_TERMS; n++) {
        Jet<1> part = (shape - double(n)) * double(n) * d;
        b = b + 2.0;
        d = 1.0 / (b + part);
        change = -(change * (part * d));
        sum += change;
        // At a whole k the value ends early, but its derivatives go on.
        if (!(std::fabs(change.v) + 1e-3 * (std::fabs(change.g[0]) + std::fabs(change.h[0])) >
              1e-16))
            return log_first + log(sum);
    }
    return Jet<1>(NOT_A_NUMBER);
}

template <class T>
struct Tail {
    T log_tail;
    double log_rate;  // ln(x pdf(x) / tail), found without cancellation
};

// The tails of Gamma(k) at x = k (1 + u), where s = 1 / sqrt(k) and u = s z.
// A negative s mirrors the law in z, and s = 0 gives the normal law: that is Pearson III.
template <class T>
class GammaTails {
  public:
    T s, remainder;

    explicit GammaTails(const T& signed_spread)
        : s(signed_spread), remainder(stirling_remainder(s * s)),
          large(std::fabs(value(s)) < 0.14) {
        if (value(s) != 0) k = 1.0 / (s * s), log_k = log(k);
    }

    bool near_normal(double u) const { return large && std::fabs(u) < 0.4; }

    // ln of x^k exp(-x) / Gamma(k), from ln(1 + u).
    JET_INLINE T log_kernel(const T& log_ratio) const {
        double v = value(log_ratio), u = std::expm1(v);
        double gap = std::fabs(u) < 0.05 ? u * u * log_deficit(u, v) : u - v;
        return 0.5 * log_k - LOG_ROOT_TWO_PI - remainder - k * chain(log_ratio, gap, u, 1 + u);
    }

    // The tail above z, or below it, by Temme's expansion. Needs near_normal(s z).
    Tail<T> by_expansion(const T& z, bool above) const {
        T u = s * z;
        T w = z * sqrt(2.0 * log_deficit(u, quick_log1p(value(u)))), eta = w * s;
        T series = chain(eta, s * s, temme_series(value(eta)));
        if (!above) w = -w, series = -series;
        double v = value(w), log_hazard = StandardNormal::log_hazard(v), h = std::exp(log_hazard);
        double excess = v > StandardNormal::FAR ? StandardNormal::hazard_excess(v) : h - v;
        T hazard = chain(w, h, h * excess, h * (excess * (excess + h) - 1));
        T correction = log1p(s * series * hazard);
        return {StandardNormal::log_sf(w) + correction,
                log_hazard - value(correction) - value(remainder) - std::log(std::fabs(value(s)))};
    }

    // The tail above x, or below it, by series or continued fraction. Needs s != 0.
    Tail<T> by_fraction(const T& log_ratio, bool above) const {
        double shape = value(k), x = shape * std::exp(value(log_ratio));
        if (!(x < INF)) return {T(above ? -INF : 0.0), above ? value(log_k + log_ratio) : -INF};
        bool upper = x > (shape < 0.5 ? 1.5 : shape + 1.5 * std::sqrt(shape) + 2);
        Jet<1> r = upper ? log_upper_ratio(shape, x) : log_lower_ratio(shape, x);
        // Derivatives in ln x need no series: the tail's own derivative is the density.
        double rate = (upper ? -1 : 1) * std::exp(-r.v), by_x = rate + (x - shape);
        Partials ratio{r.v, r.g[0], by_x, r.h[0], -rate * r.g[0] - 1, x - rate * by_x};
        T kernel = log_kernel(log_ratio), tail = kernel + chain(k, log_k + log_ratio, ratio);
        if (upper == above) return {tail, -r.v};
        tail = value(tail) < 0 ? log1mexp(tail) : T(-INF);
        return {tail, value(kernel) - value(tail)};
    }

  private:
    bool large;
    T k = T(INF), log_k = T(INF);
    mutable bool expanded = false;
    mutable Jet<1> coefficients[TEMME_TERMS];  // of each power of eta, as functions of 1 / k

    void expand() const {
        for (int n = 0; n < TEMME_TERMS; n++) {
            Jet<1> q = Jet<1>::variable(value(s * s), 0), sum(TEMME[TEMME_ORDERS - 1][n]);
            for (int j = TEMME_ORDERS - 2; j >= 0; j--) sum = sum * q + TEMME[j][n];
            coefficients[n] = sum;
        }
        expanded = true;
    }

    // With its partial derivatives in eta and 1 / k.
    Partials temme_series(double eta) const {
        if (!expanded) expand();
        Partials d{};
        for (int n = TEMME_TERMS - 1; n >= 0; n--) {
            const Jet<1>& c = coefficients[n];
            d = {d.f * eta + c.v,      d.a * eta + d.f,  d.b * eta + c.g[0],
                 d.aa * eta + 2 * d.a, d.ab * eta + d.b, d.bb * eta + c.h[0]};
        }
        return d;
    }
};

}  // namespace lifecore
