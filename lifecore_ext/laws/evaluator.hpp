// A law's functions of time, and their gradients, at given parameter values.
#pragma once

#include <cstddef>

#include "frame.hpp"
#include "registry.hpp"

namespace lifecore {

enum Function { LOG_PDF, LOG_SF, LOG_CDF, LOG_HAZARD, LOG_REVERSED_HAZARD };

struct Evaluator {
    virtual int size() const = 0;
    virtual void values(const double* parameters, int function, const double* t, double* out,
                        std::ptrdiff_t n) const = 0;
    // For LOG_PDF, LOG_SF or LOG_CDF; `out` has a row of size() for each time.
    virtual void gradients(const double* parameters, int function, const double* t, double* out,
                           std::ptrdiff_t n) const = 0;
};

template <template <class> class Law>
struct EvaluatorOf final : Evaluator {
    static constexpr Traits traits = Law<double>::traits;
    static constexpr int N = traits.size;

    int size() const override { return N; }

    // The frame in which the law's own location is 0 and its own scale is 1.
    static Frame own_frame(const double* parameters) {
        Frame frame;
        frame.logs = traits.support == POSITIVE;
        for (int j = 0; j < N; j++) {
            Kind kind = traits.coordinates[j].kind;
            if (kind == SCALE) frame.set_unit(parameters[j]);
            if (kind == RATE && 1 / parameters[j] < INF) frame.set_unit(1 / parameters[j]);
            if (kind == LOCATION || kind == THRESHOLD) frame.origin = parameters[j];
        }
        return frame;
    }

    template <class T> static Law<T> build(const Frame& frame, T* p) {
        for (int j = N - 1; j >= 0; j--) {
            Kind kind = traits.coordinates[j].kind;
            T natural = frame.natural(kind, p[j], p + j + 1);
            // In the law's own frame these are zero but for rounding.
            bool unit = (kind == SCALE || kind == RATE) && std::fabs(value(natural)) < 1e-12;
            p[j] = unit ? natural - value(natural) : natural;
        }
        return Law<T>(p);
    }

    template <class T> static T probability(const Law<T>& law, int function, Time t) {
        return function == LOG_PDF ? law.log_pdf(t)
                                   : function == LOG_SF ? law.log_sf(t) : law.log_cdf(t);
    }

    void values(const double* parameters, int function, const double* t, double* out,
                std::ptrdiff_t n) const override {
        Frame frame = own_frame(parameters);
        double p[N];
        std::copy_n(parameters, N, p);
        Law<double> law = build(frame, p);
        double per_time = function == LOG_SF || function == LOG_CDF ? 0 : frame.log_unit;
        for (std::ptrdiff_t i = 0; i < n; i++) {
            Time time = frame.standardise(t[i]);
            out[i] = (function == LOG_HAZARD            ? law.log_hazard(time)
                      : function == LOG_REVERSED_HAZARD ? law.log_reversed_hazard(time)
                                                        : probability(law, function, time)) -
                     per_time;
        }
    }

    void gradients(const double* parameters, int function, const double* t, double* out,
                   std::ptrdiff_t n) const override {
        Frame frame = own_frame(parameters);
        Jet<N> p[N];
        for (int j = 0; j < N; j++) p[j] = Jet<N>::variable(parameters[j], j);
        Law<Jet<N>> law = build(frame, p);
        for (std::ptrdiff_t i = 0; i < n; i++)
            std::copy_n(probability(law, function, frame.standardise(t[i])).g, N, out + i * N);
    }
};

inline const Evaluator* find_evaluator(const char* name) {
    return find_law<Evaluator, EvaluatorOf>(name);
}

}  // namespace lifecore
