// Exact and right-censored rows under a standard law, laid out for the vector kernels.
//
// With z = a + b y, ln f is z + ln S for the extreme value law, z + 2 ln S for the logistic, and
// -z^2 / 2 for the normal. So the failures need only their sums, and a weight on ln S.
#pragma once

#include <algorithm>
#include <vector>

#include "maths/standard.hpp"
#include "simd/kernels.h"

namespace lifecore {

class LineRows {
  public:
    StandardLaw law = NOT_STANDARD;
    double failures = 0, centre = 0;  // the centre is the failures' mean y
    std::vector<double> ys, weights;

    void begin(StandardLaw standard, const lc_kernels* vector_kernels) {
        law = standard, kernels = vector_kernels, failures = centre = offsets = squares = 0;
        ys.clear(), weights.clear();
    }

    void reserve(std::size_t rows) { ys.reserve(rows), weights.reserve(rows); }

    void add_failure(double y, double units) {
        // Until finish(), the sums are taken about the first failure, which keeps their digits.
        if (failures == 0) centre = y;
        double offset = y - centre;
        failures += units, offsets += units * offset, squares += units * offset * offset;
        if (law != NORMAL) add_survivor(y, law == LOGISTIC ? 2 * units : units);
    }

    void add_survivor(double y, double units) { ys.push_back(y), weights.push_back(units); }

    // Units are often withdrawn at a failure, and the two rows then need only one ln S.
    void merge_ties() {
        std::vector<std::pair<double, double>> sorted(ys.size());
        for (std::size_t i = 0; i < ys.size(); i++) sorted[i] = {ys[i], weights[i]};
        std::sort(sorted.begin(), sorted.end());
        ys.clear(), weights.clear();
        for (auto [y, weight] : sorted) {
            if (ys.empty() || ys.back() != y) add_survivor(y, 0);
            weights.back() += weight;
        }
    }

    void finish() {
        double shift = failures > 0 ? offsets / failures : 0;
        centre += shift, squares -= shift * offsets;
        while (ys.size() % LC_WIDTH) add_survivor(ys.back(), 0);
    }

    // The sum of ln f(z) over failures and ln S(z) over survivors. `magnitude` is its terms' size.
    Partials at(double a, double b, double& magnitude) const {
        double sums[LC_SUMS];
        kernels->standard_sums(law, ys.data(), weights.data(), ys.size(), a, b, sums);
        Partials all{sums[LC_VALUE], sums[LC_P], sums[LC_Q], sums[LC_PP], sums[LC_PQ], sums[LC_QQ]};
        double z = a + b * centre, value = failures * z, slope = failures, bend = 0;
        if (law == NORMAL) {
            value = -(failures * (z * z + 2 * LOG_ROOT_TWO_PI) + b * b * squares) / 2;
            slope = -failures * z, bend = -failures;
            all.b -= b * squares, all.bb -= squares;
        }
        magnitude = std::fabs(all.f) + std::fabs(value) + failures * std::fabs(a);
        all.f += value, all.a += slope, all.b += slope * centre;
        all.aa += bend, all.ab += bend * centre, all.bb += bend * centre * centre;
        return all;
    }

  private:
    const lc_kernels* kernels = nullptr;
    double offsets = 0, squares = 0;  // of the failures' y about their centre
};

}  // namespace lifecore
