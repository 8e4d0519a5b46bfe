// Gauss and Legendre's rule on (0, 1).
#pragma once

#include <cmath>

namespace lifecore {

template <int N>
struct GaussRule {
    double nodes[N], weights[N];
    // Weights that give a function's last two Legendre coefficients. If those are small, the rule
    // has resolved it.
    double last[N], before_last[N];

    static const GaussRule& get() {
        static const GaussRule rule;
        return rule;
    }

  private:
    GaussRule() {
        for (int i = 0; i < N; i++) {
            double x = -std::cos(3.141592653589793 * (i + 0.75) / (N + 0.5)), p[N + 1], slope = 1;
            // From this start Newton's method doubles its digits at each step.
            for (int step = 0; step < 8; step++) {
                p[0] = 1, p[1] = x;
                for (int n = 2; n <= N; n++)
                    p[n] = ((2 * n - 1) * x * p[n - 1] - (n - 1) * p[n - 2]) / n;
                slope = N * (x * p[N] - p[N - 1]) / (x * x - 1);
                x -= p[N] / slope;
            }
            nodes[i] = (1 + x) / 2, weights[i] = 1 / ((1 - x * x) * slope * slope);
            last[i] = (2 * N - 1) * weights[i] * p[N - 1];
            before_last[i] = (2 * N - 3) * weights[i] * p[N - 2];
        }
    }
};

}  // namespace lifecore
