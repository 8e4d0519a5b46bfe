// Puts questions about a compiled location-scale family to its confidence distribution.
#pragma once

#include "conditional.hpp"
#include "profile.hpp"

namespace lifecore {

class ExactBounds {
  public:
    ExactBounds(FamilyLife& life, const lc_kernels* kernels)
        : life(life), traits(life.model.traits), law(kernels), found(life.size()) {
        // The families are (rate), (shape, scale) and (mu, sigma).
        bool has_shape = traits.coordinates[0].kind == SHAPE;
        location.index = has_shape ? 1 : 0, spread.index = 1 - location.index;
        location_sign = traits.size == 1 ? -1 : 1, spread_sign = has_shape ? -1 : 1;
        known_spread = traits.size == 1 || !life.is_free(spread.index);
    }

    // Call this for each new fit, which must be to a complete or progressive sample.
    void prepare(Profile& profile, const std::vector<double>& scores) {
        double error = 0, extreme = 0;
        for (double score : scores)
            if (std::isfinite(score)) extreme = std::max(extreme, std::fabs(score));
        life.parameter(life.peak.data(), location.index, found);
        mu = location_sign * found.value, sigma = 1;
        if (traits.size > 1) {
            life.parameter(life.peak.data(), spread.index, found);
            sigma = std::exp(spread_sign * found.value);
        }
        if (!known_spread) profile.choose(spread), error = profile.error;
        law.slices.begin(traits.standard);
        for (const Row& row : life.model.sample.exact_rows)
            law.slices.rows.add_failure(standardised(row.lower), row.weight);
        for (const Row& row : life.model.sample.censored_rows)
            law.slices.rows.add_survivor(standardised(row.lower), row.weight);
        law.integrate(error, extreme);
    }

    // `profile` must be on the quantity. The bounds are NaN if that has no pivot.
    void bounds(const Quantity& quantity, const std::vector<double>& scores, Profile& profile,
                double* out) {
        law.new_question();
        for (double score : scores) *out++ = bound(quantity, score, profile);
    }

  private:
    FamilyLife& life;
    const Traits& traits;
    Conditional law;
    Derivatives found;
    Quantity location, spread;
    int location_sign, spread_sign;  // 1 if that parameter rises with mu, or with sigma
    bool known_spread;
    double mu = 0, sigma = 1;

    // An exponential life may end at time zero, where its y is as good as minus infinity.
    double standardised(double t) const {
        return life.log_time && t == 0 ? -1e4 : ((life.log_time ? std::log(t) : t) - mu) / sigma;
    }

    double bound(const Quantity& quantity, double score, Profile& profile) {
        if (std::isinf(score)) return score;
        if (known_spread) return with_known_spread(quantity, score, profile);
        switch (quantity.kind) {
            case PARAMETER:
                if (quantity.index == location.index) return time_bound(0, score);
                return spread_sign * (std::log(sigma) - law.log_slope(-spread_sign * score));
            case QUANTILE:
                if (!quantity.ages.empty()) return NOT_A_NUMBER;
                return time_bound(standard_at(traits.standard, quantity.log_hazard), score);
            case MEAN:
                if (life.log_time) return NOT_A_NUMBER;
                return time_bound(traits.standard == EXTREME ? StandardExtreme::MEAN : 0, score);
            case INTENSITY:  // which is the shape of a Weibull
                if (!(life.log_time && traits.standard == EXTREME)) return NOT_A_NUMBER;
                return law.log_slope(score) - std::log(sigma);
            case CUMULATIVE_HAZARD: return hazard_bound(quantity, score, profile.estimate);
        }
        return NOT_A_NUMBER;
    }

    double time_bound(double z, double score) { return mu + sigma * law.y_at(z, score); }

    double hazard_bound(const Quantity& quantity, double score, double estimate) {
        if (quantity.ages.size() > 1) return NOT_A_NUMBER;
        double age = quantity.ages.empty() ? 0 : quantity.ages[0];
        double log_units = quantity.ages.empty() ? 0 : std::log(quantity.units[0]);
        double y = standardised(age + quantity.t);
        if (age == 0)
            return log_units + standard_log_hazard(traits.standard, law.z_at(y, score)).value;
        double for_one = estimate - log_units;
        return log_units + law.log_hazard_between(standardised(age), y, for_one, score);
    }

    // Every quantity then rises or falls with the location, and takes its bounds from that.
    double with_known_spread(const Quantity& quantity, double score, Profile& profile) {
        auto value_at = [&](double a) {
            profile.choose(location);
            std::vector<double> u = profile.place_of(location_sign * (mu - sigma * a));
            profile.choose(quantity);
            return u.empty() ? NOT_A_NUMBER : profile.value_at(u);
        };
        bool rises = value_at(0.1) > value_at(-0.1);
        return value_at(law.intercept(rises ? score : -score));
    }
};

}  // namespace lifecore
