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

struct Slice {
    double b;
    double log_mass;        // of the two products, integrated over a
    double centre, spread;  // of a, roughly
    std::size_t first_node, end_node;
};

class Slices {
  public:
    LineRows rows;

    explicit Slices(const lc_kernels* kernels) : kernels(kernels) {}

    void begin(StandardLaw law) { rows.begin(law, kernels), nodes.clear(); }

    // After the rows have been added.
    void finish() {
        rows.finish();
        if (rows.law == EXTREME) latest = *std::max_element(rows.ys.begin(), rows.ys.end());
    }

    // Its log_mass is NaN if the integral did not converge.
    Slice at(double b) { return rows.law == EXTREME ? in_closed_form(b) : by_quadrature(b); }

    // The confidence that a is at most this, given b; and its density.
    Sloped below(const Slice& slice, double a) const {
        if (rows.law == EXTREME) return gamma_below(a - slice.centre + std::log(rows.failures));
        const Node *first = &nodes[slice.first_node], *last = &nodes[slice.end_node - 1];
        if (!(a > first->a)) return {0, 0};
        if (a >= last->a) return {1, 0};
        auto after = [](double value, const Node& node) { return value < node.a; };
        const Node* right = std::upper_bound(first, last, a, after);
        Quintic cell(right[-1], *right);
        return {right[-1].mass_below + cell.integral_to(a), std::exp(cell.at(a))};
    }

  private:
    // The density is followed until its log has fallen by this much.
    static constexpr double DEPTH = 28;
    static constexpr int POINTS = 5;  // of Gauss's rule, between two nodes
    static constexpr std::size_t MAX_NODES = 4000, BLOCK = 256;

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
        double integral_to(double a) const {
            const auto& rule = GaussRule<POINTS>::get();
            double total = 0;
            for (int k = 0; k < POINTS; k++)
                total += rule.weights[k] * std::exp(along((a - start) / width * rule.nodes[k]));
            return total * (a - start);
        }
    };

    const lc_kernels* kernels;
    double latest = 0;
    std::vector<Node> nodes;
    std::vector<double> heights;

    // For the extreme value law, exp(a) times the sum of exp(b y) over all units follows Gamma(m).
    Slice in_closed_form(double b) const {
        double total = 0, terms[BLOCK];
        for (std::size_t first = 0; first < rows.ys.size(); first += BLOCK) {
            std::size_t count = std::min(BLOCK, rows.ys.size() - first);
            for (std::size_t i = 0; i < count; i++) terms[i] = b * (rows.ys[first + i] - latest);
            kernels->exp(terms, terms, count);
            for (std::size_t i = 0; i < count; i++) total += terms[i] * rows.weights[first + i];
        }
        answer_interrupts(rows.ys.size());
        double centre = std::log(rows.failures / total) - b * latest;
        return {b, rows.failures * (b * rows.centre + centre), centre, 1 / std::sqrt(rows.failures), 0, 0};
    }

    // The chance that Gamma(m) is below exp(v), and its slope in v.
    Sloped gamma_below(double v) const {
        if (!(v < 40)) return {1, 0};
        if (v == -INF) return {0, 0};
        double x = std::exp(v);
        if (rows.failures > 40) {
            const double natural[] = {std::log(rows.failures), 0};
            Gamma<double> gamma(natural);
            return {std::exp(gamma.log_cdf({x, v})), std::exp(gamma.log_pdf({x, v}) + v)};
        }
        double term = std::exp(-x), above = 0;
        for (int k = 1; k <= rows.failures; k++) above += term, term *= x / k;
        return {1 - above, term * rows.failures};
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
        // It is enough to be near the mode.
        increasing_root(fall, (1 - b) * rows.centre, 1, 0.4 * std::sqrt(rows.failures));
        std::size_t first = nodes.size();
        double top = mode.value;
        bool sound = march(mode, b, -1, top);
        std::reverse(nodes.begin() + first, nodes.end());
        nodes.push_back(mode);
        sound = sound && march(mode, b, 1, top);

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
    bool march(Node last, double b, int side, double& top) {
        double step = 1;
        for (std::size_t tries = 0; tries < MAX_NODES; tries++) {
            double depth = top - last.value;
            if (depth > DEPTH) return true;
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
