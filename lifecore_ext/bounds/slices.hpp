// A location-scale likelihood along a, at one b, where each unit has z = a + b y.
//
// y is the time or its log, less the fitted location and over the fitted scale, so the estimate is
// at a = 0 and b = 1. With m failures the confidence distribution has the density
// b^(m - 2) * (product of f(z) over failures) * (product of S(z) over withdrawals), in a and b.
#pragma once

#include "families/line_rows.hpp"
#include "laws/gamma.hpp"
#include "maths/gauss.hpp"
#include "maths/roots.hpp"
#include "models/interrupts.hpp"

namespace lifecore {

// Slices are taken this many at a time: the nodes of one panel of Gauss's rule in b.
constexpr int PANEL_NODES = 10;

struct Slice {
    double b;
    double log_mass;        // of the two products, integrated over a
    double centre, spread;  // of a, roughly
    std::size_t first_node, end_node;
};

class Slices {
  public:
    LineRows rows;
    double reach = 0;  // The density is followed until its log has fallen by this much.

    explicit Slices(const lc_kernels* kernels) : kernels(kernels) {}

    void begin(StandardLaw law) { rows.begin(law, kernels), nodes.clear(); }

    // After the rows have been added.
    void finish() {
        rows.merge_ties(), rows.finish(), top_at_centre = last_mean_z = NOT_A_NUMBER;
        if (rows.law != EXTREME) return;
        latest = *std::max_element(rows.ys.begin(), rows.ys.end());
        far_above = std::log(650 / rows.failures), series.assign(1, 1.0);
        for (int j = 1; j < rows.failures && j < MAX_SERIES; j++)
            series.push_back(series.back() * (rows.failures / j));
    }

    // Its log_mass is NaN if the integral did not converge. The first must be at b = 1.
    Slice at(double b) {
        Slice slice;
        at_each<1>(&b, &slice);
        return slice;
    }

    template <int COUNT> void at_each(const double* b, Slice* out) {
        if (rows.law == EXTREME) return in_closed_form<COUNT>(b, out);
        for (int k = 0; k < COUNT; k++) out[k] = by_quadrature(b[k]);
    }

    // The confidence that a is at most this, given b; and its density.
    Sloped below(const Slice& slice, double a) const {
        if (rows.law == EXTREME) return gamma_below(a - slice.centre + std::log(rows.failures));
        const Node *first = &nodes[slice.first_node], *last = &nodes[slice.end_node - 1];
        if (!(a > first->a)) return {0, 0};
        if (a >= last->a) return {1, 0};
        auto after = [](double value, const Node& node) { return value < node.a; };
        const Node* right = std::upper_bound(first, last, a, after);
        Quintic cell(right[-1], *right);
        // The part that is integrated is the thinner, so that a far tail keeps its digits.
        const Node& end = right[-1].value < right->value ? right[-1] : *right;
        return {end.mass_below + cell.integral(end.a, a), std::exp(cell.at(a))};
    }

    // The same for each slice of a panel, at its own a.
    void below_each(const Slice* slices, const double* a, Sloped* out) const {
        if (rows.law == EXTREME && rows.failures <= MAX_SERIES) return gamma_series(slices, a, out);
        for (int k = 0; k < PANEL_NODES; k++) out[k] = below(slices[k], a[k]);
    }

  private:
    static constexpr int MAX_SERIES = 150;
    static constexpr int POINTS = 5;  // of Gauss's rule, between two nodes
    static constexpr std::size_t MAX_NODES = 4000, BLOCK = 64;

    // The log density at a, with two derivatives.
    struct Node {
        double a, value, slope, curvature, mass_below;
    };

    // The log density is nearly a parabola, so a polynomial through two nodes follows it closely.
    struct Quintic {
        double start, width, c[6];

