"""Fit, plan and simulate life tests.

The names in `__all__` are the public interface; the modules behind them are private.
Each loads when first used, so that importing lifecore costs almost nothing.
"""

import importlib

__version__ = "0.1.0"

# Type checkers read __init__.pyi, which lists the same names.
_EXPORTS = {
    "ageing.classes": ["ageing_class"],
    "ageing.designs": ["compare_designs"],
    "ageing.empirical": ["empirical_ageing"],
    "ageing.logrank": ["logrank"],
    "ageing.orders": ["stochastic_order"],
    "ageing.smooth": ["smooth_ageing"],
    "ageing.survival": ["kaplan_meier", "nelson_aalen"],
    "ageing.ttt": ["ttt"],
    "ageing.turnbull": ["turnbull"],
    "data.lifedata": ["LifeData"],
    "data.samples": ["Samples"],
    "errors": ["DataError", "FitError", "LifecoreError", "NoPlanError"],
    "families.birnbaum_saunders": ["BirnbaumSaunders"],
    "families.birnbaum_saunders3": ["BirnbaumSaunders3"],
    "families.ce2g": ["CE2G"],
    "families.distribution": ["Distribution"],
    "families.exponential": ["Exponential"],
    "families.exponential_geometric": ["ExponentialGeometric"],
    "families.exponentiated_exponential": ["ExponentiatedExponential"],
    "families.gamma": ["Gamma"],
    "families.generalized_exponential_poisson": ["GeneralizedExponentialPoisson"],
    "families.loglogistic": ["LogLogistic"],
    "families.lognormal": ["Lognormal"],
    "families.modified_weibull": ["ModifiedWeibull"],
    "families.normal": ["Normal"],
    "families.pearson3": ["PearsonIII"],
    "families.scipy_law": ["from_scipy"],
    "families.smallest_extreme_value": ["SmallestExtremeValue"],
    "families.stress_strength": ["stress_strength"],
    "families.weibull": ["Weibull"],
    "families.weibull3": ["Weibull3"],
    "inference.bayes.losses": ["EntropyLoss", "LinexLoss", "SquaredLoss"],
    "inference.bayes.posterior": ["posterior", "posterior_removals"],
    "inference.bayes.priors": ["BetaPrior", "GammaPrior"],
    "inference.comparison": ["compare"],
    "inference.fit_result": ["Fit"],
    "inference.fitting": ["fit"],
    "inference.goodness": ["goodness_of_fit"],
    "inference.many": ["Fits", "fit_many"],
    "inference.removals": ["fit_removals"],
    "inference.weibayes": ["weibayes"],
    "io.reader": ["read"],
    "planning.criteria": ["Cost"],
    "planning.curves": ["duration_ratios", "plan_front"],
    "planning.demonstration": ["demonstration_plan"],
    "planning.hybrid": ["HybridPlan"],
    "planning.optimal": ["optimal_plan"],
    "planning.plan": ["Plan"],
    "planning.removals": ["BinomialRemovals", "UniformRemovals"],
    "planning.sizing": ["smallest_plan"],
    "planning.timed": ["InspectionPlan", "MultiStagePlan", "TypeIPlan"],
    "report.page": ["write_report"],
    "results": ["Estimate"],
    "studies.curves": ["risk_curves"],
    "studies.estimators": ["Bayes", "MaximumLikelihood"],
    "studies.precision": ["simulated_precision"],
    "studies.runner": ["study"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = ["datasets"]
__all__ += sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name == "datasets":
        return importlib.import_module("lifecore.datasets")
    if name not in _HOMES:
        raise AttributeError(f"module 'lifecore' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"lifecore.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
