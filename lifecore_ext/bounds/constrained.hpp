// The log-likelihood on the surface where a quantity has the value x.
//
// One coordinate, the pivot, is solved for, so that the one maximiser can search the rest freely.
// With c the constraint's residual, a step along coordinate i moves the pivot by -c_i / c_pivot.
// Along such steps the Hessian is that of the Lagrangian, l - multiplier c.
#pragma once

#include "quantity.hpp"

namespace lifecore {

class ConstrainedLikelihood final : public Objective {
  public:
    double x = 0;
    int pivot = 0;
    // All of these are at the point that was last evaluated.
    std::vector<double> u;  // with its pivot solved for
    Derivatives loglik, residual;
    double residual_slope = 0;  // in x

    ConstrainedLikelihood(FittedLife& life, Constraint& constraint)
        : u(life.size()), loglik(life.size()), residual(life.size()), life(life),
          constraint(constraint), size(life.size()) {}

    // The pivot's value in `start` is the first guess at it.
    void begin(const std::vector<double>& start) { known = start, known_slopes.assign(size, 0.0); }

    // How the pivot moves with coordinate i.
    double tangent(int i) const {
        if (i == pivot || !life.is_free(i)) return 0;
        return -residual.gradient[i] / residual.gradient[pivot];
    }
    double multiplier() const { return loglik.gradient[pivot] / residual.gradient[pivot]; }
    // Where the other coordinates are at their peak, this is the slope of the profile in x.
    double slope() const { return -multiplier() * residual_slope; }

    void evaluate(const double* others, Derivatives& out) override {
        u.assign(others, others + size);
        u[pivot] = known[pivot];
        for (int i = 0; i < size; i++) u[pivot] += known_slopes[i] * (others[i] - known[i]);
        out.value = -INF;
        if (!solve()) return;
        life.likelihood->evaluate(u.data(), loglik);
        if (!std::isfinite(loglik.value)) return;
        known = u;
        for (int i = 0; i < size; i++) known_slopes[i] = tangent(i);
        double weight = multiplier();
        auto second = [&](int i, int j) {
            return loglik.second(i, j) - weight * residual.second(i, j);
        };
        // The last term makes up for what is left of the residual.
        out.value = loglik.value - weight * residual.value;
        out.magnitude = loglik.magnitude + 100 * std::fabs(weight);
        for (int i = 0; i < size; i++) {
            double by_i = known_slopes[i];
            out.gradient[i] = loglik.gradient[i] + by_i * loglik.gradient[pivot];
            for (int j = 0; j <= i; j++) {
                double by_j = known_slopes[j];
                out.second(i, j) = out.second(j, i) = second(i, j) + by_i * second(pivot, j) +
                                                      by_j * second(i, pivot) +
                                                      by_i * by_j * second(pivot, pivot);
            }
        }
    }

    // How far coordinate j moves the quantity, for a given cost in likelihood.
    double effect(int j) const {
        return std::fabs(residual.gradient[j]) / std::sqrt(std::fabs(loglik.second(j, j)) + 1e-12);
    }

    // The free coordinate with the greatest effect; -1 if none has any.
    int best_pivot() const {
        int best = -1;
        for (int j = 0; j < size; j++)
            if (life.is_free(j) && effect(j) > (best < 0 ? 0 : effect(best))) best = j;
        return best;
    }

  private:
    FittedLife& life;
    Constraint& constraint;
    int size;
    std::vector<double> known, known_slopes;  // the last sound point, and the tangents there

    // Newton's method for the pivot. A move that does not shrink the residual is halved.
    bool solve() {
        const Range& range = life.space->ranges[pivot];
        double &value = u[pivot], from = known[pivot], least = INF, longest = 4;
        value = std::clamp(value, range.low, range.high);
        for (int trial = 0; trial < 60; trial++) {
            residual_slope = constraint.residual(u.data(), x, residual);
            double move = -residual.value / residual.gradient[pivot];
            bool sound = std::isfinite(move) && std::isfinite(residual.gradient[pivot]);
            // Once the residual stops shrinking, it is down to rounding error.
            bool shrunk = std::fabs(residual.value) < least;
            if (sound && std::fabs(move) < (shrunk ? 1e-10 : 1e-7) * (1 + std::fabs(value)) &&
                std::fabs(residual.value) < 1e-6 * (1 + std::fabs(x)))
                return true;
            if (!(sound && shrunk)) {
                if (std::fabs(value - from) < 1e-12) return false;
                value = (value + from) / 2;
                continue;
            }
            from = value, least = std::fabs(residual.value);
            if (std::fabs(move) > longest) move = std::copysign(longest, move), longest *= 4;
            value = std::clamp(value + move, range.low, range.high);
        }
        return false;
    }
};

}  // namespace lifecore
