// The three standard laws that other laws shift, scale or transform.
#pragma once

#include <algorithm>

#include "log_gamma.hpp"

namespace lifecore {

enum StandardLaw { NOT_STANDARD, EXTREME, LOGISTIC, NORMAL };

// Beside its tails, each has its MEAN, and `log_moment`: ln E[exp(s Z)], for s > 0.
struct StandardExtreme {
    static constexpr StandardLaw LAW = EXTREME;
    static constexpr double MEAN = -0.5772156649015329;
    template <class T> static T log_moment(const T& s) { return log_gamma(1.0 + s); }

    template <class T> static JET_INLINE T log_pdf(const T& z) {
        double e = std::exp(value(z));
        return chain(z, e < INF ? value(z) - e : -INF, 1 - e, -e);
    }
    template <class T> static JET_INLINE T log_sf(const T& z) { return -exp(z); }
    template <class T> static JET_INLINE T log_cdf(const T& z) {
        return log_cdf_from_log_hazard(z);
    }
    static double log_hazard(double z) { return z; }
    static double log_reversed_hazard(double z) { return (z - log_cdf(z)) - std::exp(z); }
    static double at_hazard(double cumulative) { return std::log(cumulative); }
};

struct StandardLogistic {
    static constexpr StandardLaw LAW = LOGISTIC;
    static constexpr double MEAN = 0;
    template <class T> static T log_moment(const T& s) {
        return value(s) < 1 ? log_gamma(1.0 + s) + log_gamma(1.0 - s) : T(INF);
    }

    template <class T> static JET_INLINE T log_pdf(const T& z) { return z - 2.0 * softplus(z); }
    template <class T> static JET_INLINE T log_sf(const T& z) { return -softplus(z); }
    template <class T> static JET_INLINE T log_cdf(const T& z) { return -softplus(-z); }
    static double log_hazard(double z) { return log_cdf(z); }
    static double log_reversed_hazard(double z) { return log_sf(z); }
    static double at_hazard(double cumulative) { return std::log(std::expm1(cumulative)); }
};

struct StandardNormal {
    static constexpr StandardLaw LAW = NORMAL;
    static constexpr double MEAN = 0;
    template <class T> static T log_moment(const T& s) { return 0.5 * (s * s); }

    static constexpr double FAR = 12;

    // hazard(z) - z for z >= FAR, by Laplace's continued fraction.
    static double hazard_excess(double z) {
        double tail = 0;
        for (int j = 14; j >= 1; j--) tail = j / (z + tail);
        return tail;
    }

    template <class T> static JET_INLINE T log_pdf(const T& z) {
        double v = value(z);
        return chain(z, -0.5 * v * v - LOG_ROOT_TWO_PI, -v, -1);
    }
    template <class T> static JET_INLINE T log_sf(const T& z) {
        double v = value(z), log_density = log_pdf(v);
        if (v > FAR) {
            double excess = hazard_excess(v), hazard = v + excess;
            return chain(z, log_density - std::log(hazard), -hazard, -hazard * excess);
        }
        double tail = 0.5 * std::erfc(std::fabs(v) * 0.7071067811865476);
        double hazard = std::exp(log_density) / (v > 0 ? tail : 1 - tail);
        return chain(z, v > 0 ? std::log(tail) : std::log1p(-tail), -hazard, hazard * (v - hazard));
    }
    template <class T> static JET_INLINE T log_cdf(const T& z) { return log_sf(-z); }
    static double log_hazard(double z) {
        return z > FAR ? std::log(z + hazard_excess(z)) : log_pdf(z) - log_sf(z);
    }
    static double log_reversed_hazard(double z) { return log_hazard(-z); }

    // Good to 0.003, which is enough for a starting value (Abramowitz and Stegun 26.2.22).
    static double at_hazard(double cumulative) {
        double t = std::sqrt(2 * std::max(cumulative, -log1mexp(-cumulative)));
        double z = t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t));
        return cumulative > LN2 ? z : -z;
    }
};

}  // namespace lifecore
