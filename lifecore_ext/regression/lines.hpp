// Between a regression's search coordinates u and each group's line (theta, b).
//
// u is the first group's theta, and then each group's s = ln b. The groups share their location,
// -theta . q / b, so another group's theta is the first's times exp(its s - the first's s).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "models/objective.hpp"

namespace lifecore {

class GroupLine {
  public:
    std::vector<double> line;  // theta, and then b

    GroupLine(const double* u, int columns, int group)
        : line(u, u + columns + 1), p(columns), group(group), ratio(std::exp(u[p + group] - u[p])) {
        for (int j = 0; j < p; j++) line[j] *= ratio;
        line[p] = std::exp(u[p + group]);
    }

    // Each of these adds to `out`, in u, what is given in (theta, b).

    void add_gradient(const double* gradient, double* out) const {
        for (int j = 0; j < p; j++) out[j] += ratio * gradient[j];
        for (Scale scale : scales()) out[scale.index] += along(scale, gradient);
    }

    void add(const Derivatives& given, Derivatives& out) const {
        out.value += given.value, out.magnitude += given.magnitude;
        const double* gradient = given.gradient.data();
        add_gradient(gradient, out.gradient.data());
        for (int j = 0; j < p; j++)
            for (int k = 0; k < p; k++) out.second(j, k) += ratio * ratio * given.second(j, k);
        std::vector<double> change(p + 1);  // of the gradient, with one s
        for (Scale one : scales()) {
            for (int j = 0; j <= p; j++) change[j] = along(one, &given.hessian[j * (p + 1)]);
            for (int j = 0; j < p; j++) change[j] += one.of_theta * gradient[j];
            change[p] += one.of_b * gradient[p];
            for (int j = 0; j < p; j++)
                out.second(one.index, j) = out.second(j, one.index) += ratio * change[j];
            for (Scale other : scales())
                out.second(one.index, other.index) += along(other, change.data());
        }
    }

  private:
    // The coordinate at `index` moves ln theta and ln b at these rates.
    struct Scale {
        int index;
        double of_theta, of_b;
    };

    int p, group;
    double ratio;

    // For the first group, the two have one index, and their moves of theta cancel.
    std::array<Scale, 2> scales() const {
        double moves = group > 0;
        return {{{p + group, moves, 1}, {p, -moves, 0}}};
    }

    double along(Scale scale, const double* gradient) const {
        double total = 0;
        for (int j = 0; j < p && group > 0; j++) total += line[j] * gradient[j];
        return scale.of_theta * total + scale.of_b * line[p] * gradient[p];
    }
};

inline void set_to_zero(Derivatives& out) {
    out.value = out.magnitude = 0;
    std::fill(out.gradient.begin(), out.gradient.end(), 0.0);
    std::fill(out.hessian.begin(), out.hessian.end(), 0.0);
}

}  // namespace lifecore
