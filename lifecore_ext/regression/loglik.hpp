// A regression's log-likelihood, in the search coordinates of lines.hpp.
#pragma once

#include "block.hpp"
#include "lines.hpp"
#include "models/threads.hpp"

namespace lifecore {

class RegressionLoglik {
  public:
    Design design;
    StandardLaw law;
    Rows rows{};

    RegressionLoglik(StandardLaw law, const lc_kernels* kernels, int threads)
        : law(law), kernels(kernels), threads(std::max(threads, 1)) {}

    // The rows must be in order of their groups: group g has those from ends[g - 1] to ends[g].
    void load(const Rows& given, const double* x, int columns, const double* offset, bool log_time,
              const std::vector<std::ptrdiff_t>& ends) {
        rows = given, p = columns;
        design.load(rows, x, columns, offset, log_time, kernels);
        std::ptrdiff_t first = 0;
        for (std::size_t group = 0; group < ends.size(); group++) {
            while (first < ends[group]) {
                std::ptrdiff_t end = std::min(first + PART_ROWS, ends[group]);
                parts.push_back({static_cast<int>(group), first, end, Derivatives(p + 1)});
                first = end;
            }
        }
    }

    int group_of(std::ptrdiff_t row) const {
        auto after = [](std::ptrdiff_t i, const Part& part) { return i < part.end; };
        return std::upper_bound(parts.begin(), parts.end(), row, after)->group;
    }

    // That of other rows, each under the conditions of one of these. The sources must rise.
    RegressionLoglik like(Rows others, const std::vector<std::ptrdiff_t>& sources) const {
        RegressionLoglik found(law, kernels, 1);
        if (!rows.entry) others.entry = nullptr;
        found.rows = others, found.p = p;
        found.design.load_like(design, rows, others, sources, kernels);
        for (std::ptrdiff_t i = 0; i < others.size; i++) {
            int group = group_of(sources[i]);
            if (i == 0 || found.parts.back().group != group)
                found.parts.push_back({group, i, i, Derivatives(p + 1)});
            found.parts.back().end++;
        }
        return found;
    }

    void evaluate(const double* u, Derivatives& out) {
        for_each_part(parts.size(), rows.size > PART_ROWS ? threads : 1, [&](std::size_t i) {
            sum_part(parts[i], GroupLine(u, p, parts[i].group).line.data());
        });
        set_to_zero(out);
        for (const Part& part : parts) GroupLine(u, p, part.group).add(part.sums, out);
        if (std::isnan(out.value)) out.value = -INF;
        answer_interrupts(rows.size);
    }

    // For one unit of each row, with its gradient among `size` coordinates: its term; or with
    // `in_time`, that term's derivative in y, which needs exact times and survivors alone.
    void each_row(const double* u, int size, bool in_time, double* values, double* gradients) {
        std::fill_n(gradients, rows.size * size, 0.0);
        std::vector<double> gradient(p + 1);
        Block block;
        for (const Part& part : parts) {
            GroupLine group(u, p, part.group);
            double b = group.line[p];
            for (std::ptrdiff_t first = part.first; first < part.end; first += Block::ROWS) {
                std::ptrdiff_t count = std::min(Block::ROWS, part.end - first);
                block.fill(design, law, group.line.data(), first, count, kernels);
                for (std::ptrdiff_t i = 0, row = first; i < count; i++, row++) {
                    values[row] = in_time ? b * block.by_z[i] : block.value[i];
                    double by_z = in_time ? b * block.by_zz[i] : block.by_z[i];
                    for (int j = 0; j <= p; j++) gradient[j] = by_z * design.column(j)[row];
                    gradient[p] += in_time ? block.by_z[i] : block.by_b[i];
                    group.add_gradient(gradient.data(), gradients + row * size);
                }
            }
        }
    }

