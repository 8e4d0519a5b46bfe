// The data that a fit expects of a repeat of its test, as weighted rows. r* averages over them.
//
// When each unit would have been withdrawn is not known for those that failed. Its law is taken
// from the reverse Kaplan-Meier estimate, in which the withdrawals are the events.
#pragma once

#include "maths/gauss.hpp"
#include "quantity.hpp"

namespace lifecore {

struct RowList {
    std::vector<double> lower, upper, weight, entry;

    void clear() { lower.clear(), upper.clear(), weight.clear(), entry.clear(); }
    void add(double from, double to, double units, double entered) {
        lower.push_back(from), upper.push_back(to);
        weight.push_back(units), entry.push_back(entered);
    }
    Rows rows() const {
        auto size = static_cast<std::ptrdiff_t>(lower.size());
        return {lower.data(), upper.data(), weight.data(), entry.data(), size};
    }
};

class ExpectedRows {
  public:
    explicit ExpectedRows(FittedLife& life)
        : life(life), inverse(life), logs(2, Derivatives(life.size())) {}

    void fill(RowList& list) {
        out = &list;
        survey(life.data);
        for (int level = 0; level < std::max(1, life.levels()); level++) {
            read_units(life.enter_level(level));
            add_level();
            life.leave_level(list.lower.size());
        }
    }

  private:
    void add_level() {
        if (inspected_once) return add_single_inspections();
        // Units that entered at about one age make a cohort, with withdrawals of its own.
        std::sort(units.begin(), units.end(),
                  [](const Unit& a, const Unit& b) { return a.entry < b.entry; });
        double share = total_weight / MAX_COHORTS;
        for (std::size_t first = 0, end = 0; first < units.size(); first = end) {
            double weight = 0, entry = 0;
            for (; end < units.size(); end++) {
                bool differs = end > first && units[end].entry != units[end - 1].entry;
                if (differs && (weight >= share || entry == 0)) break;
                weight += units[end].weight, entry += units[end].weight * units[end].entry;
            }
            add_cohort(first, end, entry / weight, weight);
        }
    }

    static constexpr std::size_t MAX_COHORTS = 6, MAX_WITHDRAWALS = 16, MAX_INSPECTIONS = 200;
    // Beyond this cumulative hazard too few units are left to matter.
    static constexpr double LAST_HAZARD = 40;

    struct Unit {
        double entry, last_seen, weight;
        bool failed;
    };
    struct Withdrawal {
        double time, weight, hazard;  // the hazard is that since entry
    };

    FittedLife& life;
    Constraint inverse;
    Quantity quantile;
    std::vector<Derivatives> logs;
    RowList* out = nullptr;
    std::vector<Unit> units;
    std::vector<Withdrawal> withdrawals;
    std::vector<double> inspections, breaks;
    bool inspected_once = false;
    double total_weight = 0, longest_run = 0, last_found = 0;

    double cumulative_hazard(double t) {
        if (t == INF) return INF;
        life.log_hazards(life.peak.data(), t, logs.data());
        return std::exp(logs[1].value);
    }
    double hazard_before(double entry) { return entry > 0 ? cumulative_hazard(entry) : 0; }

    double time_at(double hazard) {
        quantile.kind = QUANTILE, quantile.log_hazard = std::log(hazard);
        inverse.set(quantile);
        last_found = inverse.value(life.peak.data(), last_found);
        return life.log_time ? std::exp(last_found) : last_found;
    }

    void read_units(const Rows& rows) {
        units.clear(), total_weight = 0, last_found = NOT_A_NUMBER;
        for (std::ptrdiff_t i = 0; i < rows.size; i++) {
            double entry = rows.entry ? rows.entry[i] : 0;
            bool failed = rows.upper[i] < INF;
            if (!(rows.weight[i] > 0) || (!failed && rows.lower[i] == entry)) continue;
            double last_seen = failed ? rows.upper[i] : rows.lower[i];
            units.push_back({entry, last_seen, rows.weight[i], failed});
            total_weight += rows.weight[i];
        }
    }

    // How the whole test was watched, and for how long.
    void survey(const Rows& data) {
        bool any_exact = false, seen_before_failing = false;
        inspections.clear(), longest_run = -INF;
        for (std::ptrdiff_t i = 0; i < data.size; i++) {
            double lower = data.lower[i], upper = data.upper[i];
            double entry = data.entry ? data.entry[i] : 0;
            bool failed = upper < INF;
            if (!(data.weight[i] > 0) || (!failed && lower == entry)) continue;
            if (!failed) longest_run = std::max(longest_run, lower - entry);
            any_exact |= lower == upper, seen_before_failing |= failed && lower > entry;
            if (any_exact) continue;
            if (lower > 0) inspections.push_back(lower);
            if (failed) inspections.push_back(upper);
        }
        inspected_once = !any_exact && !seen_before_failing;
        sort_distinct(inspections);
        // So many inspections are much like watching all the time.
        if (any_exact || inspections.size() > MAX_INSPECTIONS) inspections.clear();
    }

    static void sort_distinct(std::vector<double>& values) {
        std::sort(values.begin(), values.end());
        values.erase(std::unique(values.begin(), values.end()), values.end());
    }

    void add(double lower, double upper, double weight, double entry) {
        if (weight > 0 && std::isfinite(lower)) out->add(lower, upper, weight, entry);
    }

