"""One block of a study, and the running totals that blocks add up to."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lifecore.data.columns import Floats
from lifecore.errors import DataError
from lifecore.parallel import Seed, block_generator
from lifecore.planning.accelerated import AcceleratedPlan
from lifecore.schemes.scheme import CensoringScheme
from lifecore.studies.estimators import Estimator, Experiment, run_estimator

LossFunction = Callable[[Any, Any], Any]
Key = tuple[str, str]  # estimator, quantity

# These fix the blocks, and so the answer that a seed gives.
BLOCK_ROWS = 1 << 19
MIN_BLOCKS, MIN_BLOCK = 32, 50
# Up to this size the estimates are kept, so that a new loss needs no second run.
MAX_KEPT = 100_000


class RunningMean(NamedTuple):
    """The count, mean and sum of squared deviations of the values that are not NaN."""

    size: int = 0
    mean: float = 0.0
    squares: float = 0.0

    @classmethod
    def of(cls, values: Floats) -> RunningMean:
        values = values[~np.isnan(values)]
        if not len(values):
            return cls()
        with np.errstate(all="ignore"):
            mean = values.mean()
            return cls(len(values), float(mean), float(np.square(values - mean).sum()))

    def merged(self, other: RunningMean) -> RunningMean:
        if not (self.size and other.size):
            return self if self.size else other
        size, gap = self.size + other.size, other.mean - self.mean
        mean = self.mean + gap * other.size / size if math.isfinite(gap) else self.mean + other.mean
        return RunningMean(
            size, mean, self.squares + other.squares + gap * gap * self.size * other.size / size
        )

    @property
    def error(self) -> float:
        return math.sqrt(self.squares / (self.size - 1) / self.size) if self.size > 1 else math.nan


def losses_of(loss: LossFunction, estimates: Floats, truth: float) -> Floats:
    found = estimates[~np.isnan(estimates)]
    try:
        values = np.asarray(loss(found, truth), dtype=np.float64)
    except DataError:
        raise
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != found.shape:
        # A loss written for one estimate at a time.
        values = np.array([loss(x, truth) for x in found.tolist()], dtype=np.float64)
    if np.isnan(values).any():
        raise DataError("The loss gave NaN for an estimate. Define it for every value.")
    return values


class Totals(NamedTuple):
    """For each estimator and quantity, its running means and any estimates that are kept.

    The means are under "found" (the estimates themselves), "error", "squared", "covered",
    "lower" and "upper" (whether that bound missed), "width", or the index of a loss.
    """

    means: dict[Key, dict[str | int, RunningMean]]
    estimates: dict[Key, list[Floats]]

    def add(self, block: Totals) -> None:
        for key, means in block.means.items():
            mine = self.means.setdefault(key, {})
            mine.update(
                {name: mine.get(name, RunningMean()).merged(t) for name, t in means.items()}
            )
        for key, parts in block.estimates.items():
            self.estimates.setdefault(key, []).extend(parts)


@dataclass(frozen=True)
class Job:
    """A block depends on the job and its own index alone, so it can be run anywhere, twice."""

    scheme: CensoringScheme | AcceleratedPlan
    experiment: Experiment
    estimators: dict[str, Estimator]
    truths: dict[str, float]
    losses: tuple[LossFunction, ...]
    size: int
    seed: Seed
    block: int
    only: str | None = None  # the one quantity to average, when a study is run again for it

    @property
    def blocks(self) -> int:
        return -(-self.size // self.block)

    def truth(self, name: str) -> float:
        if name in self.truths:
            return self.truths[name]
        if self.experiment.stress is not None and self.experiment.use is None:
            return math.nan
        if life := re.fullmatch(r"B(\d{1,2}(\.\d+)?(e-\d+)?)", name):
            return float(self.experiment.law.ppf(float(life[1]) / 100))
        return self.experiment.law.mean() if name == "mean" else math.nan

    def running_means(self, rows: Floats, truth: float) -> dict[str | int, RunningMean]:
        values, lower, upper = rows
        with np.errstate(all="ignore"):
            error, width = values - truth, upper - lower
            series: dict[str | int, Floats] = {"found": values, "error": error, "squared": error**2}
        if not math.isnan(truth):
            outcomes = {"lower": lower > truth, "upper": upper < truth}
            outcomes["covered"] = (lower <= truth) & (truth <= upper)
            series |= {name: np.where(np.isnan(width), np.nan, x) for name, x in outcomes.items()}
            series |= {i: losses_of(loss, values, truth) for i, loss in enumerate(self.losses)}
        return {name: RunningMean.of(x) for name, x in {**series, "width": width}.items()}


def block_size(size: int, rows: int) -> int:
    return max(1, min(BLOCK_ROWS // rows, max(MIN_BLOCK, -(-size // MIN_BLOCKS))))


def run_block(job: Job, index: int) -> Totals:
    size = min(job.block, job.size - index * job.block)
    truth: Any = job.experiment.stress or job.experiment.law
    samples = job.scheme.simulate(truth, size, block_generator(job.seed, index), 1)
    totals = Totals({}, {})
    for label, estimator in job.estimators.items():
        for name, rows in run_estimator(estimator, samples, job.experiment).items():
            if job.only in (None, name):
                totals.means[label, name] = job.running_means(rows, job.truth(name))
                if job.size <= MAX_KEPT:
                    totals.estimates[label, name] = [rows[0].copy()]
    return totals
