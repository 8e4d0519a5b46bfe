// Exact bounds for a location-scale law, conditional on the ancillary statistics (Lawless 2003).
//
// The confidence distribution of slices.hpp is integrated over b in panels of Gauss's rule. A far
// quantile makes the integrand nearly a step, so a panel is halved where a question needs it.
#pragma once

#include "slices.hpp"

namespace lifecore {

// ln S(z) of a standard law, with its derivatives.
inline Jet<1> standard_log_sf(StandardLaw law, double z) {
    Jet<1> at = Jet<1>::variable(z, 0);
    if (law == EXTREME) return StandardExtreme::log_sf(at);
    return law == NORMAL ? StandardNormal::log_sf(at) : StandardLogistic::log_sf(at);
}

// The log of its cumulative hazard, and the slope of that.
inline Sloped standard_log_hazard(StandardLaw law, double z) {
    if (law == EXTREME) return {z, 1};
    if (z < -8) {  // H is then F, whose log does not underflow. Both laws are symmetric.
        Jet<1> log_cdf = standard_log_sf(law, -z);
        if (log_cdf.v < -NEGLIGIBLE) return {log_cdf.v, -log_cdf.g[0]};
    }
    Jet<1> log_sf = standard_log_sf(law, z);
    return {std::log(-log_sf.v), log_sf.g[0] / log_sf.v};
}

// The z at which that log is `goal`.
inline double standard_at(StandardLaw law, double goal) {
    auto excess = [&](double z) {
        Sloped at = standard_log_hazard(law, z);
        return Sloped{at.value - goal, at.slope};
    };
    return law == EXTREME ? goal : increasing_root(excess, 0, 2, 1e-8);
}

class Conditional {
  public:
    Slices slices;

    explicit Conditional(const lc_kernels* kernels) : slices(kernels), kernels(kernels) {}

    // After the rows are in `slices`. `error` is the standard error of b; 0 if b is known to be 1.
    // No question may have a score further from 0 than `extreme`.
    void integrate(double error, double extreme) {
        slices.reach = 20 + extreme * extreme / 2;  // which leaves out 1e-8 of that tail
        slices.finish(), panels.clear(), roots.clear(), panels.reserve(24);
        centre = slices.at(1), spread = error, total = 0;
        if (error == 0) return;
        for (int side : {-1, 1}) {
            double edge = 1, width = 1.9 * error, density = 1;
            double least = std::exp(-slices.reach);
            for (; edge > 0 && density > least && panels.size() < MAX_PANELS; width *= 1.25) {
                double far = edge + side * width < 0.3 * width ? 0 : edge + side * width;
                int index = add_panel(std::min(edge, far), std::max(edge, far));
                density = panels[index].densities[side > 0 ? ORDER - 1 : 0], edge = far;
                keep_resolved(index);
            }
        }
        std::sort(roots.begin(), roots.end(),
                  [this](int a, int b) { return panels[a].low < panels[b].low; });
    }

    void new_question() { last_score = NOT_A_NUMBER; }

    // Each of these gives the value below which the confidence is that of a normal score.

    // For a, when b is known.
    double intercept(double score) {
        auto tail = [&](double a, bool upper) { return flipped(slices.below(centre, a), upper); };
        return solve(tail, score, centre.centre + score * centre.spread, centre.spread);
    }

    double log_slope(double score) {
        auto tail = [&](double log_b, bool upper) { return slope_tail(std::exp(log_b), upper); };
        return solve(tail, score, score * spread, spread);
    }

    // For the z of the time y.
    double z_at(double y, double score) {
        auto tail = [&](double z, bool upper) {
            return chance([&](const Slice& at) { return Sloped{z - at.b * y, 1}; }, upper);
        };
        return solve(tail, score, y + score * width_at(y), width_at(y));
    }

    // For the time y at which z has this value. A later y is a lower a.
    double y_at(double z, double score) {
        auto tail = [&](double y, bool upper) {
            return chance([&](const Slice& at) { return Sloped{z - at.b * y, -at.b}; }, !upper);
        };
        return solve(tail, score, z + score * width_at(z), width_at(z));
    }

    // For the log of the hazard gathered between the times `age` and y.
    double log_hazard_between(double age, double y, double estimate, double score) {
        auto tail = [&](double x, bool upper) {
            return chance([&](const Slice& at) { return intercept_for(x, age, y, at); }, upper);
        };
        return solve(tail, score, estimate + score * width_at(y), width_at(y));
    }

