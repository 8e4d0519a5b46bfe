// One test's rows on the standardised scale, sorted by the term that each adds to the likelihood.
#pragma once

#include <algorithm>
#include <vector>

#include "frame.hpp"

namespace lifecore {

struct Rows {
    const double *lower, *upper, *weight, *entry;  // entry may be null
    std::ptrdiff_t size;
};

struct Row {
    double lower, upper, weight;
};

struct Weighted {
    Time t;
    double weight;
};

struct Span {
    Time lower, upper;
    Time nodes[2];  // Gauss's, for a span too narrow to take as a difference
    double width, weight;
};

struct Sample {
    std::vector<Weighted> exact, survived, failed_by;  // late entry is survival with weight < 0
    std::vector<Span> spans;
    Frame frame;
    Sketch sketch;
    double failures, exact_failures;
    double last_seen, first_failed;  // the greatest lower end that tells anything; the least upper

    // Reads the rows. If there are failures, standardise() must follow.
    void read(const Rows& rows, Support support) {
        exact_rows.clear(), other_rows.clear();
        failures = exact_failures = 0, last_seen = -INF, first_failed = INF;
        for (std::ptrdiff_t i = 0; i < rows.size; i++) {
            double lower = rows.lower[i], upper = rows.upper[i], weight = rows.weight[i];
            double entry = rows.entry && rows.entry[i] > 0 ? rows.entry[i] : -INF;
            if (!(weight > 0)) continue;
            if (lower != upper) {
                bool from_start = lower == 0 || (lower < 0 && support == POSITIVE);
                lower = std::max(from_start ? -INF : lower, entry);
                if (upper == INF && lower == entry) continue;
            }
            if (entry > -INF) other_rows.push_back({entry, INF, -weight});
            (lower == upper ? exact_rows : other_rows).push_back({lower, upper, weight});
            if (lower > entry) last_seen = std::max(last_seen, lower);
            if (upper < INF) failures += weight, first_failed = std::min(first_failed, upper);
            if (lower == upper) exact_failures += weight;
        }
    }

    void standardise(Support support) {
        merge_equal_rows();
        choose_frame(support);
        exact.clear(), survived.clear(), failed_by.clear(), spans.clear();
        auto at = [this](double t) { return frame.standardise(t); };
        for (const Row& row : exact_rows) exact.push_back({at(row.lower), row.weight});
        for (const Row& row : other_rows) {
            if (row.upper == INF) {
                if (row.weight != 0) survived.push_back({at(row.lower), row.weight});
            } else if (row.lower == -INF) {
                failed_by.push_back({at(row.upper), row.weight});
            } else {
                constexpr double inset = 0.21132486540518713;
                double width = row.upper - row.lower;
                spans.push_back({at(row.lower), at(row.upper),
                                 {at(row.lower + inset * width), at(row.upper - inset * width)},
                                 width / frame.unit, row.weight});
            }
        }
    }

    std::size_t terms() const {
        return exact.size() + survived.size() + failed_by.size() + spans.size();
    }

  private:
    struct Point {
        double y, weight;
        bool failed;
    };
    std::vector<Row> exact_rows, other_rows;
    std::vector<Point> points;

    // Tail areas cost the most, and censored rows are often equal.
    void merge_equal_rows() {
        std::sort(other_rows.begin(), other_rows.end(), [](const Row& a, const Row& b) {
            return a.lower != b.lower ? a.lower < b.lower : a.upper < b.upper;
        });
        std::size_t kept = 0;
        for (const Row& row : other_rows) {
            Row* last = kept ? &other_rows[kept - 1] : nullptr;
            if (last && last->lower == row.lower && last->upper == row.upper) {
                last->weight += row.weight;
            } else {
                other_rows[kept++] = row;
            }
        }
        other_rows.resize(kept);
    }

    // Stands an exact or right-censored time in for every row.
    void place_points(bool logs) {
        points.clear();
        auto add = [&](double t, double weight, bool failed) {
            if (weight > 0 && (!logs || t > 0))
                points.push_back({logs ? std::log(t) : t, weight, failed});
        };
        for (const Row& row : exact_rows) add(row.lower, row.weight, true);
        for (const Row& row : other_rows) {
            if (row.upper == INF || row.lower == -INF) {
                add(row.upper == INF ? row.lower : row.upper, row.weight, row.upper < INF);
            } else {
                for (double part : {0.25, 0.75})
                    add(row.lower + part * (row.upper - row.lower), row.weight / 2, true);
            }
        }
    }

    void choose_frame(Support support) {
        frame = Frame();
        frame.logs = support == POSITIVE;
        place_points(frame.logs);
        double least = INF, most = -INF, centre = 0, seen = 0, variance = 0;
        for (const Point& p : points) {
            least = std::min(least, p.y), most = std::max(most, p.y);
            if (p.failed) seen += p.weight, centre += (p.y - centre) * (p.weight / seen);
        }
        if (seen == 0 && !points.empty()) centre = most;
        double range =
            most > least ? most - least : frame.logs || centre == 0 ? 1 : std::fabs(centre);
        for (Point& p : points) {
            p.y = (p.y - centre) / range;
            if (p.failed) variance += p.y * p.y * (p.weight / seen);
        }
        double top = (most - centre) / range, slope = top > 0 ? rough_slope(top, variance) : 1;
        double reference = 0;
        if (support == POSITIVE) {
            frame.set_unit(std::exp(centre));
            sketch.slope = slope / range;
        } else if (support == WHOLE_LINE) {
            frame.origin = centre, frame.set_unit(range / slope);
            sketch.slope = 1;
        } else {
            double unit = std::max(centre - first_failed, range * std::sqrt(variance) / 2);
            frame.origin = first_failed, frame.set_unit(unit > 0 ? unit : range / slope);
            reference = (first_failed - centre + frame.unit) / range;
            sketch.slope = slope * (frame.unit / range);
        }
        double exposure = 0;
        for (const Point& p : points) exposure += p.weight * std::exp(slope * (p.y - reference));
        sketch.hazard = std::clamp(failures / exposure, 1e-200, 5.0);
    }

    // The extreme-value law's profile equation, to a few percent.
    double rough_slope(double top, double variance) const {
        double least = 1 / top, slope = least;
        if (variance > 0) slope = std::clamp(1.14 / std::sqrt(variance), least, 8 * least);
        for (int pass = 0; pass < 8; pass++) {
            double s0 = 0, s1 = 0, s2 = 0;
            for (const Point& p : points) {
                double term = p.weight * std::exp(slope * (p.y - top));
                s0 += term, s1 += term * p.y, s2 += term * p.y * p.y;
            }
            double mean = s1 / s0, spread = std::fabs(s2 / s0 - mean * mean);
            double step = std::clamp((1 - slope * mean) / (1 + slope * slope * spread), -1.0, 1.0);
            slope = std::max(least, slope * std::exp(step));
            if (!(std::fabs(step) > 0.1)) break;
        }
        return slope;
    }
};

}  // namespace lifecore
