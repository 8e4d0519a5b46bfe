// Every compiled law, by the name of its family.
#pragma once

#include <cstring>

#include "birnbaum_saunders.hpp"
#include "ce2g.hpp"
#include "exponential.hpp"
#include "exponential_geometric.hpp"
#include "exponentiated_exponential.hpp"
#include "gamma.hpp"
#include "generalized_exponential_poisson.hpp"
#include "location_scale.hpp"
#include "modified_weibull.hpp"
#include "pearson3.hpp"
#include "weibull3.hpp"

namespace lifecore {

// The one instance of Service<law> for the named family, or null.
template <class Interface, template <template <class> class> class Service>
const Interface* find_law(const char* name) {
#define LAW(family, Law)                   \
    if (std::strcmp(name, family) == 0) {  \
        static const Service<Law> service; \
        return &service;                   \
    }
    LAW("weibull", Weibull)
    LAW("exponential", Exponential)
    LAW("weibull3", Weibull3)
    LAW("gamma", Gamma)
    LAW("loglogistic", LogLogistic)
    LAW("normal", Normal)
    LAW("lognormal", Lognormal)
    LAW("smallest_extreme_value", SmallestExtremeValue)
    LAW("pearson3", PearsonIII)
    LAW("ce2g", CE2G)
    LAW("exponentiated_exponential", ExponentiatedExponential)
    LAW("exponential_geometric", ExponentialGeometric)
    LAW("generalized_exponential_poisson", GeneralizedExponentialPoisson)
    LAW("modified_weibull", ModifiedWeibull)
    LAW("birnbaum_saunders", BirnbaumSaunders)
    LAW("birnbaum_saunders3", BirnbaumSaunders3)
#undef LAW
    return nullptr;
}

}  // namespace lifecore