  private:
    static constexpr int ORDER = PANEL_NODES;
    static constexpr std::size_t MAX_PANELS = 20000;

    struct Panel {
        double low, high, mass;
        Slice slices[ORDER];
        double densities[ORDER];  // of b, as multiples of that at b = 1
        int halves;               // the index of the first of its two halves; 0 until it is split
    };

    const lc_kernels* kernels;
    std::vector<Panel> panels;
    std::vector<int> roots;  // the panels that cover the range of b, in order
    Slice centre{};
    double spread = 0, total = 0;
    double smallest = 1;  // the chance that is being sought, which sets the accuracy needed

    // The last answer to the present question, and its slope in the score: a start for the next.
    double last_score = NOT_A_NUMBER;
    Sloped last_root{0, 0};

    double width_at(double y) const { return std::hypot(centre.spread, spread * y); }

    double log_density(const Slice& slice, double log_b) const {
        return (slices.rows.failures - 2) * log_b + slice.log_mass - centre.log_mass;
    }

    int add_panel(double low, double high) {
        const auto& rule = GaussRule<ORDER>::get();
        Panel panel{low, high, 0, {}, {}, 0};
        double b[ORDER], *density = panel.densities;
        for (int k = 0; k < ORDER; k++) b[k] = low + (high - low) * rule.nodes[k];
        slices.at_each<ORDER>(b, panel.slices);
        kernels->log_ratio(b, 1, density, ORDER);
        for (int k = 0; k < ORDER; k++) density[k] = log_density(panel.slices[k], density[k]);
        kernels->exp(density, density, ORDER);
        for (int k = 0; k < ORDER; k++) panel.mass += (high - low) * rule.weights[k] * density[k];
        panels.push_back(panel);
        return static_cast<int>(panels.size()) - 1;
    }

    int halves_of(int index) {
        if (panels[index].halves == 0) {
            double low = panels[index].low, high = panels[index].high;
            int first = add_panel(low, (low + high) / 2);
            add_panel((low + high) / 2, high);
            panels[index].halves = first;
        }
        return panels[index].halves;
    }

    // Legendre's coefficients fall geometrically, so the rule's error is about the square of the
    // last ones. With very many failures, they may show no more than rounding error.
    bool is_resolved(const Panel& panel, const double* values, double allowed) const {
        const auto& rule = GaussRule<ORDER>::get();
        double last = 0, before = 0;
        for (int k = 0; k < ORDER; k++)
            last += rule.last[k] * values[k], before += rule.before_last[k] * values[k];
        double rest = (std::fabs(last) + std::fabs(before)) * (panel.high - panel.low);
        double noise = 1e-13 * slices.rows.failures * panel.mass;
        return !(rest * rest > allowed * panel.mass && rest > noise);
    }

    void keep_resolved(int index) {
        if (panels.size() >= MAX_PANELS) {
            total = NOT_A_NUMBER;
        } else if (is_resolved(panels[index], panels[index].densities, 3e-9 * spread)) {
            roots.push_back(index), total += panels[index].mass;
        } else {
            int first = halves_of(index);
            keep_resolved(first), keep_resolved(first + 1);
        }
    }

    static Sloped flipped(Sloped below, bool upper) {
        return upper ? Sloped{1 - below.value, -below.slope} : below;
    }

    // The confidence that a is below limit(slice), or above it, with the slope of that in whatever
    // the limit's slope is in.
    template <class Limit> Sloped chance(Limit limit, bool above) {
        Sloped sum{0, 0};
        for (int index : roots) add_chance(index, limit, above, sum);
        return {sum.value / total, sum.slope / total};
    }

