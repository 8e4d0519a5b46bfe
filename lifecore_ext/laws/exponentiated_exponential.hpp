// The exponentiated exponential law: F = (1 - exp(-rate t))^alpha.
//
// Search coordinates (see families/law.hpp): ln(-ln F) at the reference time, in place of alpha;
// and ln rate.
#pragma once

#include "families/exponentiated.hpp"

namespace lifecore {

// For starting values. The steepness -d ln(-ln F) / d ln t depends on the rate and not on alpha.
// This is roughly the log rate that gives that steepness at the reference time.
inline double log_rate_for(double steepness) {
    return -std::min(1 / steepness + log1mexp(-1 / steepness), 300.0);
}

template <class T>
struct ExponentiatedExponential : ExponentiatedLaw<ExponentiatedExponential<T>, T> {
    static constexpr Traits traits{POSITIVE, 2, {{SHAPE}, {RATE, -WIDE, 36}}, 0b01};
    T log_alpha, log_rate;

    explicit ExponentiatedExponential(const T* p) : log_alpha(p[0]), log_rate(p[1]) {}
    JET_INLINE Exponentiated<T> at(Time t) const {
        return {exponential_at(log_rate, t), log_alpha};
    }

    static void from_search(T* u) { u[0] = u[0] - exponential_at(u[1], REFERENCE).log_log_cdf; }
    static void start(int, const PilotFit& pilot, double* u) {
        double minus_log_cdf = -log1mexp(-pilot.hazard);
        u[0] = std::log(minus_log_cdf);
        u[1] = log_rate_for(pilot.slope * pilot.hazard / std::expm1(pilot.hazard) / minus_log_cdf);
    }
};

}  // namespace lifecore
