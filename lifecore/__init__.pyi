from lifecore import datasets as datasets
from lifecore.ageing.classes import ageing_class as ageing_class
from lifecore.ageing.designs import compare_designs as compare_designs
from lifecore.ageing.empirical import empirical_ageing as empirical_ageing
from lifecore.ageing.logrank import logrank as logrank
from lifecore.ageing.orders import stochastic_order as stochastic_order
from lifecore.ageing.smooth import smooth_ageing as smooth_ageing
from lifecore.ageing.survival import kaplan_meier as kaplan_meier
from lifecore.ageing.survival import nelson_aalen as nelson_aalen
from lifecore.ageing.ttt import ttt as ttt
from lifecore.ageing.turnbull import turnbull as turnbull
from lifecore.data.lifedata import LifeData as LifeData
from lifecore.data.samples import Samples as Samples
from lifecore.errors import DataError as DataError
from lifecore.errors import FitError as FitError
from lifecore.errors import LifecoreError as LifecoreError
from lifecore.errors import NoPlanError as NoPlanError
from lifecore.families.birnbaum_saunders import BirnbaumSaunders as BirnbaumSaunders
from lifecore.families.birnbaum_saunders3 import BirnbaumSaunders3 as BirnbaumSaunders3
from lifecore.families.ce2g import CE2G as CE2G
from lifecore.families.distribution import Distribution as Distribution
from lifecore.families.exponential import Exponential as Exponential
from lifecore.families.exponential_geometric import ExponentialGeometric as ExponentialGeometric
from lifecore.families.exponentiated_exponential import (
    ExponentiatedExponential as ExponentiatedExponential,
)
from lifecore.families.gamma import Gamma as Gamma
from lifecore.families.generalized_exponential_poisson import (
    GeneralizedExponentialPoisson as GeneralizedExponentialPoisson,
)
from lifecore.families.loglogistic import LogLogistic as LogLogistic
from lifecore.families.lognormal import Lognormal as Lognormal
from lifecore.families.modified_weibull import ModifiedWeibull as ModifiedWeibull
from lifecore.families.normal import Normal as Normal
from lifecore.families.pearson3 import PearsonIII as PearsonIII
from lifecore.families.scipy_law import from_scipy as from_scipy
from lifecore.families.smallest_extreme_value import SmallestExtremeValue as SmallestExtremeValue
from lifecore.families.stress_strength import stress_strength as stress_strength
from lifecore.families.weibull import Weibull as Weibull
from lifecore.families.weibull3 import Weibull3 as Weibull3
from lifecore.inference.bayes.losses import EntropyLoss as EntropyLoss
from lifecore.inference.bayes.losses import LinexLoss as LinexLoss
from lifecore.inference.bayes.losses import SquaredLoss as SquaredLoss
from lifecore.inference.bayes.posterior import posterior as posterior
from lifecore.inference.bayes.posterior import posterior_removals as posterior_removals
from lifecore.inference.bayes.priors import BetaPrior as BetaPrior
from lifecore.inference.bayes.priors import GammaPrior as GammaPrior
from lifecore.inference.comparison import compare as compare
from lifecore.inference.fit_result import Fit as Fit
from lifecore.inference.fitting import fit as fit
from lifecore.inference.goodness import goodness_of_fit as goodness_of_fit
from lifecore.inference.many import Fits as Fits
from lifecore.inference.many import fit_many as fit_many
from lifecore.inference.removals import fit_removals as fit_removals
from lifecore.inference.weibayes import weibayes as weibayes
from lifecore.io.reader import read as read
from lifecore.planning.criteria import Cost as Cost
from lifecore.planning.curves import duration_ratios as duration_ratios
from lifecore.planning.curves import plan_front as plan_front
from lifecore.planning.demonstration import demonstration_plan as demonstration_plan
from lifecore.planning.hybrid import HybridPlan as HybridPlan
from lifecore.planning.optimal import optimal_plan as optimal_plan
from lifecore.planning.plan import Plan as Plan
from lifecore.planning.removals import BinomialRemovals as BinomialRemovals
from lifecore.planning.removals import UniformRemovals as UniformRemovals
from lifecore.planning.sizing import smallest_plan as smallest_plan
from lifecore.planning.timed import InspectionPlan as InspectionPlan
from lifecore.planning.timed import MultiStagePlan as MultiStagePlan
from lifecore.planning.timed import TypeIPlan as TypeIPlan
from lifecore.report.page import write_report as write_report
from lifecore.results import Estimate as Estimate
from lifecore.studies.curves import risk_curves as risk_curves
from lifecore.studies.estimators import Bayes as Bayes
from lifecore.studies.estimators import MaximumLikelihood as MaximumLikelihood
from lifecore.studies.precision import simulated_precision as simulated_precision
from lifecore.studies.runner import study as study

__version__: str
