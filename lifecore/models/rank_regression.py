"""A least-squares line on probability paper, with time as the response."""

from __future__ import annotations

import math

import numpy as np

from lifecore import advice
from lifecore.data.risk_sets import median_ranks, require_exact, require_unweighted
from lifecore.errors import DataError, FitError
from lifecore.families.family import Family
from lifecore.families.paper import law_on_line, line_of, paper_of
from lifecore.families.registry import builtin_family
from lifecore.models.model import Model, PointEstimate
from lifecore.models.outcomes import no_estimate
from lifecore_ext.models import status


def regress(model: Model) -> Family:
    """The law on the fitted line."""
    data, fixed, title, line = (
        model.data,
        model.fixed,
        model.definition.title,
        model.definition.line,
    )
    family = builtin_family(model.builtin) if model.builtin else None
    paper = paper_of(family) if family else None
    if family is None or paper is None or line is None:
        raise DataError(
            f"{title} does not plot as a line, so it has no rank regression. "
            f"Use {advice.option('method', 'mle')}."
        )
    require_exact(data, "Rank regression")
    require_unweighted(data, "Rank regression")
    if data.n_failures == 0:
        raise no_estimate(title, status.NO_FAILURES)
    times, ranks = median_ranks(data)
    x, scores = paper.position(times), paper.score(ranks)
    if not np.isfinite(x).all():
        raise no_estimate(title, status.FAILURE_AT_ZERO)

    # The line of the standard law with the fixed parameters put in gives their part of ours.
    location, spread = line_of({**paper.standard.params, **fixed})
    location_known = line.location in fixed or not line.location
    if line.slope not in fixed:
        offsets = (x - location, scores) if location_known else (x - x[0], scores - scores.mean())
        spread = float(offsets[0] @ offsets[1] / (offsets[1] @ offsets[1] or 1))
        if not spread > 0:
            raise FitError(
                f"No {title} estimate: rank regression needs failures at two different "
                f"times, on a rising line. Use {advice.option('method', 'mle')}, or hold the slope "
                f"with {advice.hold_parameter()}."
            )
    if not location_known:
        location = float(np.mean(x - spread * scores))
    try:
        return family(**{**law_on_line(family, location, spread).params, **fixed})
    except (OverflowError, DataError):
        raise no_estimate(title, status.OUT_OF_RANGE) from None


def rank_regression_estimate(model: Model) -> PointEstimate:
    """It has a log-likelihood, for comparison with other fits, but no standard errors."""
    params = regress(model).params
    held = model.changed(fixed=params).estimate()
    errors = [0.0 if name in model.fixed else math.nan for name in params]
    return PointEstimate(
        model, params, errors, held.correlations, held.loglik, method="rank-regression"
    )
