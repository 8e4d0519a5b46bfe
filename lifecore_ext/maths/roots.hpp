// The root of an increasing function, by Newton's method kept within a bracket.
#pragma once

#include <algorithm>

#include "jet.hpp"

namespace lifecore {

struct Sloped {
    double value, slope;
};

// `function` gives a Sloped. Until the root is bracketed, moves start at `step` and grow.
// Returns an infinity if there is no root within +-`limit`, and NaN if the search fails.
template <class Function>
double increasing_root(Function function, double x, double step, double tolerance,
                       double limit = 1e300) {
    double low = -INF, high = INF, last_move = INF;
    for (int trial = 0; trial < 400; trial++) {
        Sloped at = function(x);
        if (std::isnan(at.value)) break;
        double newton = -at.value / at.slope, next;
        bool usable = at.slope > 0 && at.slope < INF && std::isfinite(newton);
        if (std::fabs(at.value) < tolerance) return usable ? x + newton : x;
        (at.value < 0 ? low : high) = x;
        if (std::isinf(low) || std::isinf(high)) {
            if (std::fabs(x) >= limit && x * at.value < 0) return x * INF;
            bool full = !usable || std::fabs(newton) > step || trial > 20;
            next = std::clamp(x + (full ? std::copysign(step, -at.value) : newton), -limit, limit);
            if (full) step *= 3;
            if (next == x && !full) return x;
        } else {
            next = x + newton;
            if (!(usable && low < next && next < high && std::fabs(newton) < last_move / 2))
                next = low / 2 + high / 2;
            if (next == low || next == high) return next;
            last_move = std::fabs(next - x);
        }
        x = next;
    }
    return NOT_A_NUMBER;
}

}  // namespace lifecore
