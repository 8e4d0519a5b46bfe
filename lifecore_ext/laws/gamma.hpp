// The gamma law: pdf = (t / scale)^(shape - 1) exp(-t / scale) / (scale Gamma(shape)).
//
// Search coordinates (see families/law.hpp): ln shape; and, in place of the scale, steepness(shape)
// ln(t / mean) at the reference time, which nearly fixes the fraction failed there whatever the
// shape.
#pragma once

#include "families/law.hpp"
#include "maths/incomplete_gamma.hpp"

namespace lifecore {

template <class T>
struct Gamma {
    static constexpr Traits traits{POSITIVE, 2, {{SHAPE, -20, 70}, {SCALE}}, 0b10};
    T log_mean;
    GammaTails<T> tails;

    explicit Gamma(const T* p) : log_mean(p[0] + p[1]), tails(exp(-0.5 * p[0])) {}

    Tail<T> tail(Time t, bool above) const {
        T log_ratio = t.log_x - log_mean;
        double u = std::expm1(value(log_ratio));
        if (!tails.near_normal(u)) return tails.by_fraction(log_ratio, above);
        return tails.by_expansion(chain(log_ratio, u, 1 + u, 1 + u) / tails.s, above);
    }

    T log_pdf(Time t) const { return tails.log_kernel(t.log_x - log_mean) - t.log_x; }
    T log_sf(Time t) const { return tail(t, true).log_tail; }
    T log_cdf(Time t) const { return tail(t, false).log_tail; }
    double log_hazard(Time t) const { return tail(t, true).log_rate - t.log_x; }
    double log_reversed_hazard(Time t) const { return tail(t, false).log_rate - t.log_x; }
    T mean() const { return log_mean; }

    // shape / sqrt(1 + shape). For a small shape, ln F is about shape ln(t / mean); for a large
    // one, the normal score of F is about sqrt(shape) ln(t / mean). This factor joins the two.
    static T steepness(const T& log_shape) { return exp(log_shape - 0.5 * softplus(log_shape)); }

    static void from_search(T* u) { u[1] = -u[0] - u[1] / steepness(u[0]); }
    static void start(int, const PilotFit& pilot, double* u) {
        double z, slope;
        pilot.match<StandardNormal>(z, slope);
        double k = std::max(pilot.slope, slope * slope), log_k = std::log(k);
        // Two guesses at ln(t / mean) at the reference time, for the shape k: one from the power
        // law of the lower tail, and one from Wilson and Hilferty's cube root. Take the greater.
        double by_power = (log1mexp(-pilot.hazard) + stirling_remainder(1 / k) +
                           LOG_ROOT_TWO_PI + 0.5 * log_k) / k - 1;
        double cube_root = 1 - 1 / (9 * k) + z / (3 * std::sqrt(k));
        u[0] = log_k;
        u[1] = Gamma<double>::steepness(log_k) *
               (cube_root > 0 ? std::max(by_power, 3 * std::log(cube_root)) : by_power);
    }
};

}  // namespace lifecore
