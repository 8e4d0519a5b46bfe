// Laws under which an increasing function z(t) follows a standard law.
// The law gives z(t), ln(dz/dt) and, if it has a threshold, past_threshold(t).
#pragma once

#include "law.hpp"

namespace lifecore {

template <class Law, class Standard, class T>
struct Transformed {
    const Law& law() const { return static_cast<const Law&>(*this); }
    bool past_threshold(Time) const { return true; }

    T log_pdf(Time t) const {
        return law().past_threshold(t) ? Standard::log_pdf(law().z(t)) + law().log_dz(t) : T(-INF);
    }
    T log_sf(Time t) const {
        return law().past_threshold(t) ? Standard::log_sf(law().z(t)) : T(0.0);
    }
    T log_cdf(Time t) const {
        return law().past_threshold(t) ? Standard::log_cdf(law().z(t)) : T(-INF);
    }
    double log_hazard(Time t) const {
        return law().past_threshold(t) ? Standard::log_hazard(law().z(t)) + law().log_dz(t) : -INF;
    }
    double log_reversed_hazard(Time t) const {
        if (!law().past_threshold(t)) return INF;
        return Standard::log_reversed_hazard(law().z(t)) + law().log_dz(t);
    }
};

// What laws with parameters (shape, scale, threshold) share. Their search coordinates are the
// log spread and z at the reference time, which stay finite as the threshold recedes for ever.
template <class Law, class Standard, class T>
struct Shifted : Transformed<Law, Standard, T> {
    static constexpr Traits traits{SHIFTED, 3, {{SHAPE, -36, 36}, {SCALE}, LOG_GAP},
                                   0b011,   {2, 4, 0.7}, UNBOUNDED};
    T log_shape, log_scale, threshold, centre;

    explicit Shifted(const T* p)
        : log_shape(p[0]), log_scale(p[1]), threshold(p[2]), centre(p[2] + exp(p[1])) {}

    bool past_threshold(Time t) const { return t.x > value(threshold); }

    // Leaves the log of (spread / age at the reference time) in u[0].
    static void from_search(T* u) {
        T log_age = log1p(-u[2]);
        u[0] = u[0] - log_age;
        u[1] = log_age - u[1] * exp(u[0]);
    }
    static void start(int which, const PilotFit& pilot, double* u) {
        constexpr double log_gaps[] = {0, -2.5, 4, -5};
        pilot.match<Standard>(u[1], u[0]);
        u[0] = -std::log(u[0]);
        u[2] = log_gaps[which];
    }
};

}  // namespace lifecore
