// Follows the profile likelihood away from the estimate, to where its signed root, or r*, has a
// given value. Each point starts from the last, so the path stays on the estimate's own peak.
#pragma once

#include "rstar.hpp"

namespace lifecore {

struct ProfilePoint {
    double x = NOT_A_NUMBER;
    std::vector<double> u;
    double drop = 0, slope = 0;  // the fall in log-likelihood from the peak, and its slope in x
    double root = 0;             // r: the root of twice the drop, with the sign of x - estimate
    double correction = 0;       // r* - r
    bool corrected = false;      // whether that is defined here
    int pivot = 0;

    double score() const { return root + correction; }
};

class Profile {
  public:
    double estimate = 0, error = 0;  // of the quantity; the error is NaN on a boundary

    explicit Profile(FittedLife& life)
        : life(life), size(life.size()), constraint(life), surface(life, constraint),
          correction(life), newton(size), top(size), point(size) {
        newton.max_steps = 60;
    }

    // Call this for each new fit.
    void begin() {
        top.u = life.peak, top.ending = Ending::UNEVALUATED;
        newton.maximise(*life.likelihood, life.space->ranges, top);
        life.peak = top.u, has_correction = false;
        earlier.clear();
    }

    // Call this for each quantity. Returns whether it has a finite value that can move.
    bool choose(const Quantity& quantity) {
        if (quantity.kind != kind || kind == PARAMETER || kind == FUNCTION) earlier.clear();
        kind = quantity.kind;
        constraint.set(quantity);
        estimate = constraint.value(top.u.data()), error = NOT_A_NUMBER;
        if (!std::isfinite(estimate)) return false;
        double slope = constraint.residual(top.u.data(), estimate, surface.residual), variance = 0;
        const std::vector<double>& gradient = surface.residual.gradient;
        surface.loglik = top.at;
        centre.x = estimate, centre.u = top.u, centre.pivot = surface.best_pivot();
        // Near the peak, u moves with x along the covariance times the gradient.
        heading.assign(size, 0.0);
        for (int i = 0; i < size && top.ending == Ending::PEAK; i++) {
            for (int j = 0; j < size; j++)
                if (life.is_free(j)) heading[i] += top.covariance[i * size + j] * gradient[j];
            if (life.is_free(i)) variance += heading[i] * gradient[i];
        }
        for (double& part : heading) part = variance > 0 ? -part * slope / variance : 0;
        if (variance > 0) error = std::sqrt(variance) / std::fabs(slope);
        bool is_time = !constraint.in_logs() && (kind == QUANTILE || kind == MEAN);
        double usual = is_time ? life.typical_spread : 1;
        unit = error > 0 && error < INF ? error : usual / 2;
        if (constraint.in_logs()) unit = std::min(unit, 2.0);
        return centre.pivot >= 0;
    }

    // For each normal score, the x that has it: an infinity if the profile never gets there, and
    // NaN if its peak is lost on the way. The scores must rise.
    void bounds(const double* scores, int count, bool corrected, double* out) {
        // With so many failures the correction is far smaller than its rounding error.
        adjusting = corrected && top.at.magnitude < 1e9;
        if (adjusting && !has_correction) correction.prepare(top.at), has_correction = true;
        earlier.resize(count);
        int first_above = static_cast<int>(std::lower_bound(scores, scores + count, 0.0) - scores);
        for (int side : {-1, 1}) {
            started = false;
            for (int i = side > 0 ? first_above : first_above - 1; 0 <= i && i < count; i += side) {
                out[i] = std::isinf(scores[i]) ? scores[i] : from_neighbour(scores[i], earlier[i]);
                if (std::isnan(out[i])) out[i] = from_estimate(scores[i], side);
                if (adjusting && !std::isinf(scores[i]) && !stands(out[i])) out[i] = NOT_A_NUMBER;
                earlier[i] = std::isfinite(out[i]) ? trial : ProfilePoint();
                // With one failure the correction can outweigh z. A confident bound then stops at
                // the estimate, which only widens the interval.
                if (side * scores[i] > CONFIDENT && side * (out[i] - estimate) < 0)
                    out[i] = estimate + side * 1e-7 * unit;
            }
        }
    }

