"""What a study runs on each simulated test."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lifecore.arguments import choice, fraction, instance, shown
from lifecore.data.columns import Floats
from lifecore.data.lifedata import LifeData
from lifecore.data.samples import Batch, Samples
from lifecore.errors import DataError, FitError
from lifecore.families.distribution import Distribution
from lifecore.families.family import Family
from lifecore.families.registry import family_class
from lifecore.inference import bounds
from lifecore.inference.bayes.losses import Loss
from lifecore.inference.bayes.posterior import Posterior, posterior, posterior_removals
from lifecore.inference.fitting import fit
from lifecore.inference.levels import life_name, normal_quantile, tails
from lifecore.inference.links import Link
from lifecore.inference.many import fit_many
from lifecore.inference.quantities import Quantile, parameter_value, time_link
from lifecore.results import Estimate

# For each quantity, rows of estimates and, if there are any, lower and upper bounds.
Columns = dict[str, Floats]


class Setting(NamedTuple):
    law: Distribution
    level: float
    binomial: bool  # whether the removal probability p can be estimated

    def family(self, chosen: Any = None) -> type[Family]:
        if chosen is None and not isinstance(self.law, Family):
            raise DataError(
                f'{self.law} cannot be fitted. Name a family: lc.MaximumLikelihood("weibull").'
            )
        return family_class(chosen or type(self.law))


class Estimator:
    """Subclasses that handle a whole block at once override `_block`."""

    def _one(self, data: LifeData, setting: Setting) -> Any:
        raise NotImplementedError

    def _is_compiled(self) -> bool:
        """Whether it spends its time without the GIL, so that threads help."""
        return False

    def _block(self, samples: Batch, setting: Setting) -> Columns:
        columns: Columns = {}
        for i, data in enumerate(samples):
            try:
                found = self._one(data, setting)
            except FitError:
                continue
            for name, numbers in _numbers(found).items():
                if name not in columns:
                    columns[name] = np.full((3, len(samples)), np.nan)
                columns[name][: len(numbers), i] = numbers
        return columns


def _numbers(found: Any) -> dict[str, Floats]:
    named = getattr(found, "params", {} if found is None else found)
    try:
        numbers = {str(name): np.array(x, np.float64).reshape(-1) for name, x in named.items()}
        if all(len(x) in (1, 3) for x in numbers.values()):
            return numbers
    except (AttributeError, TypeError, ValueError):
        pass
    raise DataError(
        "An estimator must return a fit, or a dict that gives each name a number or "
        f"(value, lower, upper); not {shown(found)}."
    )


@dataclass(frozen=True)
class Function(Estimator):
    function: Callable[[LifeData], Any]

    def _one(self, data: LifeData, setting: Setting) -> Any:
        return self.function(data)


class RankRegression(Estimator):
    def _one(self, data: LifeData, setting: Setting) -> Any:
        return fit(data, setting.family(), method="rank-regression")


class BiasCorrected(Estimator):
    def _one(self, data: LifeData, setting: Setting) -> Any:
        return {"shape": fit(data, setting.family()).bias_corrected_shape()}


def _wald(values: Floats, errors: Floats, link: Link, level: float) -> Floats:
    with np.errstate(all="ignore"):
        centre, reach = (
            link.forward(values),
            normal_quantile(tails(level).upper) * errors * link.slope(values),
        )
        return np.stack((values, link.back(centre - reach), link.back(centre + reach)))


@dataclass(frozen=True)
class MaximumLikelihood(Estimator):
    """For a study: the fit of a family, with intervals.

    Args:
        family: Default: the family that is simulated.
        interval: "wald", which is by far the fastest; "auto", "exact", "profile" or "bootstrap".
        quantiles: B-lives to estimate as well: 0.1 adds "B10".
        fixed: Parameters to hold.
    """

    family: str | type[Family] | None = None
    interval: str = "wald"
    quantiles: Iterable[float] = ()
    fixed: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        choice("interval", self.interval, bounds.METHODS)
        given = self.quantiles if isinstance(self.quantiles, Iterable) else [self.quantiles]
        self.__dict__["quantiles"] = tuple(fraction("quantiles", p) for p in given)

    def _is_compiled(self) -> bool:
        return self.interval == "wald" and not self.quantiles

    def _one(self, data: LifeData, setting: Setting) -> Any:
        one = fit(data, setting.family(self.family), self.fixed)
        wanted: dict[str, Any] = {name: parameter_value(one, name) for name in one.params}
        wanted |= {life_name(p): Quantile(time_link(one._family), p) for p in self.quantiles}
        try:
            how = bounds.Request(setting.level, self.interval, "both")
            return dict(zip(wanted, bounds.estimates(one, list(wanted.values()), how), strict=True))
        except FitError:
            return {name: quantity.value(one.distribution) for name, quantity in wanted.items()}

    def _block(self, samples: Batch, setting: Setting) -> Columns:
        family = setting.family(self.family)
        # A threshold's bounds depend on each sample's first failure.
        if not self._is_compiled() or "threshold" in family._names():
            columns = super()._block(samples, setting)
        else:
            fits = fit_many(samples, family, 1, fixed=self.fixed)
            columns = {
                p.name: _wald(
                    fits.params[p.name], fits.se[p.name], Link(p.low, p.high), setting.level
                )
                for p in family._parameters
            }
        if setting.binomial and isinstance(samples, Samples):
            m = samples.removed.shape[1]
            chances = samples.removed @ np.minimum(np.arange(1, m + 1), m - 1)
            p = samples.removed[:, :-1].sum(axis=1) / chances
            columns["p"] = _wald(p, np.sqrt(p * (1 - p) / chances), Link(0, 1), setting.level)
        return columns


@dataclass(frozen=True)
class Bayes(Estimator):
    """For a study: Bayes estimates, with equal-tailed intervals.

    Args:
        prior: As for `posterior`. A BetaPrior under "p" estimates the removal probability too.
        loss: Default: squared error.
        family: Default: the family that is simulated.
    """

    prior: Mapping[str, Any] | None = None
    loss: Loss | None = None
    family: str | type[Family] | None = None

    def _one(self, data: LifeData, setting: Setting) -> Any:
        priors = dict(instance("prior", self.prior or {}, Mapping, '{"rate": lc.GammaPrior(2, 1)}'))  # type: ignore[type-abstract]
        posteriors = [posterior_removals(data, priors.pop("p"))] if "p" in priors else []
        posteriors.append(posterior(data, setting.family(self.family), priors))
        return {
            name: self._estimate(one, name, setting) for one in posteriors for name in one.prior
        }

    def _estimate(self, one: Posterior, name: str, setting: Setting) -> Estimate:
        try:
            return Estimate(one.estimate(name, self.loss), *one.interval(name, setting.level))
        except FitError:
            return Estimate(math.nan, math.nan, math.nan)


BUILT_IN: dict[str, Estimator] = {
    "mle": MaximumLikelihood(),
    "mle-exact": MaximumLikelihood(interval="exact"),
    "mle-profile": MaximumLikelihood(interval="profile"),
    "rank-regression": RankRegression(),
    "bias-corrected": BiasCorrected(),
}


def _estimator(given: Any) -> Estimator:
    if isinstance(given, Estimator):
        return given
    if callable(given) and not isinstance(given, type):
        return Function(given)
    return BUILT_IN[choice("an estimator that is not a function", given, BUILT_IN)]


def named_estimators(given: Any) -> dict[str, Estimator]:
    if not isinstance(given, Mapping):
        many = isinstance(given, Iterable) and not isinstance(given, str)
        listed = list(given) if many else ["mle" if given is None else given]
        given = {
            x if isinstance(x, str) else getattr(x, "__name__", type(x).__name__): x for x in listed
        }
        if len(given) < len(listed):
            raise DataError("Two estimators have one name. Pass a dict of names and estimators.")
    if not given:
        raise DataError("estimators is empty. Give at least one, or leave it out.")
    return {str(name): _estimator(one) for name, one in given.items()}
