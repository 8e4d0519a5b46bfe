// Elementary functions of a double or a Jet, in forms that keep their digits in the tails.
#pragma once

#include "jet.hpp"

namespace lifecore {

constexpr double LN2 = 0.6931471805599453;
// Beyond this, exp(-x) is lost when added to 1.
constexpr double NEGLIGIBLE = 37.0;

// libm's log1p takes three times as long as log with a correction for the rounding of 1 + x.
JET_INLINE double quick_log1p(double x) {
    double sum = 1 + x;
    return sum > 0 && sum < 1e15 ? std::log(sum) + (x - (sum - 1)) / sum : std::log(sum);
}

template <class T> JET_INLINE T exp(const T& x) {
    double e = std::exp(value(x));
    return chain(x, e, e, e);
}

template <class T> JET_INLINE T log(const T& x) {
    double r = 1 / value(x);
    return chain(x, std::log(value(x)), r, -r * r);
}

template <class T> JET_INLINE T log1p(const T& x) {
    double r = 1 / (1 + value(x));
    return chain(x, quick_log1p(value(x)), r, -r * r);
}

template <class T> JET_INLINE T sqrt(const T& x) {
    double root = std::sqrt(value(x)), d = 0.5 / root;
    return chain(x, root, d, -0.5 * d / value(x));
}

// ln(1 + exp(x))
template <class T> JET_INLINE T softplus(const T& x) {
    double v = value(x), e = std::exp(-std::fabs(v)), r = 1 / (1 + e);
    return chain(x, (v > 0 ? v : 0) + quick_log1p(e), v > 0 ? r : e * r, e * r * r);
}

// exp(-w), 1 - exp(-w) and the latter's logarithm, for w >= 0, from one exponential.
struct Decay {
    double left, gone, log_gone;

    Decay() = default;
    JET_INLINE explicit Decay(double w) {
        if (w < 0.125) {
            gone = -std::expm1(-w), left = 1 - gone, log_gone = std::log(gone);
        } else {
            left = std::exp(-w), gone = 1 - left, log_gone = quick_log1p(-left);
        }
    }
};

// ln(1 - exp(x)), for x <= 0
template <class T> JET_INLINE T log1mexp(const T& x) {
    Decay decay(-value(x));
    double odds = decay.left / decay.gone;
    return chain(x, decay.log_gone, -odds, -odds / decay.gone);
}

// ln F from the log of the cumulative hazard: ln(1 - exp(-exp(z))).
template <class T> JET_INLINE T log_cdf_from_log_hazard(const T& z) {
    if (value(z) < -NEGLIGIBLE) return z;
    if (value(z) > 7) return T(0.0);
    double w = std::exp(value(z));
    Decay decay(w);
    double q = w * decay.left / decay.gone;
    return chain(z, decay.log_gone, q, q * (1 - w - q));
}

// ln(-ln(1 - exp(x))), for x <= 0: turns ln S into ln(-ln F), and ln F into ln(-ln S).
template <class T> JET_INLINE T log_log_complement(const T& x) {
    return value(x) < -NEGLIGIBLE ? x : log(-log1mexp(x));
}

}  // namespace lifecore