    // The signed root at x, without the correction. NaN if the peak is lost on the way there.
    double root_at(double x) {
        adjusting = false, inside = centre, behind.x = NOT_A_NUMBER;
        double step = x - estimate;
        for (int tries = 0; inside.x != x; tries++) {
            if (tries == MAX_POINTS) return NOT_A_NUMBER;
            double next = std::fabs(step) >= std::fabs(x - inside.x) ? x : inside.x + step;
            bool found = reach(next, inside, behind);
            if (found) advance();
            step *= found ? 2 : 0.25;
        }
        return inside.root;
    }

    // The value that the quantity has at u.
    double value_at(const std::vector<double>& u) { return constraint.value(u.data(), estimate); }

    // The parameters at which the profile has the value x; empty if they were not found.
    std::vector<double> place_of(double x) {
        return std::isnan(root_at(x)) ? std::vector<double>() : inside.u;
    }

  private:
    static constexpr int MAX_POINTS = 400;
    static constexpr double TOLERANCE = 2e-7;  // in the score; the last Newton step squares it
    // r* is 0/0 at the estimate, so it is interpolated within this many standard errors of it.
    static constexpr double NEAR = 0.1;
    static constexpr double CONFIDENT = 1.25;  // the score of a one-sided level of 89%
    // A coordinate with more variance than this is running off towards a limit.
    static constexpr double LOOSE = 1e4;

    FittedLife& life;
    int size, kind = -1;
    Constraint constraint;
    ConstrainedLikelihood surface;
    Correction correction;
    Newton newton;
    Point top, point;
    std::vector<Range> box;
    std::vector<double> heading;
    double unit = 1;  // about one standard error of x
    bool has_correction = false, adjusting = false, started = false;
    // The estimate; the farthest point known to be in the region, and the one before it; the
    // nearest point known to be outside; and the latest point tried.
    ProfilePoint centre, inside, behind, outside, trial;
    std::vector<ProfilePoint> earlier;  // the bounds of the last quantity, if it was of this kind

    void advance() { behind = inside, inside = trial; }

    // Finds the profile at x, as `trial`. The start is on the line through the two given points;
    // if the second has no x, it is along the heading from the estimate.
    bool reach(double x, const ProfilePoint& from, const ProfilePoint& other) {
        surface.x = x, surface.pivot = from.pivot;
        for (double trust : {1.0, 0.0}) {
            for (int j = 0; j < size; j++) {
                const Range& range = life.space->ranges[j];
                double rate = from.x == estimate ? heading[j] : 0;
                if (!std::isnan(other.x)) rate = (from.u[j] - other.u[j]) / (from.x - other.x);
                double longest = j == from.pivot ? INF : 3 + std::fabs(from.u[j]);
                double move = std::clamp(trust * rate * (x - from.x), -longest, longest);
                point.u[j] = std::clamp(from.u[j] + move, range.low, range.high);
            }
            surface.begin(point.u);
            surface.evaluate(point.u.data(), point.at);
            if (std::isfinite(point.at.value) && climb()) return record(from);
        }
        return false;
    }

    bool climb() {
        for (int tries = 0; tries < 3; tries++) {
            box = life.space->ranges;
            box[surface.pivot].fixed = true;
            point.ending = Ending::STUCK;  // Any but UNEVALUATED, since point.at is known.
            newton.maximise(surface, box, point);
            if (point.ending == Ending::UNDEFINED) return false;
            point.u[surface.pivot] = surface.u[surface.pivot];
            if (point.u != surface.u) surface.evaluate(point.u.data(), point.at);
            if (!std::isfinite(point.at.value)) return false;
            // Where the pivot ceases to move the quantity, the search stops as if at a peak.
            int best = surface.best_pivot();
            if (best < 0 || surface.effect(surface.pivot) > 1e-3 * surface.effect(best))
                return point.ending == Ending::PEAK || point.ending == Ending::FLAT;
            point.u = surface.u, surface.pivot = best;
            surface.begin(point.u);
            surface.evaluate(point.u.data(), point.at);
        }
        return false;
    }

