// What a compiled law offers to the rest of the library, whatever its formulas are.
// law_kernel_of.hpp implements it once, for any header in laws/.
#pragma once

#include <cstddef>

#include "terms.hpp"

namespace lifecore {

enum Function { LOG_PDF, LOG_SF, LOG_CDF, LOG_HAZARD, LOG_REVERSED_HAZARD };

// The name under which Python passes a LawKernel from one extension to another.
constexpr const char* LAW_CAPSULE = "lifecore.LawKernel";

// What gives search coordinates their meaning in one fit.
struct Parametrisation {
    Standardisation scale;
    std::vector<double> fixed;  // each parameter's value; NaN if it is free
    // A fixed parameter cannot be replaced by another coordinate, so if one that the law would
    // replace is fixed, the search is in natural coordinates.
    bool natural = false;
};

struct LawKernel {
    Traits traits;

    // At given values of the parameters.

    virtual void values(const double* parameters, int function, const double* t, double* out,
                        std::ptrdiff_t n) const = 0;
    // For LOG_PDF, LOG_SF or LOG_CDF. `out` has a row of traits.size numbers for each time.
    virtual void gradients(const double* parameters, int function, const double* t, double* out,
                           std::ptrdiff_t n) const = 0;

    // At search coordinates u, with derivatives in u.

    virtual void start(const Parametrisation&, const PilotFit&, int which, double* u) const = 0;
    virtual void loglik(const Parametrisation&, const Terms&, const double* u,
                        Derivatives& out) const = 0;
    // Each term apart and without its weight, in the order of Terms: its value, then its gradient.
    virtual void each_term(const Parametrisation&, const Terms&, const double* u,
                           double* out) const = 0;
    // The mean life, or its log for a POSITIVE law. NaN if the law has no formula for it.
    virtual void mean(const Parametrisation&, const double* u, Derivatives& out) const = 0;
    // Each parameter in the user's unit, or its log where is_logarithm(kind).
    virtual void parameters(const Parametrisation&, const double* u, Derivatives* out) const = 0;
    // These two are as in CompiledModel.
    virtual void log_hazards(const Parametrisation&, const double* u, double t,
                             Derivatives* out) const = 0;
    virtual void survival_sum(const Parametrisation&, const double* u, const double* t,
                              const double* weights, std::ptrdiff_t n, Derivatives& out) const = 0;
};

}  // namespace lifecore
