// With G = (1 - exp(-rate t))^alpha, the odds of having failed are theta G / (1 - G).
#pragma once

#include "exponentiated_exponential.hpp"

namespace lifecore {

template <class T>
struct CE2G {
    static constexpr Traits traits{
        POSITIVE, 3, {{SHAPE}, {RATE, -WIDE, 36}, {SHAPE, -25, 0, BOTH_LIMITS}}, 0b001, {2, 3, 0.7}};
    ExponentiatedExponential<T> base;
    T log_theta;

    explicit CE2G(const T* p) : base(p), log_theta(p[2]) {}

    JET_INLINE T log_odds(Time t) const {
        Raised<T> g = base.at(t);
        return log_theta + g.log_cdf - g.log_sf();
    }

    T log_pdf(Time t) const {
        Raised<T> g = base.at(t);
        T log_sf = g.log_sf();
        if (value(log_sf) == -INF) return log_sf;
        return log_theta + g.log_pdf() - 2.0 * (log_sf + softplus(log_theta + g.log_cdf - log_sf));
    }
    T log_sf(Time t) const { return -softplus(log_odds(t)); }
    T log_cdf(Time t) const { return -softplus(-log_odds(t)); }
    double log_hazard(Time t) const {
        Raised<T> g = base.at(t);
        return g.log_hazard() - softplus(g.log_sf() - log_theta - g.log_cdf) - g.log_cdf;
    }
    double log_reversed_hazard(Time t) const {
        return base.log_reversed_hazard(t) + log_sf(t) - base.log_sf(t);
    }

    // The search replaces alpha by the log odds at the reference time.
    static void from_search(T* u) {
        T gap = u[2] - u[0];
        T log_depth = value(gap) < -NEGLIGIBLE ? gap : log(softplus(gap));
        u[0] = log_depth - exponential_at(u[1], REFERENCE).log_depth;
    }
    static void start(int which, const Sketch& sketch, double* u) {
        constexpr double log_thetas[] = {-1.5, -7, 0};
        double slope;
        sketch.match<StandardLogistic>(u[0], slope);
        u[2] = log_thetas[which];
        u[1] = log_rate_for(slope * std::exp(-softplus(u[0] - u[2])) / softplus(u[2] - u[0]));
    }
};

}  // namespace lifecore
