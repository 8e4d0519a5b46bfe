// The terms that a block of a regression's rows add to its log-likelihood, for one unit each.
//
// A term is a function of its row's z and of the slope b, since every other time in the row has the
// score z + b * (its distance from the row's y).
#pragma once

#include "design.hpp"

namespace lifecore {

// Calls `function` with an object of the standard law's type.
template <class Function> auto with_standard(StandardLaw law, Function function) {
    if (law == EXTREME) return function(StandardExtreme());
    return law == NORMAL ? function(StandardNormal()) : function(StandardLogistic());
}

// The law of the distance past a row's y, in the form that log_probability takes.
template <class Standard> struct LineFromRow {
    Jet<2> z, b;

    Jet<2> log_sf(Time t) const { return Standard::log_sf(z + b * t.x); }
    Jet<2> log_cdf(Time t) const { return Standard::log_cdf(z + b * t.x); }
    Jet<2> log_pdf(Time t) const { return Standard::log_pdf(z + b * t.x) + log(b); }
};

struct Block {
    static constexpr std::ptrdiff_t ROWS = 256;

    // Each term and its derivatives. `by_zb` is 0, and is not filled, unless `has_cross_terms`.
    double value[ROWS], by_z[ROWS], by_zz[ROWS], by_b[ROWS], by_bb[ROWS], by_zb[ROWS];
    bool has_cross_terms;

    // `line` is theta, and then b.
    void fill(const Design& design, StandardLaw law, const double* line, std::ptrdiff_t first,
              std::ptrdiff_t count, const lc_kernels* kernels) {
        double z[ROWS], b = line[design.count], log_b = std::log(b), inverse = 1 / b;
        std::fill_n(z, count, 0.0);
        for (int j = 0; j <= design.count; j++)
            kernels->add_scaled(design.column(j) + first, line[j], z, count);
        kernels->standard_tails(law, z, count, value, by_z, by_zz);
        // ln f is z + ln S for the extreme value law, and z + 2 ln S for the logistic. The normal's
        // has no ln S, and is a parabola.
        double more_tail = law == LOGISTIC ? 1 : law == NORMAL ? -1 : 0;
        double bend = law == NORMAL ? -1 : 0, slope = 1 + bend;
        double level = log_b + bend * LOG_ROOT_TWO_PI;
        const RowKind* kinds = &design.kinds[first];
        for (std::ptrdiff_t i = 0; i < count; i++) {
            double exact = kinds[i] == EXACT_ROW, tail = 1 + exact * more_tail;
            value[i] = tail * value[i] + exact * (level + z[i] * (slope + bend * z[i] / 2));
            by_z[i] = exact * (slope + bend * z[i]) - tail * by_z[i];
            by_zz[i] = exact * bend - tail * by_zz[i];
            by_b[i] = exact * inverse, by_bb[i] = -by_b[i] * inverse;
        }
        has_cross_terms = !design.to_upper.empty() || !design.to_entry.empty();
        if (!has_cross_terms) return;
        with_standard(law, [&](auto standard) {
            for (std::ptrdiff_t i = 0; i < count; i++) {
                Jet<2> at = Jet<2>::variable(z[i], 0), slope = Jet<2>::variable(b, 1);
                add_other_times(LineFromRow<decltype(standard)>{at, slope}, design, first + i, i);
            }
        });
    }

  private:
    template <class Law>
    void add_other_times(const Law& law, const Design& design, std::ptrdiff_t row,
                         std::ptrdiff_t i) {
        Jet<2> term(value[i]);
        term.g[0] = by_z[i], term.g[1] = by_b[i], term.h[0] = by_zz[i], term.h[2] = by_bb[i];
        if (design.kinds[row] == FAILED_BY_ROW) term = law.log_cdf({0, 0});
        if (design.kinds[row] == INTERVAL_ROW) {
            Interval interval = interval_of({0, design.to_upper[row], 1}, {}, WHOLE_LINE);
            term = log_probability<Jet<2>>(law, interval);
        }
        if (!design.to_entry.empty() && !std::isnan(design.to_entry[row]))
            term = term - law.log_sf({design.to_entry[row], 0});
        value[i] = term.v, by_z[i] = term.g[0], by_b[i] = term.g[1];
        by_zz[i] = term.h[0], by_zb[i] = term.h[1], by_bb[i] = term.h[2];
    }
};

}  // namespace lifecore
