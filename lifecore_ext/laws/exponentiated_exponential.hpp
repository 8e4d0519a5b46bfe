// F = (1 - exp(-rate t))^alpha
#pragma once

#include "law.hpp"

namespace lifecore {

// A base law at one time. log_depth is ln(-ln F), which stays exact when F rounds to 1.
template <class T>
struct BasePoint {
    T log_cdf, log_sf, log_depth, log_hazard;
};

template <class T>
JET_INLINE BasePoint<T> exponential_at(const T& log_rate, Time t) {
    T log_w = log_rate + t.log_x, w = exp(log_w), log_cdf = log_cdf_from_log_hazard(log_w);
    return {log_cdf, -w, value(w) > NEGLIGIBLE ? -w : log(-log_cdf), log_rate};
}

// A base law's distribution function raised to the power alpha.
template <class T>
struct Raised {
    const BasePoint<T> base;
    T log_alpha, log_depth, log_cdf;

    JET_INLINE Raised(const BasePoint<T>& base, const T& log_alpha)
        : base(base), log_alpha(log_alpha), log_depth(log_alpha + base.log_depth),
          log_cdf(-exp(log_depth)) {}

    JET_INLINE T log_sf() const { return log_cdf_from_log_hazard(log_depth); }
    JET_INLINE T log_reversed_hazard() const {
        return log_alpha + base.log_hazard + base.log_sf - base.log_cdf;
    }
    JET_INLINE T log_pdf() const { return log_reversed_hazard() + log_cdf; }
    // Far out, each bracket is a difference of equal numbers, and exactly zero.
    T log_hazard() const {
        if (value(base.log_sf) == -INF) return base.log_hazard;
        return base.log_hazard + (base.log_sf - base.log_depth) + (log_depth - log_sf()) +
               (log_cdf - base.log_cdf);
    }
};

// What laws that raise a base law to a power share. The law gives at(t).
template <class Law, class T>
struct RaisedLaw {
    Raised<T> point(Time t) const { return static_cast<const Law&>(*this).at(t); }

    T log_pdf(Time t) const { return point(t).log_pdf(); }
    T log_sf(Time t) const { return point(t).log_sf(); }
    T log_cdf(Time t) const { return point(t).log_cdf; }
    double log_hazard(Time t) const { return point(t).log_hazard(); }
    double log_reversed_hazard(Time t) const { return point(t).log_reversed_hazard(); }
};

// Roughly the log rate at which -d ln(-ln F) / d ln t takes this value at the reference time.
inline double log_rate_for(double steepness) {
    return -std::min(1 / steepness + log1mexp(-1 / steepness), 300.0);
}

template <class T>
struct ExponentiatedExponential : RaisedLaw<ExponentiatedExponential<T>, T> {
    static constexpr Traits traits{POSITIVE, 2, {{SHAPE}, {RATE, -WIDE, 36}}, 0b01};
    T log_alpha, log_rate;

    explicit ExponentiatedExponential(const T* p) : log_alpha(p[0]), log_rate(p[1]) {}
    JET_INLINE Raised<T> at(Time t) const { return {exponential_at(log_rate, t), log_alpha}; }

    static void from_search(T* u) { u[0] = u[0] - exponential_at(u[1], REFERENCE).log_depth; }
    static void start(int, const Sketch& sketch, double* u) {
        double depth = -log1mexp(-sketch.hazard);
        u[0] = std::log(depth);
        u[1] = log_rate_for(sketch.slope * sketch.hazard / std::expm1(sketch.hazard) / depth);
    }
};

}  // namespace lifecore