    // For each row, how its y must move with u to keep its z.
    void moves_of_y(const double* u, int size, double* out) const {
        std::fill_n(out, rows.size * size, 0.0);
        std::vector<double> gradient(p + 1);
        for (const Part& part : parts) {
            GroupLine group(u, p, part.group);
            for (std::ptrdiff_t row = part.first; row < part.end; row++) {
                for (int j = 0; j <= p; j++) gradient[j] = -design.column(j)[row] / group.line[p];
                group.add_gradient(gradient.data(), out + row * size);
            }
        }
    }

    // Whether the exact failures alone clearly have full rank in the first `columns` of (q, y).
    // Every direction then moves some failure's z, so the likelihood falls away on all sides.
    bool failures_have_full_rank(int columns) const {
        Derivatives products(p + 1);
        double exact[Block::ROWS];
        for (std::ptrdiff_t first = 0; first < rows.size; first += Block::ROWS) {
            std::ptrdiff_t count = std::min(Block::ROWS, rows.size - first);
            for (std::ptrdiff_t i = 0; i < count; i++)
                exact[i] = design.kinds[first + i] == EXACT_ROW;
            add_products(exact, first, count, products);
        }
        for (int j = 0; j < columns; j++) {
            double pivot = products.second(j, j);
            if (!(pivot > 1e-6 + 1e-10 * rows.size)) return false;
            for (int i = j + 1; i < columns; i++)
                for (int k = j + 1; k <= i; k++)
                    products.second(i, k) -= products.second(i, j) * products.second(k, j) / pivot;
        }
        return true;
    }

  private:
    static constexpr std::ptrdiff_t PART_ROWS = 1 << 15;

    struct Part {
        int group;
        std::ptrdiff_t first, end;
        Derivatives sums;  // in (theta, b)
    };

    const lc_kernels* kernels;
    int threads, p = 0;
    std::vector<Part> parts;

    // Adds the sum of factor * column j * column k to the lower triangle of the Hessian.
    void add_products(const double* factor, std::ptrdiff_t first, std::ptrdiff_t count,
                      Derivatives& sums) const {
        double scaled[Block::ROWS];
        for (int j = 0; j <= p; j++) {
            const double* column = design.column(j) + first;
            for (std::ptrdiff_t i = 0; i < count; i++) scaled[i] = factor[i] * column[i];
            for (int k = 0; k <= j; k++)
                sums.second(j, k) += kernels->dot(scaled, design.column(k) + first, count);
        }
    }

    void sum_part(Part& part, const double* line) const {
        Derivatives& sums = part.sums;
        set_to_zero(sums);
        Block block;
        for (std::ptrdiff_t first = part.first; first < part.end; first += Block::ROWS) {
            std::ptrdiff_t count = std::min(Block::ROWS, part.end - first);
            block.fill(design, law, line, first, count, kernels);
            const double* weight = rows.weight + first;
            auto total = [&](const double* x) { return kernels->dot(weight, x, count); };
            auto weigh = [&](double* x) {
                for (std::ptrdiff_t i = 0; i < count; i++) x[i] *= weight[i];
            };
            sums.value += total(block.value);
            sums.gradient[p] += total(block.by_b), sums.second(p, p) += total(block.by_bb);
            for (std::ptrdiff_t i = 0; i < count; i++)
                block.value[i] = std::fabs(block.value[i]) + std::fabs(block.by_z[i]);
            sums.magnitude += total(block.value);
            weigh(block.by_z), weigh(block.by_zz);
            if (block.has_cross_terms) weigh(block.by_zb);
            for (int j = 0; j <= p; j++) {
                const double* column = design.column(j) + first;
                sums.gradient[j] += kernels->dot(block.by_z, column, count);
                if (block.has_cross_terms)
                    sums.second(p, j) += (j < p ? 1 : 2) * kernels->dot(block.by_zb, column, count);
            }
            add_products(block.by_zz, first, count, sums);
        }
        for (int j = 0; j <= p; j++)
            for (int k = 0; k < j; k++) sums.second(k, j) = sums.second(j, k);
    }
};

}  // namespace lifecore
