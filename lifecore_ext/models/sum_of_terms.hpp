// A sample's log-likelihood under a compiled law, as a sum over parts of its rows.
//
// The parts depend on the sample alone, so the number of threads cannot change the sum.
#pragma once

#include "families/law_kernel.hpp"
#include "sample.hpp"
#include "threads.hpp"

namespace lifecore {

class SumOfTerms {
  public:
    int threads = 1;

    SumOfTerms(const LawKernel* law, const lc_kernels* kernels) : law(law), kernels(kernels) {}

    // With `as_line`, the law is a standard one, and the sample has only exact times and survivors.
    void load(const Sample& sample, const Standardisation& scale, bool as_line) {
        size = sample.size();
        parts.resize(1 + size / PART_ROWS);
        sums.resize(parts.size(), Derivatives(law->traits.size));
        for_each_part(parts.size(), threads, [&](std::size_t i) {
            RowSpan exact = part_of(sample.exact_rows, i);
            RowSpan censored = part_of(sample.censored_rows, i);
            LineRows& line = parts[i].line;
            line.begin(as_line ? law->traits.standard : NOT_STANDARD, kernels);
            if (!as_line) return standardise(exact, censored, scale, law->traits.support, parts[i]);
            line.reserve(size / parts.size() + 2 * LC_WIDTH);
            each_y(exact, scale, [&](double y, double units) { line.add_failure(y, units); });
            each_y(censored, scale, [&](double y, double units) { line.add_survivor(y, units); });
            line.finish();
        });
    }

    void evaluate(const Parametrisation& how, const double* u, Derivatives& out) {
        for_each_part(parts.size(), threads, [&](std::size_t i) {
            law->loglik(how, parts[i], u, i == 0 ? out : sums[i]);
        });
        for (std::size_t i = 1; i < parts.size(); i++) {
            out.value += sums[i].value, out.magnitude += sums[i].magnitude;
            for (int j = 0; j < out.size; j++) out.gradient[j] += sums[i].gradient[j];
            for (int j = 0; j < out.size * out.size; j++) out.hessian[j] += sums[i].hessian[j];
        }
        answer_interrupts(size);
    }

  private:
    static constexpr std::size_t PART_ROWS = 1 << 15, BLOCK = 256;

    const LawKernel* law;
    const lc_kernels* kernels;
    std::size_t size = 0;
    std::vector<Terms> parts;
    std::vector<Derivatives> sums;

    RowSpan part_of(const std::vector<Row>& rows, std::size_t i) const {
        std::size_t share = (rows.size() + parts.size() - 1) / parts.size();
        auto at = [&](std::size_t k) { return rows.data() + std::min(rows.size(), k * share); };
        return {at(i), at(i + 1)};
    }

    // Gives `add` each row's standardised time, or the log of that, and its weight.
    template <class Add> void each_y(RowSpan rows, const Standardisation& scale, Add add) const {
        double times[BLOCK], logs[BLOCK];
        for (const Row* first = rows.begin(); first < rows.end();) {
            std::size_t count = std::min<std::size_t>(BLOCK, rows.end() - first);
            for (std::size_t i = 0; i < count; i++) times[i] = first[i].lower;
            if (scale.logs) kernels->log_ratio(times, scale.unit, logs, count);
            for (std::size_t i = 0; i < count; i++, first++) {
                if (scale.logs && std::fabs(logs[i]) < 690) {
                    add(logs[i], first->weight);
                } else {
                    Time t = scale.standardise(times[i]);
                    add(scale.logs ? t.log_x : t.x, first->weight);
                }
            }
        }
    }
};

}  // namespace lifecore
