// Reads one test's rows into the terms of its log-likelihood.
#pragma once

#include <algorithm>

#include "families/terms.hpp"
#include "status.h"

namespace lifecore {

// Columns of one length. A unit failed after `lower` and by `upper`, which is inf if it did not.
struct Rows {
    const double *lower, *upper, *weight, *entry;  // entry may be null
    std::ptrdiff_t size;
};

struct Row {
    double lower, upper, weight;
};

struct RowSpan {
    const Row *first, *last;

    const Row* begin() const { return first; }
    const Row* end() const { return last; }
};

inline RowSpan all_of(const std::vector<Row>& rows) {
    return {rows.data(), rows.data() + rows.size()};
}

struct Layout {
    double failures = 0, exact_failures = 0;
    double last_seen = -INF;    // the latest time that any unit is known to have outlived
    double first_failed = INF;  // the earliest time by which any unit is known to have failed
    bool has_intervals = false, has_late_entry = false;
};

class Sample : public Layout {
  public:
    static constexpr std::size_t LARGE = 20000;
    std::vector<Row> exact_rows, censored_rows;

    std::size_t size() const { return exact_rows.size() + censored_rows.size(); }

    void read(const Rows& rows, Support support) {
        static_cast<Layout&>(*this) = Layout();
        exact_rows.clear(), censored_rows.clear();
        exact_rows.reserve(rows.size), censored_rows.reserve(rows.size);
        for (std::ptrdiff_t i = 0; i < rows.size; i++) {
            double lower = rows.lower[i], upper = rows.upper[i], weight = rows.weight[i];
            double entry = rows.entry && rows.entry[i] > 0 ? rows.entry[i] : -INF;
            if (!(weight > 0)) continue;
            if (lower != upper) {
                bool from_start = lower == 0 || (lower < 0 && support == POSITIVE);
                lower = std::max(from_start ? -INF : lower, entry);
                // A unit that was never seen to run adds nothing to the likelihood.
                if (upper == INF && lower == entry) continue;
            }
            if (entry > -INF) censored_rows.push_back({entry, INF, -weight}), has_late_entry = true;
            const Row row{lower, upper, weight};
            (lower == upper ? exact_rows : censored_rows).push_back(row);
            if (lower > entry) last_seen = std::max(last_seen, lower);
            if (upper < INF) failures += weight, first_failed = std::min(first_failed, upper);
            if (lower == upper) exact_failures += weight;
            has_intervals |= lower < upper && upper < INF;
        }
        // Tail areas cost the most, and censored rows are often equal. In a large sample the sort
        // that finds ties costs more than the fit, unless it finds many.
        if (censored_rows.size() < LARGE || has_many_ties(censored_rows)) merge_ties(censored_rows);
        if (exact_rows.size() >= LARGE && has_many_ties(exact_rows)) merge_ties(exact_rows);
    }

    // The reason, if the layout of the data alone shows that there is no maximum.
    lc_status check_layout(Support support, int flags, bool any_fixed) const {
        bool positive = support == POSITIVE;
        if (failures == 0) return LC_NO_FAILURES;
        if (positive && first_failed <= 0 && !(first_failed == 0 && flags & FINITE_AT_ZERO))
            return LC_FAILURE_AT_ZERO;
        if (any_fixed) return LC_FOUND;
        if (last_seen <= (positive ? 0 : -INF)) return LC_NO_SURVIVAL;
        if (last_seen <= first_failed && !(flags & ONE_SHAPE)) return LC_NO_SPREAD;
        return LC_FOUND;
    }

  private:
    // Whether a tenth of some rows, evenly spread, repeat others among them.
    static bool has_many_ties(const std::vector<Row>& rows) {
        std::vector<Row> some;
        for (std::size_t i = 0; i < rows.size(); i += rows.size() / 1000) some.push_back(rows[i]);
        merge_ties(some);
        return some.size() < 900;
    }

    static void merge_ties(std::vector<Row>& rows) {
        std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
            return a.lower != b.lower ? a.lower < b.lower : a.upper < b.upper;
        });
        std::size_t kept = 0;
        for (const Row& row : rows) {
            Row* last = kept ? &rows[kept - 1] : nullptr;
            if (last && last->lower == row.lower && last->upper == row.upper) {
                last->weight += row.weight;
            } else {
                rows[kept++] = row;
            }
        }
        rows.resize(kept);
    }
};

inline Interval interval_of(const Row& row, const Standardisation& scale, Support support) {
    constexpr double GAUSS_NODE = 0.21132486540518713;  // (1 - 1 / sqrt(3)) / 2
    double width = row.upper - row.lower, inset = GAUSS_NODE * width;
    Interval interval{
        scale.standardise(row.lower),
        scale.standardise(row.upper),
        {scale.standardise(row.lower + inset), scale.standardise(row.upper - inset)},
        width / scale.unit,
        row.weight,
        false,
    };
    double size = std::max(std::fabs(interval.lower.x), support == POSITIVE ? 0.0 : 1.0);
    interval.narrow = interval.width <= 1e-2 * size;
    return interval;
}

inline void standardise(RowSpan exact, RowSpan censored, const Standardisation& scale,
                        Support support, Terms& terms) {
    terms.scale = scale, terms.failures = 0;
    terms.exact.clear(), terms.survived.clear();
    terms.failed_by.clear(), terms.intervals.clear();
    terms.exact.reserve(exact.end() - exact.begin());
    for (const Row& row : exact) {
        terms.exact.push_back({scale.standardise(row.lower), row.weight});
        terms.failures += row.weight;
    }
    for (const Row& row : censored) {
        if (row.weight == 0) continue;
        if (row.upper < INF) terms.failures += row.weight;
        if (row.upper == INF) {
            terms.survived.push_back({scale.standardise(row.lower), row.weight});
        } else if (row.lower == -INF) {
            terms.failed_by.push_back({scale.standardise(row.upper), row.weight});
        } else {
            terms.intervals.push_back(interval_of(row, scale, support));
        }
    }
}

}  // namespace lifecore
