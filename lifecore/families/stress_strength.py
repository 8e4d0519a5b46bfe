"""The chance that a strength exceeds a stress."""

from __future__ import annotations

import itertools

import numpy as np

from lifecore.families.distribution import Distribution, as_distribution

# Cumulative hazards at which both laws are cut, so that no piece hides a narrow peak.
CUTS = np.concatenate((10.0 ** np.arange(-300, -20, 20), 10.0 ** np.arange(-20, 0), [0.3]))
CUTS = np.concatenate((CUTS, 1.6 ** np.arange(-1, 15)))


def stress_strength(stress: Distribution, strength: Distribution) -> float:
    """P(stress < strength), for independent laws: the reliability of the part."""
    stress, strength = as_distribution(stress, "stress"), as_distribution(strength, "strength")
    with np.errstate(all="ignore"):
        times = np.concatenate((strength._quantile(CUTS), strength.support()))
        cuts = np.concatenate((CUTS, stress.cumulative_hazard(times)))
        edges = np.log(np.unique(cuts[(cuts >= CUTS[0]) & (cuts <= 700)]))
        # Tanh-sinh nodes, which bear a kink or a singularity at the end of a piece.
        steps = np.arange(-3.2, 3.21, 1 / 16)
        nodes = 1 / (1 + np.exp(-np.pi * np.sinh(steps)))
        weights = np.pi / 16 * np.cosh(steps) * nodes * (1 - nodes)
        total = 0.0
        for low, high in itertools.pairwise(edges):
            hazard = np.exp(low + (high - low) * nodes)
            survives = strength.sf(stress._quantile(hazard))
            total += (high - low) * float(weights @ (survives * hazard * np.exp(-hazard)))
    return min(total, 1.0)
