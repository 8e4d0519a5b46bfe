// Laws under which time, or its logarithm, is a standard law shifted and scaled.
#pragma once

#include "terms.hpp"

namespace lifecore {

template <class Standard, class T, bool LOG_TIME>
struct LocationScale {
    T location, log_slope, slope;

    LocationScale(const T& location, const T& log_slope)
        : location(location), log_slope(log_slope), slope(exp(log_slope)) {}

    JET_INLINE T z(Time t) const { return ((LOG_TIME ? t.log_x : t.x) - location) * slope; }
    JET_INLINE T log_dz(Time t) const { return LOG_TIME ? log_slope - t.log_x : log_slope; }

    JET_INLINE T log_pdf(Time t) const { return Standard::log_pdf(z(t)) + log_dz(t); }
    JET_INLINE T log_sf(Time t) const { return Standard::log_sf(z(t)); }
    JET_INLINE T log_cdf(Time t) const { return Standard::log_cdf(z(t)); }
    double log_hazard(Time t) const { return Standard::log_hazard(z(t)) + log_dz(t); }
    double log_reversed_hazard(Time t) const {
        return Standard::log_reversed_hazard(z(t)) + log_dz(t);
    }

    // What sum_terms gives, by the vector kernels.
    void sum_line(const LineRows& rows, Derivatives& out) const {
        T intercept = -location * slope;
        Partials sums = rows.at(value(intercept), value(slope), out.magnitude);
        T log_dz = log_slope - (LOG_TIME ? rows.centre : 0.0);
        store(chain(intercept, slope, sums) + rows.failures * log_dz, out);
        out.magnitude += rows.failures * (1 + std::fabs(value(log_dz)));
    }

    T mean() const {
        T sigma = exp(-log_slope);
        return location + (LOG_TIME ? Standard::log_moment(sigma) : Standard::MEAN * sigma);
    }
};

// Parameters (shape, scale). The search replaces the scale by z at the reference time.
template <class Standard, class T>
struct ShapeScale : LocationScale<Standard, T, true> {
    static constexpr Traits traits{POSITIVE, 2, {LOG_SHAPE, {SCALE}}, 0b10, {}, 0, Standard::LAW};

    explicit ShapeScale(const T* p) : LocationScale<Standard, T, true>(p[1], p[0]) {}
    static void from_search(T* u) { u[1] = -u[1] * exp(-u[0]); }
    static void start(int, const PilotFit& pilot, double* u) {
        pilot.match<Standard>(u[1], u[0]);
        u[0] = std::log(u[0]);
    }
};

// Parameters (mu, sigma). The search replaces mu by z at the reference time.
template <class Standard, class T, bool LOG_TIME>
struct MuSigma : LocationScale<Standard, T, LOG_TIME> {
    static constexpr Traits traits =
        LOG_TIME ? Traits{POSITIVE, 2, {{LOG_LOCATION}, {SHAPE, -36, 20}},
                          0b01, {}, 0, Standard::LAW}
                 : Traits{WHOLE_LINE, 2, {{LOCATION, -1e15, 1e15}, LOG_SPREAD},
                          0b01, {}, 0, Standard::LAW};

    explicit MuSigma(const T* p) : LocationScale<Standard, T, LOG_TIME>(p[0], -p[1]) {}
    static void from_search(T* u) { u[0] = -u[0] * exp(u[1]); }
    static void start(int, const PilotFit& pilot, double* u) {
        pilot.match<Standard>(u[0], u[1]);
        u[1] = -std::log(u[1]);
    }
};

}  // namespace lifecore