    void add_single_inspections() {
        for (const Unit& unit : units) {
            double hazard = cumulative_hazard(unit.last_seen) - hazard_before(unit.entry);
            add(unit.entry, unit.last_seen, -unit.weight * std::expm1(-hazard), unit.entry);
            add(unit.last_seen, INF, unit.weight * std::exp(-hazard), unit.entry);
        }
    }

    void add_cohort(std::size_t first, std::size_t end, double entry, double weight) {
        double before = hazard_before(entry);
        find_withdrawals(first, end, entry, weight);
        for (Withdrawal& one : withdrawals) one.hazard = cumulative_hazard(one.time) - before;
        if (inspections.empty()) merge_withdrawals(before);
        for (const Withdrawal& one : withdrawals)
            add(one.time, INF, one.weight * std::exp(-one.hazard), entry);
        if (inspections.empty()) {
            add_failure_times(entry, before);
        } else {
            add_intervals(entry, before);
        }
    }

    // The reverse Kaplan-Meier estimate, in time since entry. Failures come first in a tie.
    void find_withdrawals(std::size_t first, std::size_t end, double entry, double weight) {
        std::sort(units.begin() + first, units.begin() + end, [](const Unit& a, const Unit& b) {
            double run_a = a.last_seen - a.entry, run_b = b.last_seen - b.entry;
            return run_a != run_b ? run_a < run_b : a.failed > b.failed;
        });
        withdrawals.clear();
        double at_risk = weight, unplaced = weight, run = 0;
        for (std::size_t i = first; i < end; at_risk -= units[i++].weight) {
            run = units[i].last_seen - units[i].entry;
            if (units[i].failed) continue;
            double share = i + 1 == end ? unplaced : unplaced * units[i].weight / at_risk;
            unplaced -= share;
            if (withdrawals.empty() || withdrawals.back().time != entry + run)
                withdrawals.push_back({entry + run, 0, 0});
            withdrawals.back().weight += share;
        }
        // The rest would have run as long as any unit of another cohort did, or else for ever.
        if (unplaced > 0)
            withdrawals.push_back({longest_run >= run ? entry + longest_run : INF, unplaced, 0});
    }

    // Many times become a few, of about equal expected failures, each at the time that gives its
    // mean chance of failing.
    void merge_withdrawals(double before) {
        if (withdrawals.size() <= MAX_WITHDRAWALS) return;
        double expected = 0, weight = 0, failing = 0, surviving = 0;
        for (const Withdrawal& one : withdrawals) expected -= one.weight * std::expm1(-one.hazard);
        std::size_t kept = 0, count = withdrawals.size();
        for (std::size_t i = 0; i < count; i++) {
            Withdrawal one = withdrawals[i];
            weight += one.weight, surviving += one.weight * std::exp(-one.hazard);
            failing -= one.weight * std::expm1(-one.hazard);
            if (failing < expected / MAX_WITHDRAWALS && i + 2 < count) continue;
            if (weight != one.weight) {
                one.hazard = std::log1p(failing / surviving), one.weight = weight;
                one.time = time_at(before + one.hazard);
            }
            withdrawals[kept++] = one;
            weight = failing = surviving = 0;
        }
        withdrawals.resize(kept);
    }

    // Gauss's nodes in w, the log of the hazard since entry, whose density is exp(w - exp(w)).
    void add_failure_times(double entry, double before) {
        const auto& rule = GaussRule<6>::get();
        double top = std::log(std::min(withdrawals.back().hazard, LAST_HAZARD));
        breaks.assign(1, top);
        for (const Withdrawal& one : withdrawals)
            if (std::log(one.hazard) > top - 40) breaks.push_back(std::log(one.hazard));
        double first = std::min(0.0, *std::min_element(breaks.begin(), breaks.end()));
        for (double below : {22.0, 12.0, 6.0, 2.5}) breaks.push_back(first - below);
        for (double w = first; w < top; w += std::max(1.0, -w / 4)) breaks.push_back(w);
        sort_distinct(breaks);
        for (std::size_t i = 1; i < breaks.size() && breaks[i] <= top; i++) {
            double width = breaks[i] - breaks[i - 1], on_test = 0;
            for (const Withdrawal& one : withdrawals)
                if (std::log(one.hazard) >= breaks[i]) on_test += one.weight;
            for (int k = 0; k < 6; k++) {
                double hazard = std::exp(breaks[i - 1] + width * rule.nodes[k]);
                if (hazard < 1e-7 * before) continue;  // The time would round onto the entry.
                double t = time_at(before + hazard), density = hazard * std::exp(-hazard);
                if (t > entry || !(life.log_time || entry > 0))
                    add(t, t, on_test * width * rule.weights[k] * density, entry);
            }
        }
    }

    void add_intervals(double entry, double before) {
        breaks = inspections;
        for (const Withdrawal& one : withdrawals) breaks.push_back(one.time);
        sort_distinct(breaks);
        double from = entry, hazard_then = 0;
        for (double to : breaks) {
            if (to <= entry) continue;
            double on_test = 0, hazard = cumulative_hazard(to) - before;
            for (const Withdrawal& one : withdrawals)
                if (one.time >= to) on_test += one.weight;
            double chance = -std::exp(-hazard_then) * std::expm1(hazard_then - hazard);
            add(from, to, on_test * chance, entry);
            from = to, hazard_then = hazard;
        }
    }
};

}  // namespace lifecore
