// Newton's method in a box, from one start, for any number of coordinates.
//
// It tells a true peak, where the steps shrink, from a slope that only levels off, where the gain
// vanishes but the steps do not. Such a slope is followed to the end of the box.
#pragma once

#include "principal_axes.hpp"

namespace lifecore {

enum class Ending {
    UNEVALUATED,
    PEAK,       // a strict maximum, with some coordinates perhaps at an end of their range
    FLAT,       // no more gain is to be had, but the point is not determined
    STUCK,      // no step helps, or the steps ran out
    REDUNDANT,  // heading for a peak that is already known, or for somewhere lower
    UNDEFINED,  // the objective is not finite at or near the start
};

struct Point {
    std::vector<double> u;
    Derivatives at;
    Ending ending = Ending::UNEVALUATED;
    // At a PEAK: minus the inverse Hessian, by rows, with zeros for coordinates that are not free.
    std::vector<double> covariance;

    explicit Point(int size = 0) : u(size), at(size), covariance(size * size) {}
};

class Newton {
  public:
    enum Accuracy { FULL, ROUGH };
    int max_steps = 400;

    explicit Newton(int size) : size(size), axes(size), trial(size), move(size), pinned(size) {}

    // Maximises from point.u, and says in point.ending how that ended. With a `known` peak, the
    // search stops as soon as it is clear that it will not find a higher one.
    void maximise(Objective& function, const std::vector<Range>& box, Point& point,
                  Accuracy accuracy = FULL, const Point* known = nullptr) {
        objective = &function, ranges = box.data();
        point.ending = find_finite_start(point) ? iterate(point, accuracy, known)
                                                : Ending::UNDEFINED;
        if (point.ending == Ending::PEAK) store_covariance(point);
    }

  private:
    static constexpr int MAX_BACKTRACKS = 40, MAX_IDLE_STEPS = 12;
    static constexpr double CONVERGED_GAIN = 1e-10, CONVERGED_STEP = 1e-5, ROUGH_GAIN = 0.02;

    int size;
    Objective* objective = nullptr;
    const Range* ranges = nullptr;
    PrincipalAxes axes;
    Point trial;
    std::vector<double> move;
    std::vector<char> pinned;

    Ending iterate(Point& point, Accuracy accuracy, const Point* known) {
        // No step along an axis is longer than `radius`. `boost` lengthens the longest one.
        double radius = 2, boost = 1, longest_before = 0;
        int idle_steps = 0;
        bool converged_before = false;
        for (int step = 0; step < max_steps; step++) {
            double gain = plan_move(point, radius, boost), longest = axes.longest_step();
            double noise = 2e-14 * point.at.magnitude;
            bool converged =
                axes.concave && axes.gain < CONVERGED_GAIN + noise && longest < CONVERGED_STEP;
            // One more step after convergence squares the remaining error.
            if (converged && (converged_before || longest < 1e-11)) return Ending::PEAK;
            if (accuracy == ROUGH && axes.concave && axes.gain < ROUGH_GAIN) return Ending::PEAK;
            if (known && is_redundant(point, *known)) return Ending::REDUNDANT;
            converged_before = converged;
            if (boost > 1 && longest < 0.6 * longest_before) {
                boost = 1;
                gain = plan_move(point, radius, boost);
            }

            // So near the peak that rounding hides the gain, the step is taken on trust.
            bool trusted = axes.concave && gain < CONVERGED_GAIN && longest < 1e-3;
            double length = 1;
            int backtracks = 0;
            for (; backtracks < MAX_BACKTRACKS; backtracks++) {
                length = evaluate_along_move(point, length, trial);
                double rise = trial.at.value - point.at.value;
                if (is_finite(trial.at) && (trusted || rise >= 1e-4 * length * gain - noise)) break;
                length *= backtracks < 4 ? 0.4 : 0.1;
            }
            if (backtracks == MAX_BACKTRACKS)
                return gain < 1e3 * CONVERGED_GAIN ? Ending::FLAT : Ending::STUCK;

            bool idle = trial.at.value - point.at.value < CONVERGED_GAIN + noise;
            idle_steps = idle ? idle_steps + 1 : 0;
            std::swap(point, trial);
            if (idle_steps > MAX_IDLE_STEPS)
                return gain < 1e3 * (CONVERGED_GAIN + noise) ? Ending::FLAT : Ending::STUCK;
            if (backtracks > 0) {
                radius = std::max(1e-12, 1.5 * length * std::min(radius, longest * boost));
                boost = 1;
            } else {
                radius = std::min(3 * radius, 8.0);
                // Steps that do not shrink are on an exponential slope, so lengthen them.
                bool steady = 0.85 * longest_before < longest && longest < 1.3 * longest_before;
                boost = steady ? std::min(2 * boost, 4096.0) : 1.0;
            }
            longest_before = longest;
        }
        return Ending::STUCK;
    }

