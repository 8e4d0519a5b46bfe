// One way into every method of bounds, for one fit or for each of many samples.
#pragma once

#include <memory>

#include "exact.hpp"
#include "regression_life.hpp"

namespace lifecore {

// SIGNED_ROOT is no bound: it gives r at a value of the quantity, for the bootstrap to calibrate.
enum Method { NO_METHOD, WALD, PROFILE, RSTAR, EXACT, SIGNED_ROOT };

struct Question {
    Quantity quantity;
    // The method for a test that stopped at a failure, and for any other.
    int at_failure = NO_METHOD, otherwise = NO_METHOD;
    double value = 0;  // for SIGNED_ROOT
};

class Bounds {
  public:
    Bounds(FittedLife& life, FamilyLife* family, const lc_kernels* kernels)
        : life(life), profile(life) {
        if (family && family->model.traits.standard != NOT_STANDARD)
            exact = std::make_unique<ExactBounds>(*family, kernels);
    }

    // Each question fills a line of `out`: its estimate, then its bound at each of the rising
    // normal scores. A bound is NaN if it was not found.
    void answer(const std::vector<Question>& questions, const std::vector<double>& scores,
                double* out) {
        int count = static_cast<int>(scores.size()), answered = 0;
        bool prepared = false;
        profile.begin();
        for (const Question& question : questions) {
            int method = life.stopped_at_failure ? question.at_failure : question.otherwise;
            if (method == EXACT && exact && !prepared)
                exact->prepare(profile, scores), prepared = true;
            bool movable = profile.choose(question.quantity);
            *out++ = profile.estimate;
            std::fill_n(out, count, NOT_A_NUMBER);
            if (movable && (method == PROFILE || method == RSTAR))
                profile.bounds(scores.data(), count, method == RSTAR, out);
            if (method == EXACT && exact) exact->bounds(question.quantity, scores, profile, out);
            for (int i = 0; i < count && movable; i++) {
                if (method == WALD) out[i] = profile.estimate + scores[i] * profile.error;
                if (method == SIGNED_ROOT) out[i] = profile.root_at(question.value);
            }
            out += count;
            if (++answered % 32 == 0) look_for_interrupt();
        }
    }

  private:
    FittedLife& life;
    Profile profile;
    std::unique_ptr<ExactBounds> exact;
};

// Whether the sample is complete, or every withdrawal falls at a failure.
inline bool is_failure_censored(const Rows& rows, std::vector<double>& failures) {
    failures.clear();
    for (std::ptrdiff_t i = 0; i < rows.size; i++) {
        if (!(rows.weight[i] > 0) || rows.upper[i] == INF) continue;
        if (rows.lower[i] != rows.upper[i]) return false;
        failures.push_back(rows.lower[i]);
    }
    std::sort(failures.begin(), failures.end());
    for (std::ptrdiff_t i = 0; i < rows.size; i++) {
        bool withdrawn = rows.weight[i] > 0 && rows.upper[i] == INF && rows.lower[i] != 0;
        if (withdrawn && !std::binary_search(failures.begin(), failures.end(), rows.lower[i]))
            return false;
    }
    return true;
}

// Fits one family to sample after sample, and answers the same questions of each.
class BatchBounds {
  public:
    BatchBounds(FamilyModel& model, const lc_kernels* kernels)
        : life(model), bounds(life, &life, kernels), column(column_size(model.traits.size)) {}

    // As Bounds::answer. Everything is NaN if the sample has no estimate.
    lc_status answer(const Rows& rows, const std::vector<Question>& questions,
                     const std::vector<double>& scores, double* out) {
        lc_status status = life.model.fit(rows, column.data());
        if (status > LC_AT_BOUNDARY) {
            std::fill_n(out, questions.size() * (1 + scores.size()), NOT_A_NUMBER);
            return status;
        }
        life.peak = life.model.maximiser.peak.u;
        life.stopped_at_failure = is_failure_censored(rows, failures);
        life.set_data(rows);
        bounds.answer(questions, scores, out);
        return status;
    }

  private:
    FamilyLife life;
    Bounds bounds;
    std::vector<double> column, failures;
};

}  // namespace lifecore