        Quintic(const Node& left, const Node& right) : start(left.a), width(right.a - left.a) {
            c[0] = left.value, c[1] = left.slope * width, c[2] = left.curvature * width * width / 2;
            double gap = right.value - c[0] - c[1] - c[2];
            double slope_gap = right.slope * width - c[1] - 2 * c[2];
            double bend_gap = right.curvature * width * width / 2 - c[2];
            c[3] = 10 * gap - 4 * slope_gap + bend_gap;
            c[4] = -15 * gap + 7 * slope_gap - 2 * bend_gap;
            c[5] = 6 * gap - 3 * slope_gap + bend_gap;
        }
        double at(double a) const { return along((a - start) / width); }
        double along(double s) const {
            return c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * (c[4] + s * c[5]))));
        }
        double integral(double from, double to) const {
            const auto& rule = GaussRule<POINTS>::get();
            double total = 0, first = (from - start) / width, length = (to - from) / width;
            for (int k = 0; k < POINTS; k++)
                total += rule.weights[k] * std::exp(along(first + length * rule.nodes[k]));
            return total * (to - from);
        }
    };

    const lc_kernels* kernels;
    double latest = 0, far_above = 0, top_at_centre = 0, last_mean_z = 0;
    std::vector<Node> nodes;
    std::vector<double> heights, series;

    // For the extreme value law, exp(a) times the sum of exp(b y) over all units follows Gamma(m).
    template <int COUNT> void in_closed_form(const double* b, Slice* out) const {
        double totals[COUNT] = {}, terms[BLOCK * COUNT];
        for (std::size_t first = 0; first < rows.ys.size(); first += BLOCK) {
            std::size_t count = std::min(BLOCK, rows.ys.size() - first);
            const double *y = &rows.ys[first], *weight = &rows.weights[first];
            for (std::size_t i = 0; i < count; i++)
                for (int k = 0; k < COUNT; k++) terms[i * COUNT + k] = b[k] * (y[i] - latest);
            kernels->exp(terms, terms, count * COUNT);
            for (std::size_t i = 0; i < count; i++)
                for (int k = 0; k < COUNT; k++) totals[k] += terms[i * COUNT + k] * weight[i];
        }
        answer_interrupts(rows.ys.size());
        kernels->log_ratio(totals, rows.failures, totals, COUNT);
        double spread = 1 / std::sqrt(rows.failures);
        for (int k = 0; k < COUNT; k++) {
            double centre = -totals[k] - b[k] * latest;
            out[k] = {b[k], rows.failures * (b[k] * rows.centre + centre), centre, spread, 0, 0};
        }
    }

    // The chance that Gamma(m) is below exp(v), and its slope in v.
    Sloped gamma_below(double v) const {
        if (!(v < 40)) return {1, 0};
        if (v == -INF) return {0, 0};
        const double natural[] = {std::log(rows.failures), 0};
        Gamma<double> gamma(natural);
        Time x{std::exp(v), v};
        return {std::exp(gamma.log_cdf(x)), std::exp(gamma.log_pdf(x) + v)};
    }

    // Gamma(m) is above x if a Poisson count of mean x is below m. That sum has m terms, and the
    // slices of a panel take each term together, so that the loops vectorise.
    void gamma_series(const Slice* slices, const double* a, Sloped* out) const {
        constexpr int WIDTH = 2 * LC_WIDTH;
        int m = static_cast<int>(rows.failures);
        double v[WIDTH] = {}, x[WIDTH], decay[WIDTH], last[WIDTH], sum[PANEL_NODES] = {};
        for (int k = 0; k < PANEL_NODES; k++) v[k] = std::min(a[k] - slices[k].centre, far_above);
        kernels->exp(v, x, WIDTH);
        // x is in units of m, and `series` has m^j / j! for each j below m.
        for (int j = m - 1; j >= 0; j--)
            for (int k = 0; k < PANEL_NODES; k++) sum[k] = sum[k] * x[k] + series[j];
        for (int k = 0; k < WIDTH; k++) decay[k] = -m * x[k], last[k] = m * (v[k] - x[k]);
        kernels->exp(decay, decay, WIDTH), kernels->exp(last, last, WIDTH);
        for (int k = 0; k < PANEL_NODES; k++)
            out[k] = {1 - sum[k] * decay[k], last[k] * m * series[m - 1]};
    }

    Node node_at(double a, double b) const {
        double magnitude;
        Partials sums = rows.at(a, b, magnitude);
        answer_interrupts(rows.ys.size());
        return {a, sums.f, sums.a, sums.aa, 0};
    }

    Slice by_quadrature(double b) {
        Node mode{};
        auto fall = [&](double a) {
            mode = node_at(a, b);
            return Sloped{-mode.slope, -mode.curvature};
        };
        // It is enough to be near the mode, where the failures' mean z is about as it last was.
        double close = 0.4 * std::sqrt(rows.failures), shift = b * rows.centre;
        if (!std::isfinite(last_mean_z)) last_mean_z = rows.centre;
        last_mean_z = increasing_root(fall, last_mean_z - shift, 1, close) + shift;
        std::size_t first = nodes.size();
        double top = mode.value;
        // A slice far from the estimate weighs little, and needs fewer digits.
        if (std::isnan(top_at_centre)) top_at_centre = top;
        double below_centre = top_at_centre - top - (rows.failures - 2) * std::log(b);
        double sunk = std::clamp(below_centre, 0.0, reach - 8);
        bool sound = march(mode, b, -1, sunk, top);
        std::reverse(nodes.begin() + first, nodes.end());
        nodes.push_back(mode);
        sound = sound && march(mode, b, 1, sunk, top);

        const auto& rule = GaussRule<POINTS>::get();
        heights.clear(), nodes[first].value -= top;
        for (std::size_t i = first + 1; i < nodes.size(); i++) {
            nodes[i].value -= top;
            Quintic cell(nodes[i - 1], nodes[i]);
            for (double s : rule.nodes) heights.push_back(cell.along(s));
        }
        kernels->exp(heights.data(), heights.data(), heights.size());
        double mass = 0, mean = 0, square = 0;
        const double* height = heights.data();
        for (std::size_t i = first + 1; i < nodes.size(); i++) {
            double part = 0;
            for (double weight : rule.weights) part += weight * *height++;
            part *= nodes[i].a - nodes[i - 1].a;
            double middle = (nodes[i - 1].a + nodes[i].a) / 2 - mode.a;
            nodes[i].mass_below = mass += part;
            mean += part * middle, square += part * middle * middle;
        }
        double log_mass = sound ? std::log(mass) : NOT_A_NUMBER;
        for (std::size_t i = first; i < nodes.size(); i++)
            nodes[i].value -= log_mass, nodes[i].mass_below /= mass;
        mean /= mass;
        double spread = std::sqrt(square / mass - mean * mean);
        return {b, top + log_mass, mode.a + mean, spread, first, nodes.size()};
    }

    // Adds nodes on one side of the mode. Less accuracy is needed as the density falls.
    bool march(Node last, double b, int side, double sunk, double& top) {
        double step = 1;
        for (std::size_t tries = 0; tries < MAX_NODES; tries++) {
            if (top - last.value + sunk > reach) return true;
            double depth = top - last.value + sunk / 2;
            step = std::min({step, (4 + depth / 4) / std::fabs(last.slope),
                             (1.5 + depth / 8) / std::sqrt(std::fabs(last.curvature))});
            // The logistic law bends over a length of about 1, even where it is now straight.
            if (rows.law == LOGISTIC) step = std::min(step, 0.8 * (1 + depth / 4));
            Node next = node_at(last.a + side * step, b);
            double bend = step * step * std::fabs(next.curvature - last.curvature);
            double room = std::sqrt(0.25 / (bend + 1e-9)) * (1 + depth * (0.15 + 0.025 * depth));
            if (!(room > 0.7)) {
                step *= std::max(0.3, std::min(0.7, room));
                continue;
            }
            nodes.push_back(last = next);
            top = std::max(top, next.value), step *= std::min(std::sqrt(room), 2.0);
        }
        return false;
    }
};

}  // namespace lifecore
