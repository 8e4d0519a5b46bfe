// Each row's own part of a compiled family's log-likelihood, and its gradient: the row's score.
#pragma once

#include "families/law_kernel.hpp"
#include "sample.hpp"

namespace lifecore {

class RowTerms {
  public:
    // The rows may be any, and their weights are not read.
    void load(const Rows& rows, const Standardisation& scale, Support support) {
        const double one = 1;
        count = rows.size, all = Terms();
        for (std::vector<std::ptrdiff_t>& list : owners) list.clear();
        for (std::ptrdiff_t i = 0; i < count; i++) {
            const double* entry = rows.entry ? rows.entry + i : nullptr;
            row.read({rows.lower + i, rows.upper + i, &one, entry, 1}, support);
            standardise(all_of(row.exact_rows), all_of(row.censored_rows), scale, support, own);
            append(own.exact, all.exact, owners[0], i);
            append(own.survived, all.survived, owners[1], i);
            append(own.failed_by, all.failed_by, owners[2], i);
            append(own.intervals, all.intervals, owners[3], i);
        }
    }

    // For one unit of each row. `gradients` has a line for each row.
    void evaluate(const LawKernel& law, const Parametrisation& how, const double* u,
                  double* values, double* gradients) {
        int size = law.traits.size;
        found.resize(all.size() * (1 + size));
        law.each_term(how, all, u, found.data());
        std::fill_n(values, count, 0.0), std::fill_n(gradients, count * size, 0.0);
        const double* term = found.data();
        auto gather = [&](const auto& list, const std::vector<std::ptrdiff_t>& rows, double shift) {
            // A term's weight is 1, or -1 for survival to the age at entry.
            for (std::size_t k = 0; k < rows.size(); k++, term += 1 + size) {
                values[rows[k]] += list[k].weight * (term[0] + shift);
                for (int j = 0; j < size; j++)
                    gradients[rows[k] * size + j] += list[k].weight * term[1 + j];
            }
        };
        gather(all.exact, owners[0], -how.scale.log_unit);
        gather(all.survived, owners[1], 0);
        gather(all.failed_by, owners[2], 0);
        gather(all.intervals, owners[3], 0);
    }

  private:
    std::ptrdiff_t count = 0;
    Sample row;
    Terms own, all;
    std::vector<std::ptrdiff_t> owners[4];  // for each list of terms, the row that each is from
    std::vector<double> found;

    template <class Term>
    static void append(const std::vector<Term>& terms, std::vector<Term>& list,
                       std::vector<std::ptrdiff_t>& rows, std::ptrdiff_t index) {
        for (const Term& term : terms) list.push_back(term), rows.push_back(index);
    }
};

}  // namespace lifecore
