// The exponential law: S = exp(-rate t).
//
// Search coordinates (see families/law.hpp): ln rate.
#pragma once

#include "families/law.hpp"

namespace lifecore {

template <class T>
struct Exponential {
    static constexpr Traits traits{POSITIVE, 1, {{RATE, -1500, 700}}, 0, {},
                                   ONE_SHAPE | FINITE_AT_ZERO, EXTREME};
    T log_rate, rate;

    explicit Exponential(const T* p) : log_rate(p[0]), rate(exp(p[0])) {}

    T log_pdf(Time t) const { return log_rate + log_sf(t); }
    T log_sf(Time t) const { return rate * -t.x; }
    T log_cdf(Time t) const { return log_cdf_from_log_hazard(log_rate + t.log_x); }
    double log_hazard(Time) const { return log_rate; }
    double log_reversed_hazard(Time t) const { return log_pdf(t) - log_cdf(t); }
    T mean() const { return -log_rate; }

    static void from_search(T*) {}
    static void start(int, const PilotFit& pilot, double* u) { u[0] = std::log(pilot.hazard); }
};

}  // namespace lifecore