    bool record(const ProfilePoint& from) {
        bool regular = point.ending == Ending::PEAK;
        for (int j = 0; j < size; j++) {
            const Range& range = box[j];
            if (!range.fixed && point.covariance[j * size + j] > LOOSE) regular = false;
            if (range.fixed || (range.low < surface.u[j] && surface.u[j] < range.high)) continue;
            int end = surface.u[j] <= range.low ? LOW_LIMIT : HIGH_LIMIT;
            if (!(range.limits & end)) return false;
            regular = false;
        }
        double last_correction = from.correction;  // `from` may be `trial` itself
        trial.x = surface.x, trial.u = surface.u, trial.pivot = surface.best_pivot();
        trial.drop = top.at.value - point.at.value, trial.slope = -surface.slope();
        trial.root = std::copysign(std::sqrt(2 * std::max(trial.drop, 0.0)), trial.x - estimate);
        trial.correction = 0;
        if (adjusting) {
            // Where the correction is not defined, as on a boundary, its last value leads the way.
            bool defined = regular && std::fabs(trial.root) > NEAR / 10;
            double found = defined ? correction.at(trial.root, surface, point.at) : NOT_A_NUMBER;
            trial.corrected = std::isfinite(found);
            trial.correction = trial.corrected ? found : last_correction;
        }
        return trial.pivot >= 0 && std::isfinite(trial.slope);
    }

    // The move in x from one point to the score z: Newton's for r, and the secant's for r* - r.
    double move_to(double z, const ProfilePoint& from, const ProfilePoint& other) const {
        double rate = from.root == 0 ? 1 / unit : from.slope / from.root;
        if (!std::isnan(other.x) && other.root != 0)
            rate += (from.correction - other.correction) / (from.x - other.x);
        return rate > 0 ? (z - from.score()) / rate : NOT_A_NUMBER;
    }

    // Along a curve, the parameters that gave the last bound nearly give this one.
    double from_neighbour(double z, const ProfilePoint& last) {
        if (std::isnan(last.x) || life.space->unbounded || std::fabs(last.root) < 1)
            return NOT_A_NUMBER;
        ProfilePoint from = last, other;
        double x = from.x = constraint.value(last.u.data(), last.x), miss = 0.3;
        for (int tries = 0; tries < 8 && std::isfinite(x) && reach(x, from, other); tries++) {
            if (tries > 0) other = from;
            from = trial;
            if (!(std::fabs(trial.score() - z) < miss)) break;
            miss = std::fabs(trial.score() - z), x += move_to(z, from, other);
            if (miss < TOLERANCE) return x;
        }
        return NOT_A_NUMBER;
    }

    // An r* bound stands only if the correction is defined there. With late entry, one that is open
    // may be so only because the correction runs off along a plateau.
    bool stands(double bound) const {
        return std::isinf(bound) ? !life.data.entry : trial.corrected;
    }

    double from_estimate(double z, int side) {
        if (!started) inside = centre, behind.x = NOT_A_NUMBER;
        trial = centre;
        if (!adjusting) return started = true, z == 0 ? estimate : walk(z, side);
        if (!started && !step_near(side)) return NOT_A_NUMBER;
        started = side * (inside.score() - z) < 0;
        if (started) return walk(z, side);
        // The correction alone reaches z, so the bound is beside the estimate, or across it.
        if (!step_near(side)) return NOT_A_NUMBER;
        ProfilePoint first = inside;
        if (!step_near(-side)) return NOT_A_NUMBER;
        if (side * (inside.score() - z) > 0) return walk(z, -side);
        double share = (z - inside.score()) / (first.score() - inside.score());
        return inside.x + share * (first.x - inside.x);
    }

    bool step_near(int side) {
        behind.x = NOT_A_NUMBER, inside = centre;
        double step = NEAR * (error > 0 && error < INF ? error : unit);
        for (int tries = 0; tries < 8; tries++, step /= 2) {
            if (!reach(estimate + side * step, inside, behind)) continue;
            if (std::fabs(trial.root) < 3 * NEAR) return advance(), true;
        }
        return false;
    }

