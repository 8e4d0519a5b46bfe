from lifecore import datasets as datasets
from lifecore.data.lifedata import LifeData as LifeData
from lifecore.data.samples import Samples as Samples
from lifecore.errors import DataError as DataError
from lifecore.errors import FitError as FitError
from lifecore.errors import LifecoreError as LifecoreError
from lifecore.families.distribution import Distribution as Distribution
from lifecore.families.exponential import Exponential as Exponential
from lifecore.families.weibull import Weibull as Weibull
from lifecore.inference.fit_result import Fit as Fit
from lifecore.inference.fitting import fit as fit
from lifecore.inference.many import Fits as Fits
from lifecore.inference.many import fit_many as fit_many
from lifecore.inference.removals import fit_removals as fit_removals
from lifecore.io.reader import read as read
from lifecore.planning.plan import Plan as Plan
from lifecore.planning.removals import BinomialRemovals as BinomialRemovals
from lifecore.planning.removals import UniformRemovals as UniformRemovals
from lifecore.results import Estimate as Estimate

__version__: str
