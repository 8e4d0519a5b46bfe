// A few thousand weighted rows whose likelihood is nearly that of a large sample, under any law.
//
// The search for a peak is made on these, and only its last steps pass over the sample itself.
#pragma once

#include "sample.hpp"
#include "simd/vector_math.h"

namespace lifecore {

// A bin's width is about 1/32 of its distance from the nearer end of the range, so that the rows
// which decide a threshold stay apart. It becomes two rows that have its mean and its variance.
class Bins {
  public:
    // Puts the rows for which `chosen` holds into `out`, where they are binned.
    template <class Choice>
    void add(const std::vector<Row>& rows, Choice chosen, bool failed, std::vector<Row>& out) {
        double least = INF, most = -INF;
        for (const Row& row : rows)
            if (chosen(row)) least = std::min(least, row.lower), most = std::max(most, row.lower);
        double range = most - least, inverse = 1 / range;
        bins.assign(2 * EACH_END, Bin());
        for (const Row& row : rows) {
            if (!chosen(row)) continue;
            double after = (row.lower - least) * inverse, before = (most - row.lower) * inverse;
            double distance = std::min(after, before);
            if (!(NEAREST <= distance && distance < 1)) {
                out.push_back(row);
                continue;
            }
            // The leading bits of a double are its exponent, and the first of its digits.
            std::size_t index = (lc_bits(distance) - lc_bits(NEAREST)) >> (52 - DIGITS);
            Bin& bin = bins[index + (before < after ? EACH_END : 0)];
            double part = row.weight * distance;
            bin.weight += row.weight, bin.sum += part, bin.squares += part * distance;
        }
        for (std::size_t i = 0; i < bins.size(); i++) {
            if (bins[i].weight == 0) continue;
            double mean = bins[i].sum / bins[i].weight;
            double variance = bins[i].squares / bins[i].weight - mean * mean;
            double spread = std::sqrt(std::max(0.0, variance));
            for (double distance : {mean - spread, mean + spread}) {
                double t = i < EACH_END ? least + distance * range : most - distance * range;
                out.push_back({t, failed ? t : INF, bins[i].weight / 2});
            }
        }
    }

  private:
    static constexpr double NEAREST = 0x1p-40;  // Rows nearer than this to an end are not binned.
    static constexpr std::size_t DIGITS = 5, EACH_END = 40 << DIGITS;

    struct Bin {
        double weight = 0, sum = 0, squares = 0;
    };
    std::vector<Bin> bins;
};

// Fills `binned`, and returns whether that is enough smaller to be worth a search of its own.
inline bool bin_sample(const Sample& sample, Sample& binned) {
    if (sample.size() < Sample::LARGE) return false;
    static_cast<Layout&>(binned) = sample;
    binned.exact_rows.clear(), binned.censored_rows.clear();
    Bins bins;
    bins.add(sample.exact_rows, [](const Row&) { return true; }, true, binned.exact_rows);
    // Survivors, and then the ages at entry, which are survivors of negative weight.
    for (double sign : {1.0, -1.0}) {
        auto chosen = [sign](const Row& row) { return row.upper == INF && sign * row.weight > 0; };
        if (sign > 0 || sample.has_late_entry)
            bins.add(sample.censored_rows, chosen, false, binned.censored_rows);
    }
    if (sample.has_intervals)
        for (const Row& row : sample.censored_rows)
            if (row.upper < INF) binned.censored_rows.push_back(row);
    return binned.size() < sample.size() / 4;
}

}  // namespace lifecore