    // Steps outward from `inside` until the score reaches z.
    double walk(double z, int side) {
        double end = constraint.in_logs() ? side * LOG_RANGE : estimate + side * 1e6 * unit;
        bool careful = life.space->unbounded;
        // r* holds only as far as the path stays clear of the family's limits. If a long step
        // could jump over such a stretch, the bound would depend on where the steps fell.
        bool short_steps = adjusting && (!life.is_location_scale || life.data.entry);
        double longest = (careful || short_steps ? 0.4 : 1 + std::fabs(z)) * unit;
        if (!std::isnan(behind.x)) longest = std::max(longest, std::fabs(inside.x - behind.x));
        for (int tries = 0; tries < MAX_POINTS; tries++) {
            if (side * (inside.x - end) >= 0) return side * INF;
            double move = side * move_to(z, inside, behind);
            if (side * (z - inside.score()) < TOLERANCE && move < unit)
                return trial = inside, inside.x + side * move;
            double step = std::min(move > 0 ? std::min(move, longest) : longest,
                                   side * (end - inside.x));
            bool found = reach(inside.x + side * step, inside, behind);
            if (short_steps && !trial.corrected) found = false;
            if (found && (careful ? follows_on(z) : side * (trial.score() - z) < 3)) {
                if (side * (trial.score() - z) > 0) return crossing(z, side);
                advance();
                if (life.data.entry && step >= unit && is_level()) return side * INF;
                longest = std::max(longest, (careful || short_steps ? 2 : 4) * step);
                continue;
            }
            longest = step / (careful ? 2.5 : 4);
            double distance = std::fabs(inside.x - estimate);
            if (longest > 1e-5 * std::min(unit, distance + 1e-3 * unit)) continue;
            // No step is short enough. If the profile had levelled off, it never reaches z.
            bool level = std::fabs(inside.slope * (inside.x - estimate)) < 1e-4;
            return level && inside.x != estimate ? side * INF : NOT_A_NUMBER;
        }
        return NOT_A_NUMBER;
    }

    // With late entry a law can tend to a constant hazard, and the profile to a plateau. Far along
    // that, ln S(t) - ln S(entry) loses its digits, and the rounding would pass for a crossing.
    bool is_level() const {
        double change = std::fabs(inside.drop - behind.drop);
        return change < 0.02 && std::fabs(inside.slope * (inside.x - behind.x)) < 1e-3;
    }

    // Where the likelihood is unbounded, a long step could jump to another peak, or over a dip
    // that leaves the region. The change must be small, and what the two slopes foretell.
    bool follows_on(double z) const {
        double step = trial.x - inside.x, change = trial.drop - inside.drop;
        double first = inside.slope * step, last = trial.slope * step;
        if (std::fabs(change - (first + last) / 2) > 0.005 + 0.05 * std::fabs(change)) return false;
        if (std::fabs(last - first) > 0.5 + 0.5 * std::fabs(first)) return false;
        bool turns = first > 1e-3 && last < 0;
        return !(turns && trial.drop < z * z / 2 && inside.drop + first > z * z / 2);
    }

    // Closes in on z, between `inside` and `trial`.
    double crossing(double z, int side) {
        outside = trial;
        ProfilePoint other = inside;
        for (int tries = 0; tries < MAX_POINTS; tries++) {
            double move = move_to(z, trial, other), x = trial.x + move;
            if (std::fabs(trial.score() - z) < TOLERANCE && std::fabs(move) < unit) return x;
            if (!((x - inside.x) * (outside.x - x) > 0) || (tries > 8 && tries % 2))
                x = inside.x / 2 + outside.x / 2;
            double width = std::fabs(outside.x - inside.x);
            if (width < 1e-9 * unit || x == inside.x || x == outside.x) {
                // Either rounding error has the last word, or the profile jumps here.
                return std::fabs(outside.score() - inside.score()) < 0.01 ? x : NOT_A_NUMBER;
            }
            other = trial;
            if (!reach(x, inside, outside) && !reach(inside.x / 2 + x / 2, inside, behind))
                return NOT_A_NUMBER;
            if (side * (trial.score() - z) > 0) {
                outside = trial;
            } else {
                advance();
            }
        }
        return NOT_A_NUMBER;
    }
};

}  // namespace lifecore
