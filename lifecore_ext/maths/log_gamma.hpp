// The log of the gamma function, of a double or a Jet.
#pragma once

#include "elementary.hpp"

namespace lifecore {

constexpr double LOG_ROOT_TWO_PI = 0.9189385332046728;

// ln Gamma(k) less Stirling's formula, from 1 / k, so that it is smooth up to k = infinity.
template <class T> T stirling_remainder(const T& inverse) {
    if (value(inverse) <= 1.0 / 15) {
        T q = inverse * inverse;
        T late = 1.0 / 1260 - q * (1.0 / 1680 - q * (1.0 / 1188 - q * (691.0 / 360360)));
        return inverse * (1.0 / 12 - q * (1.0 / 360 - q * late));
    }
    T k = 1.0 / inverse, shifted = k + 1.0, product(1.0);
    for (; value(shifted) < 15.5; shifted = shifted + 1.0) product = product * shifted;
    return stirling_remainder(1.0 / shifted) + (shifted - 0.5) * log(shifted) - (shifted - k) -
           log(product) - (k + 0.5) * log(k);
}

template <class T> T log_gamma(const T& k) {
    return (k - 0.5) * log(k) - k + LOG_ROOT_TWO_PI + stirling_remainder(1.0 / k);
}

}  // namespace lifecore