    bool is_finite(const Derivatives& at) const {
        double total = at.value;
        for (int i = 0; i < size; i++)
            for (int j = 0; j <= i; j++)
                if (!ranges[i].fixed && !ranges[j].fixed) total += at.gradient[i] + at.second(i, j);
        return std::isfinite(total);
    }

    double inside_box(int i, double value) const {
        return std::max(ranges[i].low, std::min(value, ranges[i].high));
    }

    bool leaves_box(const Point& point, int i, double direction) const {
        if (direction < 0) return point.u[i] <= ranges[i].low;
        return direction > 0 && point.u[i] >= ranges[i].high;
    }

    // Sets `move` to the next step, and returns its gain to first order. A coordinate that the
    // step would take out of the box is pinned, and the step is found again without it.
    double plan_move(const Point& point, double radius, double boost) {
        for (int i = 0; i < size; i++)
            pinned[i] = ranges[i].fixed || leaves_box(point, i, point.at.gradient[i]);
        while (true) {
            axes.find(point.u, point.at, pinned);
            double gain = 0;
            std::fill(move.begin(), move.end(), 0.0);
            for (int k = 0; k < axes.count; k++) {
                double step = k == axes.longest ? axes.step[k] * boost : axes.step[k];
                step = std::clamp(step, -radius, radius);
                gain += step * axes.slope[k];
                for (int i = 0; i < size; i++) move[i] += step * axes.direction(k, i);
            }
            int i = 0;
            while (i < size && (pinned[i] || !leaves_box(point, i, move[i]))) i++;
            if (i == size) return gain;
            pinned[i] = true;
        }
    }

    // Evaluates `length` along the move, or at the box if that is nearer. Returns how far.
    double evaluate_along_move(const Point& from, double length, Point& to) {
        auto wall = [this](int i) { return move[i] > 0 ? ranges[i].high : ranges[i].low; };
        int blocking = -1;
        for (int i = 0; i < size; i++) {
            if (move[i] == 0) continue;
            double room = (wall(i) - from.u[i]) / move[i];
            if (room <= length) length = room, blocking = i;
        }
        for (int i = 0; i < size; i++) to.u[i] = inside_box(i, from.u[i] + length * move[i]);
        if (blocking >= 0) to.u[blocking] = wall(blocking);
        objective->evaluate(to.u.data(), to.at);
        return length;
    }

    // Evaluates the start, moving it ever further along one coordinate until it is finite.
    bool find_finite_start(Point& point) {
        for (int i = 0; i < size; i++) point.u[i] = inside_box(i, point.u[i]);
        if (point.ending == Ending::UNEVALUATED || point.ending == Ending::UNDEFINED)
            objective->evaluate(point.u.data(), point.at);
        if (is_finite(point.at)) return true;
        trial.u = point.u;
        for (double distance = 0.25; distance < 1e4; distance *= 2) {
            for (int i = size - 1; i >= 0; i--) {
                if (ranges[i].fixed) continue;
                for (double sign : {-1.0, 1.0}) {
                    std::fill(move.begin(), move.end(), 0.0);
                    move[i] = sign;
                    evaluate_along_move(trial, distance, point);
                    if (is_finite(point.at)) return true;
                }
            }
        }
        return false;
    }

    // Whether the search is near a peak well below the known one, or within one standard error
    // of the known one itself.
    bool is_redundant(const Point& point, const Point& known) const {
        if (point.at.value > known.at.value || !axes.concave) return false;
        if (axes.gain < 0.1 && point.at.value + 0.5 < known.at.value) return true;
        double distance = 0;
        for (int i = 0; i < size; i++) {
            double offset = point.u[i] - known.u[i];
            if (std::fabs(offset) > 0.3) return false;
            for (int j = 0; j < size; j++)
                distance -= known.at.second(i, j) * offset * (point.u[j] - known.u[j]);
        }
        return 0 <= distance && distance < 0.5;
    }

    void store_covariance(Point& point) const {
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                double sum = 0;
                for (int k = 0; k < axes.count; k++)
                    sum += axes.direction(k, i) * axes.direction(k, j) / axes.curvature[k];
                point.covariance[i * size + j] = sum;
            }
        }
    }
};

}  // namespace lifecore