    template <class Limit> void add_chance(int index, Limit& limit, bool above, Sloped& sum) {
        const auto& rule = GaussRule<ORDER>::get();
        const Panel& panel = panels[index];
        double values[ORDER], least = INF, most = -INF, allowed = 1e-7 * smallest * total;
        if (panel.mass < 1e-3 * allowed) return;
        Sloped part{0, 0}, below[ORDER];
        double limits[ORDER], slopes[ORDER];
        for (int k = 0; k < ORDER; k++) {
            Sloped a = limit(panel.slices[k]);
            limits[k] = a.value, slopes[k] = a.slope;
            double offset = (a.value - panel.slices[k].centre) / panel.slices[k].spread;
            if (!std::isfinite(offset)) continue;
            least = std::min(least, offset), most = std::max(most, offset);
        }
        slices.below_each(panel.slices, limits, below);
        for (int k = 0; k < ORDER; k++) {
            Sloped found = flipped(below[k], above);
            double weight = (panel.high - panel.low) * rule.weights[k];
            values[k] = panel.densities[k] * found.value;
            part.value += weight * values[k];
            if (found.slope == 0) continue;
            part.slope += weight * panel.densities[k] * found.slope * slopes[k];
        }
        // A sharp step could hide between the outermost node and the panel's end.
        double margin = 30 + 0.02 * (most - least);
        bool hidden = most - least > 40 && least < margin && most > -margin && panel.mass > allowed;
        if (!hidden && is_resolved(panel, values, allowed)) {
            sum.value += part.value, sum.slope += part.slope;
        } else if (panels.size() >= MAX_PANELS) {
            sum.value = NOT_A_NUMBER;
        } else {
            int first = halves_of(index);
            add_chance(first, limit, above, sum), add_chance(first + 1, limit, above, sum);
        }
    }

    // The confidence that the slope is below b, or above it, with its slope in ln b.
    Sloped slope_tail(double b, bool above) {
        double mass = 0, density = 0;
        for (int index : roots) {
            double low = panels[index].low, high = panels[index].high;
            if (above ? low >= b : high <= b) {
                mass += panels[index].mass;
            } else if (low < b && b < high) {
                mass += panels[above ? add_panel(b, high) : add_panel(low, b)].mass;
                panels.pop_back();
                density = std::exp(log_density(slices.at(b), std::log(b)));
            }
        }
        return {mass / total, (above ? -b : b) * density / total};
    }

    // The a at which exp(x) of hazard is gathered between the times `age` and y. Each standard
    // law's hazard rises, so there is at most one.
    Sloped intercept_for(double x, double age, double y, const Slice& slice) const {
        double hazard = std::exp(x), start = slice.b * age, length = slice.b * (y - age);
        if (slices.rows.law == EXTREME) return {x - length - log1mexp(-length) - start, 1};
        if (slices.rows.law == LOGISTIC) {
            if (hazard >= length) return {INF, 0};
            double z = hazard + log1mexp(-hazard) - length - log1mexp(hazard - length);
            double slope = 1 / -std::expm1(-hazard) + 1 / std::expm1(length - hazard);
            return {z - start, hazard * slope};
        }
        double slope = 1;
        auto excess = [&](double z) {
            Jet<1> end = standard_log_sf(NORMAL, z + length), gathered;
            if (length < 1e-4) {
                Jet<1> middle = standard_log_sf(NORMAL, z + length / 2);
                gathered.v = -middle.g[0] * length, gathered.g[0] = -middle.h[0] * length;
            } else {
                gathered = standard_log_sf(NORMAL, z) - end;
            }
            slope = gathered.g[0] / gathered.v;
            return Sloped{std::log(gathered.v) - x, slope};
        };
        double z = increasing_root(excess, slice.centre + start, 4, 1e-4, 1e4);
        return {z - start, 1 / slope};
    }

    // `tail(x, upper)` is the confidence below x, or above it. The log of the smaller is nearly
    // linear in x, and keeps its digits.
    template <class TailAt> double solve(TailAt tail, double score, double start, double step) {
        if (std::isinf(score)) return score;
        smallest = 0.5 * std::erfc(std::fabs(score) / std::sqrt(2.0));
        bool upper = score > 0;
        double sign = upper ? -1 : 1;
        double density = 0;
        auto excess = [&](double x) {
            Sloped found = tail(x, upper);
            double chance = found.value < 0 ? 0 : found.value;
            density = sign * found.slope;
            return Sloped{sign * std::log(chance / smallest), density / chance};
        };
        double near = last_root.value + (score - last_score) * last_root.slope;
        if (std::fabs(score - last_score) < 0.6 && std::isfinite(near))
            start = near, step = std::max(step, last_root.slope);
        double root = increasing_root(excess, start, step, 1e-4);
        last_score = score;
        last_root = {root, std::exp(StandardNormal::log_pdf(score)) / density};
        return root;
    }
};

}  // namespace lifecore
